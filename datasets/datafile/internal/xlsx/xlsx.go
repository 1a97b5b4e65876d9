// Package xlsx reads the values of an .xlsx workbook through excelize.
//
// It streams rows, since excelize's cell access holds a whole sheet at about a
// kilobyte a cell. Streaming hides two things that are recovered here: which
// numbers are styled as dates, and whether the XML broke off.
package xlsx

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/grid"
)

const (
	endMark   = "end of sheet 7d1c0b5e"
	styleRows = 500 // rows with content whose styles are looked at; later ones follow their column
)

func damaged(cause any) error {
	return fmt.Errorf("the workbook is truncated or damaged (%v); download it again", cause)
}

// guard turns a panic of excelize on a damaged file into an error.
func guard(err *error) {
	if cause := recover(); cause != nil {
		*err = damaged(cause)
	}
}

type workbook struct {
	file      *excelize.File
	epoch1904 bool
	unsaved   bool // some formulas have no cached result
}

// Open returns the worksheets of an .xlsx file.
func Open(file []byte) (sheets []grid.Sheet, err error) {
	defer guard(&err)
	// With equal limits nothing goes to a temporary file, so there is nothing to close.
	f, err := excelize.OpenReader(bytes.NewReader(file), excelize.Options{UnzipSizeLimit: grid.MaxBytes, UnzipXMLSizeLimit: grid.MaxBytes})
	if err != nil {
		return nil, damaged(err)
	}
	properties, err := f.GetWorkbookProps()
	if err != nil {
		return nil, damaged(err)
	}
	book := &workbook{file: f, epoch1904: properties.Date1904 != nil && *properties.Date1904}
	if err := book.markEnds(); err != nil {
		return nil, err
	}
	book.keepOnlyDateFormats()
	for _, name := range f.GetSheetList() {
		visible, _ := f.GetSheetVisible(name) // a bad name fails again in Load
		sheets = append(sheets, grid.Sheet{
			Name: name, Format: "xlsx workbook", Hidden: !visible,
			Load: func(budget *grid.Budget) (*grid.Grid, error) { return book.readSheet(name, budget) },
		})
	}
	return sheets, nil
}

var unsavedFormula = regexp.MustCompile(`</f>(<v ?/>|<v></v>)?</c>`)

// markEnds appends a row with endMark to each sheet. Excelize stops at broken
// XML as it does at the end, so only the mark shows that all rows were read.
func (w *workbook) markEnds() (err error) {
	w.file.Pkg.Range(func(name, content any) bool {
		path, _ := name.(string)
		xml, _ := content.([]byte)
		if !strings.HasPrefix(path, "xl/worksheets/") || !strings.HasSuffix(path, ".xml") {
			return true
		}
		if !bytes.HasSuffix(bytes.TrimSpace(xml), []byte("worksheet>")) {
			err = damaged(path + " breaks off")
		}
		w.unsaved = w.unsaved || unsavedFormula.Match(xml)
		if tag := bytes.LastIndex(xml, []byte("sheetData>")); tag >= 0 {
			end := max(bytes.LastIndexByte(xml[:tag], '<'), 0)
			w.file.Pkg.Store(name, slices.Insert(xml, end, []byte(`<row><c t="str"><v>`+endMark+`</v></c></row>`)...))
		}
		return true
	})
	return err
}

// keepOnlyDateFormats gives dates one built-in format and numbers none, so that
// a formatted cell shows which it is.
func (w *workbook) keepOnlyDateFormats() {
	const general, date = 0, 14
	styles := w.file.Styles
	if styles == nil || styles.CellXfs == nil {
		return
	}
	codes := map[int]string{}
	if styles.NumFmts != nil {
		for _, format := range styles.NumFmts.NumFmt {
			codes[format.NumFmtID] = format.FormatCode
		}
	}
	styles.NumFmts = nil
	for i, style := range styles.CellXfs.Xf {
		styles.CellXfs.Xf[i].NumFmtID = new(general)
		if id := style.NumFmtID; id != nil && grid.IsDateFormat(*id, codes[*id]) {
			styles.CellXfs.Xf[i].NumFmtID = new(date)
		}
	}
}

func (w *workbook) readSheet(name string, budget *grid.Budget) (g *grid.Grid, err error) {
	defer guard(&err)
	raw, err := w.file.Rows(name)
	if err != nil {
		return nil, damaged(err)
	}
	formatted, err := w.file.Rows(name)
	if err != nil {
		return nil, damaged(err)
	}
	g = &grid.Grid{Epoch1904: w.epoch1904}
	if w.unsaved {
		g.Warnings = append(g.Warnings, "The workbook has formulas without a saved result, which count as missing. Open it in a spreadsheet and save it.")
	}
	isDate := map[int]bool{}
	line := 1
	for ; raw.Next(); line++ {
		cells, err := raw.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return nil, damaged(fmt.Errorf("row %d: %w", line, err))
		}
		if len(cells) == 1 && cells[0] == endMark {
			return g, nil
		}
		if g.Rows() < styleRows && formatted.Next() {
			shown, _ := formatted.Columns() // the same row has just been read without error
			noteDateStyles(isDate, cells, shown)
		}
		if err := w.addRow(g, cells, isDate, line, budget); err != nil {
			return nil, err
		}
	}
	if line > 1 {
		return nil, damaged(fmt.Sprintf("it breaks off at row %d", line-1))
	}
	return g, nil
}

func noteDateStyles(isDate map[int]bool, cells, shown []string) {
	for k, cell := range cells[:min(len(cells), len(shown))] {
		if _, err := strconv.ParseFloat(cell, 64); err == nil {
			_, err = strconv.ParseFloat(shown[k], 64)
			isDate[k] = err != nil
		}
	}
}

func (w *workbook) addRow(g *grid.Grid, cells []string, isDate map[int]bool, line int, budget *grid.Budget) error {
	const paddedLength = 16 // Excel writes 1871.1 as 1871.0999999999999
	for k, cell := range cells {
		if isDate[k] || len(cell) >= paddedLength {
			if v, err := strconv.ParseFloat(cell, 64); err == nil {
				cell = grid.NumberText(v, isDate[k], w.epoch1904)
			}
		}
		g.Add(cell)
	}
	return g.EndRow(line, budget)
}
