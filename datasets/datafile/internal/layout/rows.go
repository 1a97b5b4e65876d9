package layout

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/dates"
	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/number"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

type rowKind uint8

const (
	dataRow     rowKind = iota
	headerRow           // words over the columns of values
	noteRow             // words in the margin, or nothing but missing values
	labelledRow         // numbers without a date: codes, totals or a mistake
	metadataRow         // a label such as "Last update", and its value for each column
)

func (s *sheet) classify() {
	kinds := make([]rowKind, s.Rows())
	s.kinds = kinds
	if len(s.Variables) > 0 {
		s.classifyObservations()
		return
	}
	defer s.findSummaries()
	if !s.key.dated() {
		s.classifyUndated()
		return
	}
	previous := ""
	for row := range kinds {
		label := s.dateLabel(s.key, row)
		// Below single years, 2004-2005 is an average of two and no fiscal year.
		if isSpan := len(previous) == len("yyyy") && len(label) == len("yyyy-yyyy") && label[4] == '-'; dates.Could(label) && !isSpan && !s.isTotal(row) {
			previous = label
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
	s.findMetadata()
}

var summaryTitle = regexp.MustCompile(`(?i)average|\bmeans?\b|summary|statistics`)

// findSummaries keeps the rows under a title such as "Averages", after an empty
// line, from passing for data, although they may have names as data do, or coarser
// dates. Rows dated like the rest are more of the data.
func (s *sheet) findSummaries() {
	first, under := slices.Index(s.kinds, dataRow), false
	stated := func(row int) series.Frequency { return dates.Stated(s.dateText(s.key, row)) }
	for row := first + 1; row > 0 && row < len(s.kinds); row++ {
		switch {
		case s.isHeader(row):
			under = false
		case !s.adjacent(row-1) && !s.hasNumber(row) && summaryTitle.MatchString(s.Text(row)):
			under, s.kinds[row] = true, noteRow
		case under && s.kinds[row] == dataRow && (!s.key.dated() || stated(row) != stated(first)):
			s.kinds[row] = labelledRow
		}
	}
}

// classifyObservations is for a format that has one header and then only data.
func (s *sheet) classifyObservations() {
	s.kinds[0] = headerRow
	for row := 1; row < len(s.kinds) && s.key.dated(); row++ {
		if !dates.Could(s.dateLabel(s.key, row)) && !s.hasNumber(row) {
			s.kinds[row] = noteRow
		}
	}
}

var metadataLabel = regexp.MustCompile(`(?i)release|update|^stand\b|source|quelle|unit\b|units|einheit|notes?\b|comment|bemerkung|de[cz]imal|frequen|seasonal`)

// findMetadata keeps lines such as "Last update" between the names and the data
// from passing for the names. Beneath names that have no label, every line with
// one is such a line.
func (s *sheet) findMetadata() {
	end := slices.Index(s.kinds, dataRow)
	label := func(row int) string { return s.Cell(row, s.key.column) }
	isMetadata := func(row int) bool {
		value := cmp.Or(s.Cell(row, s.key.column+1), s.Cell(row, 0))
		return label(row) != "" && (metadataLabel.MatchString(label(row)) || dates.IsText(value))
	}
	last := end - 1
	for last >= 0 && (label(last) == "" || s.profile(last) == profile{}) {
		last--
	}
	if last < 1 || s.Delimiter == ' ' || !isMetadata(last) || oneOf(label(last), periodNames) {
		return
	}
	names := -1
	for row := last - 1; row >= 0 && (s.adjacent(row) || isMetadata(row) || row+1 < last); row-- {
		if s.isHeader(row) && s.profile(row).words >= s.profile(last).words && (label(row) == "" && s.adjacent(row) || names < 0 && !isMetadata(row)) {
			if names = row; oneOf(label(row), periodNames) {
				return
			}
		}
	}
	for row := names + 1; names >= 0 && row < end; row++ {
		if label(row) != "" && !startsWithDigit(label(row)) {
			s.kinds[row] = metadataRow
		}
	}
}

// findNumericHeaders takes whole numbers just above the data, such as deciles,
// as the header if no other stands there, and so too wherever they are repeated
// or others stand under a title.
func (s *sheet) findNumericHeaders() {
	top := slices.Index(s.kinds, dataRow) - 1
	if top < 0 {
		return
	}
	label, text := s.Cell(top, s.key.column), s.Text(top)
	hasOther := label != "" && slices.Contains(s.kinds[:top], headerRow) || top > 0 && s.isHeader(top-1) && s.adjacent(top-1)
	if s.kinds[top] != labelledRow || hasDigit(label) || !s.wholeNumbers(top) || hasOther {
		text = ""
	}
	for row, kind := range s.kinds {
		titled := row > top && row+1 < len(s.kinds) && s.kinds[row-1] == noteRow && s.kinds[row+1] == dataRow
		if kind == labelledRow && (s.Text(row) == text || titled && s.Cell(row, s.key.column) == "" && s.wholeNumbers(row)) {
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

// isTotal reports whether a row is the one total at the foot, which may have summed
// the years as well.
func (s *sheet) isTotal(row int) bool {
	return row > 1 && row == s.Rows()-1 && oneOf(s.Cell(row, 0), totalNames) && s.Cell(row-1, 0) != s.Cell(row, 0)
}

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
