// Package xlsx reads the values of an .xlsx workbook, following ECMA-376 part 1.
//
// It streams each sheet out of the archive, and evaluates nothing. The general
// libraries take ten times as long as the same table takes as CSV, and do not say
// which cells are formulas while they stream.
package xlsx

import (
	"archive/zip"
	"cmp"
	"encoding/xml"
	"fmt"
	"io"
	"path"
	"strings"

	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/dates"
	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/grid"
)

// MainPart is the member that makes a zip a workbook.
const MainPart = "xl/workbook.xml"

// PartName returns a member's name as parts refer to it, whatever wrote the zip.
func PartName(name string) string { return strings.ToLower(strings.ReplaceAll(name, `\`, "/")) }

func damaged(cause error) error {
	return fmt.Errorf("the workbook is truncated or damaged (%w); download it again", cause)
}

type workbook struct {
	parts        map[string]*zip.File
	dateStyles   []bool
	uncalculated bool // it asks to be calculated on loading

	stringsPart string
	strings     strings.Builder
	stringEnds  []uint32
}

type workbookXML struct {
	Version struct {
		Build string `xml:"rupBuild,attr"`
	} `xml:"fileVersion"`
	Properties struct {
		Epoch1904 bool `xml:"date1904,attr"`
	} `xml:"workbookPr"`
	Calculation struct {
		OnLoad bool `xml:"fullCalcOnLoad,attr"`
	} `xml:"calcPr"`
	Sheets []struct {
		Name     string `xml:"name,attr"`
		State    string `xml:"state,attr"`
		Relation string `xml:"id,attr"`
	} `xml:"sheets>sheet"`
}

// XlsxWriter presents itself as this build of Excel 2007.
const xlsxWriterBuild = "4505"

// Open returns the worksheets of an .xlsx file.
func Open(archive *zip.Reader) ([]grid.Sheet, error) {
	w := &workbook{parts: map[string]*zip.File{}}
	for _, member := range archive.File {
		w.parts[PartName(member.Name)] = member
	}
	var main workbookXML
	if err := w.decode(MainPart, &main); err != nil {
		return nil, err
	}
	targets, err := w.readRelations()
	if err != nil {
		return nil, err
	}
	w.uncalculated = main.Calculation.OnLoad
	serials := dates.Serials{Epoch1904: main.Properties.Epoch1904}
	if main.Version.Build == xlsxWriterBuild {
		serials.Habit = dates.Xlwt
	}
	var sheets []grid.Sheet
	for _, sheet := range main.Sheets {
		read := func(serials *dates.Serials, budget *grid.Budget) (*grid.Grid, error) {
			return w.readSheet(targets[sheet.Relation], serials, budget)
		}
		sheets = append(sheets, grid.Sheet{
			Name: sheet.Name, Format: "xlsx workbook", Hidden: cmp.Or(sheet.State, "visible") != "visible",
			Load: func(budget *grid.Budget) (*grid.Grid, error) { return serials.Read(budget, read) },
		})
	}
	return sheets, nil
}

func (w *workbook) open(part string) (io.Reader, error) {
	member := w.parts[PartName(part)]
	if member == nil {
		return nil, damaged(fmt.Errorf("the part %s is missing", grid.Quote(part)))
	}
	content, err := member.Open()
	if err != nil {
		return nil, damaged(err)
	}
	return content, nil
}

func (w *workbook) decode(part string, into any) error {
	content, err := w.open(part)
	if err != nil {
		return err
	}
	if err = xml.NewDecoder(content).Decode(into); err == nil {
		_, err = io.Copy(io.Discard, content) // the checksum is verified at the end
	}
	if err != nil {
		return damaged(err)
	}
	return nil
}

// readRelations returns the part for each id, and follows those to the styles
// and the shared strings.
func (w *workbook) readRelations() (map[string]string, error) {
	var relations struct {
		All []struct {
			ID     string `xml:"Id,attr"`
			Type   string `xml:",attr"`
			Target string `xml:",attr"`
		} `xml:"Relationship"`
	}
	if err := w.decode("xl/_rels/workbook.xml.rels", &relations); err != nil {
		return nil, err
	}
	targets := map[string]string{}
	for _, relation := range relations.All {
		part, absolute := strings.CutPrefix(PartName(relation.Target), "/")
		if !absolute {
			part = path.Join("xl", part)
		}
		switch targets[relation.ID] = part; {
		case w.parts[part] == nil: // an error only if a cell needs it
		case path.Base(relation.Type) == "sharedStrings":
			w.stringsPart = part
		case path.Base(relation.Type) == "styles":
			if err := w.readStyles(part); err != nil {
				return nil, err
			}
		}
	}
	return targets, nil
}

func (w *workbook) readStyles(part string) error {
	type format struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var styles struct {
		Formats []format `xml:"numFmts>numFmt"`
		Cells   []format `xml:"cellXfs>xf"`
	}
	if err := w.decode(part, &styles); err != nil {
		return err
	}
	isDate := map[int]bool{}
	for _, format := range styles.Formats {
		isDate[format.ID] = dates.IsFormat(format.ID, format.Code)
	}
	for _, style := range styles.Cells {
		custom, isCustom := isDate[style.ID]
		w.dateStyles = append(w.dateStyles, custom || !isCustom && dates.IsFormat(style.ID, ""))
	}
	return nil
}
