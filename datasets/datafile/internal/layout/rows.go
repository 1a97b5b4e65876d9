package layout

import (
	"math"
	"slices"
	"strings"

	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/dates"
	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/number"
)

type rowKind uint8

const (
	dataRow     rowKind = iota
	headerRow           // words over the columns of values
	noteRow             // words in the margin, or nothing but missing values
	labelledRow         // numbers without a date: codes, totals or a mistake
)

func (s *sheet) classify() {
	kinds := make([]rowKind, s.Rows())
	s.kinds = kinds
	if !s.key.dated() {
		s.classifyUndated()
		return
	}
	for row := range kinds {
		label := s.dateLabel(s.key, row)
		if dates.Could(label) {
			continue
		}
		switch p := s.profile(row); {
		case oneOf(label, periodNames) && p.words+p.numbers > 0, p.words > p.numbers && !startsWithDigit(label):
			kinds[row] = headerRow
		case p.numbers > 0:
			kinds[row] = labelledRow
		default:
			kinds[row] = noteRow
		}
	}
	s.findNumericHeaders()
}

// findNumericHeaders takes whole numbers just above the data, such as deciles,
// as the header if no other stands there, and so too wherever they are repeated.
func (s *sheet) findNumericHeaders() {
	top := slices.Index(s.kinds, dataRow) - 1
	if top < 0 || s.kinds[top] != labelledRow || hasDigit(s.Cell(top, s.key.column)) || !s.wholeNumbers(top) {
		return
	}
	if s.Cell(top, s.key.column) != "" && slices.Contains(s.kinds[:top], headerRow) || top > 0 && s.isHeader(top-1) && s.adjacent(top-1) {
		return
	}
	text := s.Text(top)
	for row, kind := range s.kinds {
		if kind == labelledRow && s.Text(row) == text {
			s.kinds[row] = headerRow
		}
	}
}

// wholeNumbers reports whether a row has no number with a fraction.
func (s *sheet) wholeNumbers(row int) bool {
	for column := range s.Width(row) {
		if r := number.Read(s.Cell(row, column)); r.Marks != 0 && math.Mod(r.Value(r.Marks), 1) != 0 {
			return false
		}
	}
	return true
}

// isRule reports whether a row is only dashes, as under a header.
func isRule(text string) bool { return strings.Trim(text, "-–— ") == "" }

func startsWithDigit(text string) bool { return text != "" && hasDigit(text[:1]) }

var codeNames = strings.Fields("transform factors tcode")

var totalNames = strings.Fields("total totals sum mean average avg median count min max minimum maximum stdev std.dev sd summe")

// classifyUndated takes as data the rows with a number, from the header on.
func (s *sheet) classifyUndated() {
	kinds, numbers := s.kinds, map[int]int{}
	sample := s.sample()
	for _, row := range sample {
		for column := range s.Width(row) {
			if number.Is(s.Cell(row, column)) {
				numbers[column]++
			}
		}
	}
	numeric := func(column int) bool { return 2*numbers[column] >= len(sample) && len(sample) > 0 }
	started := false
	for row := range kinds {
		var values, words, marks int
		for column := range s.Width(row) {
			switch cell := s.Cell(row, column); {
			case cell == "":
			case s.isMissing(cell):
				marks++
			case number.Is(cell):
				values++
			case numeric(column) && column > 0 || numeric(column) && s.filledWidth(sample[len(sample)/2]) == 1 && !started:
				words++
			}
		}
		switch label := s.Cell(row, 0); {
		case words > values && (!started || values+marks == 0):
			kinds[row], started = headerRow, false
		case values > 0 && (oneOf(label, totalNames) || !started && strings.HasSuffix(label, ":")):
			kinds[row] = labelledRow
		case values > 0 || marks > 0 && (started || row > 0 && kinds[row-1] == headerRow && !isRule(s.Text(row))):
			started = true
		case started && s.filledWidth(row) <= 1 && !numeric(0) && s.Width(row) > 1 && row+1 < len(kinds) && s.profile(row+1).numbers > 0:
			// An observation with a name and no values.
		default:
			kinds[row] = noteRow
		}
	}
}

// profile counts a row's cells outside the date columns.
type profile struct{ numbers, words int }

func (s *sheet) profile(row int) (p profile) {
	for column := range s.Width(row) {
		switch cell := s.Cell(row, column); {
		case s.key.uses(column) || s.isMissing(cell):
		case number.Is(cell):
			p.numbers++
		case column > s.key.column || s.filledWidth(row) > 1:
			p.words++
		}
	}
	return p
}

func (s *sheet) isHeader(row int) bool { return s.kinds[row] == headerRow }
