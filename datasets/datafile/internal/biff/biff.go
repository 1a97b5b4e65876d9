// Package biff reads the values of an Excel 97-2003 workbook (BIFF8), following
// Microsoft's [MS-XLS] specification, whose names the comments use.
//
// It reads numbers, text, errors and the cached results of formulas, and the
// number formats that mark dates. It evaluates nothing and writes nothing.
package biff

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/richardlehane/mscfb"

	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/dates"
	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/grid"
)

// Signature starts every compound file, the container of a workbook.
const Signature = "\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1"

var (
	errEncrypted = errors.New("the workbook is protected by a password; save it without one")
	errTooOld    = errors.New("the workbook is in the format of Excel 95 or earlier; save it as .xlsx or CSV")
)

func damaged(format string, args ...any) error {
	return fmt.Errorf("the workbook is truncated or damaged (%s); download it again", fmt.Sprintf(format, args...))
}

// Open returns the worksheets of an .xls file.
func Open(file []byte) ([]grid.Sheet, error) {
	stream, habit, err := workbookStream(file)
	if err != nil {
		return nil, err
	}
	return openStream(stream, habit)
}

// workbookStream also guesses at the writer: spreadsheets add a summary of the
// document, and xlwt does not.
func workbookStream(file []byte) (stream []byte, habit dates.Habit, err error) {
	defer func() {
		if cause := recover(); cause != nil { // mscfb trusts some of the file's indexes
			err = damaged("its directory is broken")
		}
	}()
	container, err := mscfb.New(bytes.NewReader(file))
	if err != nil {
		return nil, 0, damaged("%v", err)
	}
	if !slices.ContainsFunc(container.File, func(entry *mscfb.File) bool { return strings.HasSuffix(entry.Name, "SummaryInformation") }) {
		habit = dates.Xlwt
	}
	err = errors.New("it is an Office document but not a workbook; save the data as .xlsx or CSV")
	for _, entry := range container.File {
		if len(entry.Path) > 0 { // an embedded object
			continue
		}
		switch strings.ToLower(entry.Name) {
		case "book":
			err = errTooOld
		case "encryptedpackage":
			err = errEncrypted
		case "workbook":
			if entry.Size < 0 || entry.Size > int64(len(file)) {
				return nil, 0, damaged("it has %d of at least %d bytes", len(file), entry.Size)
			}
			stream = make([]byte, entry.Size)
			if _, err := io.ReadFull(entry, stream); err != nil {
				return nil, 0, damaged("%v", err)
			}
			return stream, habit, nil
		}
	}
	return nil, 0, err
}

// workbook is what the globals substream says about all sheets.
type workbook struct {
	strings     []string
	formatCodes map[int]string
	formatIDs   []int  // by XF index
	dateStyles  []bool // by XF index
	epoch1904   bool
	sheets      []boundSheet
}

type boundSheet struct {
	name              string
	offset            int
	hidden, worksheet bool
}

func openStream(stream []byte, habit dates.Habit) ([]grid.Sheet, error) {
	book := &workbook{formatCodes: map[int]string{}}
	if err := walk(stream, book.readGlobal); err != nil {
		return nil, err
	}
	isDate := map[int]bool{}
	for _, id := range book.formatIDs {
		if _, seen := isDate[id]; !seen {
			isDate[id] = dates.IsFormat(id, book.formatCodes[id])
		}
		book.dateStyles = append(book.dateStyles, isDate[id])
	}
	// A sheet ends where the next begins, so no byte is read twice.
	offsets := []int{len(stream)}
	for _, sheet := range book.sheets {
		offsets = append(offsets, sheet.offset)
	}
	slices.Sort(offsets)
	var sheets []grid.Sheet
	for _, sheet := range book.sheets {
		i, _ := slices.BinarySearch(offsets, sheet.offset)
		if sheet.offset < 0 || sheet.offset >= len(stream) || offsets[i+1] == sheet.offset {
			return nil, damaged("sheet %s is missing", grid.Quote(sheet.name))
		}
		if sheet.worksheet {
			sheets = append(sheets, grid.Sheet{
				Name: sheet.name, Format: "xls workbook", Hidden: sheet.hidden,
				Load: func(budget *grid.Budget) (*grid.Grid, error) {
					return dates.Serials{Epoch1904: book.epoch1904, Habit: habit}.Read(budget, func(serials *dates.Serials, budget *grid.Budget) (*grid.Grid, error) {
						return book.readSheet(stream[sheet.offset:offsets[i+1]], serials, budget)
					})
				},
			})
		}
	}
	return sheets, nil
}

func (w *workbook) readGlobal(r *record) error {
	switch r.kind {
	case recordFilePass:
		return errEncrypted
	case recordDate1904:
		w.epoch1904 = r.uint16() == 1
	case recordFormat:
		id := r.uint16()
		w.formatCodes[id] = r.text(r.uint16())
	case recordXF:
		r.skip(2) // the font
		w.formatIDs = append(w.formatIDs, r.uint16())
	case recordBoundSheet:
		sheet := boundSheet{offset: int(r.uint32())}
		sheet.hidden = r.uint8()&0b11 != 0
		sheet.worksheet = r.uint8() == 0
		sheet.name = r.text(r.uint8())
		w.sheets = append(w.sheets, sheet)
	case recordSST:
		r.skip(4) // the count of references
		// Some writers overstate the count. A cell that needs a lost string is refused.
		for count := r.uint32(); count > 0 && !r.exhausted(); count-- {
			w.strings = append(w.strings, r.text(r.uint16()))
		}
	}
	return nil
}
