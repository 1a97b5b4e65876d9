package xlsx

import (
	"bytes"
	"fmt"
	"html"
	"regexp"
	"strconv"
	"strings"

	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/dates"
	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/grid"
)

const maxColumns = 16384

// sheetReader puts the cells of one sheet into a grid.
type sheetReader struct {
	*scanner
	book    *workbook
	serials *dates.Serials
	grid    *grid.Grid
	line    int
	column  int // of the latest cell
	filled  int // how many cells of this row the grid has
	unsaved int // formulas without a result
	cell    cell
}

type cell struct {
	kind      string // the attribute t
	style     int
	isFormula bool
	value     []byte
}

func (w *workbook) readSheet(part string, serials *dates.Serials, budget *grid.Budget) (*grid.Grid, error) {
	if err := w.readStrings(); err != nil {
		return nil, err
	}
	content, err := w.open(part)
	if err != nil {
		return nil, err
	}
	s := sheetReader{scanner: newScanner(content), book: w, serials: serials, grid: &grid.Grid{Epoch1904: serials.Epoch1904}}
	for s.next() {
		switch string(s.name) {
		case "row":
			if s.opens {
				s.startRow()
			}
			if s.closes {
				if err := s.grid.EndRow(s.line, budget); err != nil {
					return nil, err
				}
			}
		case "c":
			if s.opens {
				s.readCell()
			}
		}
	}
	if s.err != nil {
		return nil, damaged(fmt.Errorf("row %d: %w", s.line, s.err))
	}
	s.grid.WarnOfUnsaved(s.unsaved)
	return s.grid, nil
}

func (s *sheetReader) startRow() {
	s.line, s.column, s.filled = s.line+1, -1, 0
	for name, value := s.attribute(); name != nil; name, value = s.attribute() {
		if string(name) == "r" {
			s.line = s.whole(value)
		}
	}
}

func (s *sheetReader) whole(digits []byte) int {
	n, err := strconv.ParseUint(string(bytes.TrimSpace(digits)), 10, 31)
	if err != nil {
		s.err = errBrokenXML
	}
	return int(n)
}

func (s *sheetReader) readCell() {
	s.cell, s.column = cell{value: s.cell.value[:0]}, s.column+1
	for name, value := s.attribute(); name != nil; name, value = s.attribute() {
		switch string(name) {
		case "r":
			s.column = columnOf(value)
		case "s":
			s.cell.style = s.whole(value)
		case "t":
			s.cell.kind = string(value)
		}
	}
	s.cell.value, s.cell.isFormula = s.content(s.cell.value)
	if s.column < s.filled || s.column >= maxColumns {
		s.err = fmt.Errorf("%w: a cell is out of place", errBrokenXML)
	}
	if text := s.cellText(); text != "" && s.err == nil {
		for ; s.filled < s.column; s.filled++ {
			s.grid.Add("")
		}
		s.grid.Add(text)
		s.filled++
	}
}

// columnOf returns the column of a reference such as AB12, from 0.
func columnOf(reference []byte) int {
	n := 0
	for _, c := range reference {
		if c |= 0x20; c >= 'a' && c <= 'z' && n <= maxColumns {
			n = 26*n + int(c-'a') + 1
		}
	}
	return n - 1
}

// content reads to the end of a cell or a shared string, and appends its value
// or its runs of text, less any guide to their pronunciation.
func (s *scanner) content(value []byte) (_ []byte, isFormula bool) {
	if s.closes {
		return value, false
	}
	for depth, phonetic := s.depth, false; s.depth >= depth && s.next(); {
		switch string(s.name) {
		case "v", "t":
			if !s.opens && !phonetic {
				value = append(value, s.text...)
			}
		case "f":
			isFormula = true
		case "rPh":
			phonetic = !s.closes
		}
	}
	return value, isFormula
}

func (s *sheetReader) cellText() string {
	c := s.cell
	// Programs that cannot calculate leave the result out, or write 0 and ask the
	// spreadsheet to calculate on loading.
	if c.isFormula && (len(c.value) == 0 && (c.kind != "str" || s.book.uncalculated) || s.book.uncalculated && string(c.value) == "0") {
		s.unsaved++
		return ""
	}
	switch {
	case len(c.value) == 0:
		return ""
	case c.kind == "s":
		i := s.whole(c.value)
		if i >= len(s.book.stringEnds)-1 {
			s.err = fmt.Errorf("%w: it refers to text that is not there", errBrokenXML)
			return ""
		}
		return s.book.strings.String()[s.book.stringEnds[i]:s.book.stringEnds[i+1]]
	}
	const paddedLength = 16 // Excel writes 1871.1 as 1871.0999999999999
	if isDate := c.style < len(s.book.dateStyles) && s.book.dateStyles[c.style]; (c.kind == "" || c.kind == "n") && (isDate || len(c.value) >= paddedLength) {
		if v, err := strconv.ParseFloat(string(c.value), 64); err == nil {
			return s.serials.Text(v, isDate)
		}
	}
	return unescape(c.value)
}

var escapedCharacter = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

// unescape undoes XML's escapes, and Excel's own for control characters.
func unescape(escaped []byte) string {
	text := html.UnescapeString(string(escaped))
	if !strings.Contains(text, "_x") {
		return text
	}
	return escapedCharacter.ReplaceAllStringFunc(text, func(code string) string {
		r, _ := strconv.ParseUint(code[2:6], 16, 16) // the pattern allows no other text
		return string(rune(r))
	})
}

// readStrings reads the text that the sheets share, once.
func (w *workbook) readStrings() error {
	if w.stringsPart == "" || w.stringEnds != nil {
		return nil
	}
	content, err := w.open(w.stringsPart)
	if err != nil {
		return err
	}
	ends := []uint32{0}
	var value []byte
	s := newScanner(content)
	for w.strings.Reset(); s.next(); {
		if s.opens && string(s.name) == "si" {
			value, _ = s.content(value[:0])
			w.strings.WriteString(unescape(value))
			ends = append(ends, uint32(w.strings.Len()))
		}
	}
	if s.err != nil {
		return damaged(s.err)
	}
	w.stringEnds = ends
	return nil
}
