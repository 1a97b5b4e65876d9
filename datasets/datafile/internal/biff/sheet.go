package biff

import (
	"cmp"
	"math"
	"slices"

	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/dates"
	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/grid"
)

const maxColumns = 256

type cell struct {
	row, column int
	text        string
}

// sheetReader collects the cells of one worksheet substream.
type sheetReader struct {
	book            *workbook
	serials         *dates.Serials
	cells           []cell
	results, blanks int  // how many formulas have a result, and how many none
	awaitString     bool // the last cell is a formula whose text follows
}

func (w *workbook) readSheet(stream []byte, serials *dates.Serials, budget *grid.Budget) (*grid.Grid, error) {
	s := sheetReader{book: w, serials: serials}
	if err := walk(stream, s.read); err != nil {
		return nil, err
	}
	slices.SortStableFunc(s.cells, func(a, b cell) int { return cmp.Or(a.row-b.row, a.column-b.column) })
	g := &grid.Grid{Epoch1904: w.epoch1904}
	if s.results == 0 { // else the blanks are results too, as of IF(A1>0,A1,"")
		g.WarnOfUnsaved(s.blanks)
	}
	next := 0
	for i, c := range s.cells {
		if c.column < next || c.column >= maxColumns {
			return nil, damaged("row %d has a cell twice or out of range", c.row+1)
		}
		for ; next < c.column; next++ {
			g.Add("")
		}
		g.Add(c.text)
		if next++; i+1 == len(s.cells) || s.cells[i+1].row != c.row {
			if err := g.EndRow(c.row+1, budget); err != nil {
				return nil, err
			}
			next = 0
		}
	}
	return g, nil
}

func (s *sheetReader) read(r *record) error {
	switch r.kind {
	case recordString:
		if s.awaitString {
			s.cells[len(s.cells)-1].text, s.awaitString = r.text(r.uint16()), false
		}
	case recordMulRK:
		const rkSize, lastColumnSize = 6, 2
		row, column := r.uint16(), r.uint16()
		for ; len(r.data) >= rkSize+lastColumnSize; column++ {
			style := r.uint16()
			s.cells = append(s.cells, cell{row, column, s.number(rkValue(r.uint32()), style)})
		}
		if r.uint16() != column-1 {
			return damaged("row %d has a run of numbers of the wrong length", row+1)
		}
	case recordNumber, recordRK, recordFormula, recordLabelSST, recordLabel, recordRString, recordBoolErr:
		row, column, style := r.uint16(), r.uint16(), r.uint16()
		text, ok := s.value(r, style)
		if !ok {
			return damaged("row %d refers to text that is not there", row+1)
		}
		s.cells = append(s.cells, cell{row, column, text})
	}
	if len(s.cells) > grid.MaxCells {
		return grid.ErrTooManyCells
	}
	return nil
}

// value reads what follows the Cell structure in a record of a single cell.
func (s *sheetReader) value(r *record, style int) (text string, ok bool) {
	s.awaitString = false
	switch r.kind {
	case recordNumber:
		return s.number(math.Float64frombits(r.uint64()), style), true
	case recordRK:
		return s.number(rkValue(r.uint32()), style), true
	case recordFormula:
		if text = s.formulaValue(r.uint64(), style); text == "" {
			s.blanks++
		} else {
			s.results++
		}
		return text, true
	case recordBoolErr:
		return boolOrError(r.uint8(), r.uint8() != 0), true
	case recordLabelSST:
		if i := r.uint32(); uint64(i) < uint64(len(s.book.strings)) {
			return s.book.strings[i], true
		}
		return "", false
	default:
		return r.text(r.uint16()), true
	}
}

// formulaValue reads a FormulaValue, the result cached when the file was saved.
func (s *sheetReader) formulaValue(bits uint64, style int) string {
	const isString, isBool, isError = 0, 1, 2
	if bits>>48 != 0xFFFF {
		return s.number(math.Float64frombits(bits), style)
	}
	switch kind := uint8(bits); kind {
	case isString:
		s.awaitString = true
		return "#VALUE!" // stays, and is refused, if no String record follows
	case isBool, isError:
		return boolOrError(int(uint8(bits>>16)), kind == isError)
	default:
		return ""
	}
}

func (s *sheetReader) number(v float64, style int) string {
	return s.serials.Text(v, style < len(s.book.dateStyles) && s.book.dateStyles[style])
}

// rkValue reads an RkNumber: a 30-bit integer or the top of a double, perhaps
// times 100.
func rkValue(rk uint32) float64 {
	const times100, isInteger = 0x01, 0x02
	v := math.Float64frombits(uint64(rk&^(times100|isInteger)) << 32)
	if rk&isInteger != 0 {
		v = float64(int32(rk) >> 2)
	}
	if rk&times100 != 0 {
		v /= 100
	}
	return v
}

var errorNames = map[int]string{0x00: "#NULL!", 0x07: "#DIV/0!", 0x17: "#REF!", 0x1D: "#NAME?", 0x24: "#NUM!", 0x2A: "#N/A"}

// boolOrError reads a Bes. Booleans are 1 and 0, as in an .xlsx file.
func boolOrError(code int, isError bool) string {
	switch {
	case isError:
		return cmp.Or(errorNames[code], "#VALUE!")
	case code != 0:
		return "1"
	default:
		return "0"
	}
}
