package layout

import (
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
		label := s.Cell(row, s.key.column)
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
	// Numbers at the top are a header, such as maturities or deciles, if there is no other.
	if first := slices.Index(kinds, dataRow); first > 0 && kinds[first-1] == labelledRow && !slices.Contains(kinds[:first], headerRow) &&
		!hasDigit(s.Cell(first-1, s.key.column)) && s.wholeNumbers(first-1) {
		kinds[first-1] = headerRow
	}
}

func (s *sheet) wholeNumbers(row int) bool { return !strings.ContainsAny(s.Text(row), ".,") }

func startsWithDigit(text string) bool { return text != "" && hasDigit(text[:1]) }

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
		case words > values && !(started && values+marks > 0):
			kinds[row] = headerRow
		case values > 0 && (oneOf(label, totalNames) || !started && strings.HasSuffix(label, ":")):
			kinds[row] = labelledRow
		case values > 0 || marks > 0 && (started || row > 0 && kinds[row-1] == headerRow):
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
