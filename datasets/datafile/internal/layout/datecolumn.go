package layout

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/dates"
	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/grid"
	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/number"
)

// sampleRows is how many rows with values are looked at to find the layout.
const sampleRows = 1000

// dateKey names the columns that date a row. All but the first are -1 unless
// the year, the quarter or month, and the day each have a column.
type dateKey struct {
	column, part, day int
	quarters          bool
}

var undated = dateKey{column: -1, part: -1, day: -1}

func (k dateKey) dated() bool { return k.column >= 0 }
func (k dateKey) uses(column int) bool {
	return column == k.column || column == k.part || column == k.day
}

var (
	dateNames    = strings.Fields("date dates observationdate sasdate datum fecha caldt yyyymm yyyyq yyyymmdd yyyy")
	yearNames    = strings.Fields("year yr yyyy jahr")
	quarterNames = strings.Fields("quarter qtr quartal")
	monthNames   = strings.Fields("month mon mo monat")
	// periodNames often head dates, but may head a count.
	periodNames = slices.Concat(dateNames, yearNames, quarterNames, monthNames, strings.Fields("time period timeperiod obs day week datetime timestamp"))
)

// dateLabel returns the cell in the date column. Beside quarters or months, people
// write each year once, so an empty cell takes the year above it.
func (s *sheet) dateLabel(key dateKey, row int) string {
	const monthsAfterJanuary = 11
	for above := row; above >= max(row-monthsAfterJanuary, 0) && key.day < 0 && s.Cell(above, key.part) != ""; above-- {
		if year := s.Cell(above, key.column); year != "" {
			if dates.Could(year) {
				return year
			}
			break
		}
	}
	return s.Cell(row, key.column)
}

// dateText returns a row's date as one cell.
func (s *sheet) dateText(key dateKey, row int) string {
	text, part := s.dateLabel(key, row), s.Cell(row, key.part)
	switch {
	case key.part < 0 || !dates.Could(text):
		return text
	case key.day >= 0:
		return text + "-" + part + "-" + s.Cell(row, key.day)
	case hasLetter(part):
		return text + " " + part
	case key.quarters:
		return text + "Q" + part
	}
	return text + "M" + part
}

func (s *sheet) readDates(key dateKey, rows []int) (dates.Column, error) {
	cells := make([]string, len(rows))
	for i, row := range rows {
		cells[i] = s.dateText(key, row)
	}
	line := func(i int) int { return s.Line(rows[i], key.column) }
	return dates.Read(cells, line, dates.Options{Order: s.options.Order, Frequency: s.options.Frequency, Epoch1904: s.Epoch1904})
}

// sample returns the first rows that hold a number, or a date and a missing value.
func (s *sheet) sample() []int {
	var rows []int
	for row := 0; row < s.Rows() && len(rows) < sampleRows; row++ {
		for column := range s.Width(row) {
			if cell := s.Cell(row, column); number.Is(cell) || column == 1 && s.isMissing(cell) && dates.IsText(s.Cell(row, 0)) {
				rows = append(rows, row)
				break
			}
		}
	}
	return rows
}

// candidate is a column that may hold the dates.
type candidate struct {
	column  int
	rows    []int // of the sample, where it holds what could be a date
	texts   int   // how many of those could not be numbers
	heading int   // the row that names it, or -1
	name    string
}

// findDates returns the columns that date the rows, if any do. Dates in words
// are evidence enough. Numbers must also have a fitting heading or stand first
// and run in order, or else incomes and identifiers would pass for dates.
func (s *sheet) findDates() (dateKey, error) {
	sample := s.sample()
	if len(sample) == 0 {
		return undated, nil
	}
	candidates := s.candidates(sample)
	if s.options.DateColumn != "" {
		return s.namedDateColumn(sample)
	}
	for _, accept := range []func(candidate) bool{
		func(c candidate) bool { return oneOf(c.name, dateNames) },
		func(c candidate) bool {
			return 2*c.texts > len(c.rows) && (c.column == 0 || oneOf(c.name, periodNames))
		},
		func(c candidate) bool { return c.column == 0 && s.numbersAreDates(c) },
		func(c candidate) bool { return 2*c.texts > len(c.rows) },
		s.numbersAreDates,
	} {
		if i := slices.IndexFunc(candidates, accept); i >= 0 {
			return s.keyFor(candidates[i]), nil
		}
	}
	return undated, s.refuseUnreadDates(sample)
}

func (s *sheet) candidates(sample []int) []candidate {
	const farthest = 256
	var candidates []candidate
	for column := range farthest {
		c := candidate{column: column}
		for _, row := range sample {
			if cell := s.Cell(row, column); dates.Could(cell) {
				if c.rows = append(c.rows, row); !number.Is(cell) {
					c.texts++
				}
			}
		}
		if len(c.rows) == 0 {
			continue
		}
		c.heading, c.name = s.nameAbove(c.rows[0], column)
		// A few rows under a header of numbers or a row of codes are still a table.
		if 2*len(c.rows) >= len(sample) || oneOf(c.name, dateNames) || s.keyFor(c).part >= 0 {
			candidates = append(candidates, c)
		}
	}
	return candidates
}

// nameAbove returns the heading of a possible date column that starts at a row:
// a name for dates shortly above it, or else the cell just above.
func (s *sheet) nameAbove(row, column int) (heading int, name string) {
	for above := row - 1; above >= max(row-tallestHeader, 0); above-- {
		if cell := s.Cell(above, column); oneOf(cell, periodNames) {
			return above, cell
		}
	}
	if row == 0 {
		return -1, ""
	}
	return row - 1, s.Cell(row-1, column)
}

// numbersAreDates judges a column of bare numbers by its first run of rows.
func (s *sheet) numbersAreDates(c candidate) bool {
	const fewestUnnamed = 3
	named, first, key := oneOf(c.name, periodNames), s.standsFirst(c), s.keyFor(c)
	blankHeading := c.name == "" && c.heading >= 0
	if named && (first || key.part >= 0) {
		return true
	}
	if !named && !first && !blankHeading {
		return false
	}
	rows := c.rows[:firstRun(c.rows)]
	column, err := s.readDates(key, rows)
	if err != nil { // if it starts soundly, it is a column of dates with a flaw to report
		if column, err = s.readDates(key, rows[:min(len(rows), fewestUnnamed)]); err != nil {
			return false
		}
	}
	ordered := strictlyOrdered(column)
	switch {
	case named: // a cross-section may have a year of birth
		return ordered
	case !believable(column):
		return false
	case first && c.name == "":
		return column.Regular || blankHeading && ordered
	}
	return column.Regular && ordered && len(column.Dates) >= fewestUnnamed
}

// believable reports whether numbers without a heading may be taken as dates. Any
// run of five-digit identifiers would do as serial days.
func believable(column dates.Column) bool {
	const firstYear, lastYear = 1500, 2200
	start := column.Dates[0]
	return start.Time().Year() >= firstYear && start.Time().Year() <= lastYear && (!column.Serial || start.Frequency().PerYear() > 0)
}

// firstRun returns how many of the rows follow each other without a break.
func firstRun(rows []int) int {
	n := 1
	for n < len(rows) && rows[n] == rows[n-1]+1 {
		n++
	}
	return n
}

func strictlyOrdered(column dates.Column) bool {
	rises, falls := true, true
	for i := 1; i < len(column.Dates); i++ {
		step := column.Dates[i].Sub(column.Dates[i-1])
		rises, falls = rises && step > 0, falls && step < 0
	}
	return rises || falls
}

// standsFirst reports whether only a margin or row numbers lie left of the column.
func (s *sheet) standsFirst(c candidate) bool {
	for column := range c.column {
		if s.Cell(c.rows[0], column) != "" && (c.heading < 0 || s.Cell(c.heading, column) != "" || column > 0) {
			return false
		}
	}
	return true
}

// keyFor adds the columns of the quarter, month and day to a column of years.
func (s *sheet) keyFor(c candidate) dateKey {
	key := undated
	key.column = c.column
	if !oneOf(c.name, yearNames) {
		return key
	}
	find := func(names ...string) int {
		for column := range s.Width(c.heading) {
			if cell := s.Cell(c.rows[0], column); oneOf(s.Cell(c.heading, column), names) && cell != "" && !dates.Could(cell) {
				return column
			}
		}
		return -1
	}
	if key.part = find(monthNames...); key.part >= 0 {
		key.day = find("day", "tag")
	} else if key.part = find(quarterNames...); key.part >= 0 {
		key.quarters = true
	} else if period := find("period"); hasLetter(s.Cell(c.rows[0], period)) { // the BLS writes M01 or Q01
		key.part = period
	}
	return key
}

func (s *sheet) namedDateColumn(sample []int) (dateKey, error) {
	want := Fold(s.options.DateColumn)
	for row := range min(sample[0]+2, s.Rows()-1) {
		for column := range s.Width(row) {
			if name := s.Cell(row, column); Fold(name) == want {
				return s.keyFor(candidate{column: column, rows: []int{row + 1}, heading: row, name: name}), nil
			}
		}
	}
	return undated, fmt.Errorf("there is no column %s to take the dates from; the line above the data is %s",
		grid.Quote(s.options.DateColumn), grid.Quote(s.Text(max(sample[0]-1, 0))))
}

// refuseUnreadDates stops a table with dates in an unknown form from passing as
// undated, which would leave its rows unsorted and its gaps unseen.
func (s *sheet) refuseUnreadDates(sample []int) error {
	row := sample[len(sample)/2]
	for column := range s.Width(row) {
		cell := s.Cell(row, column)
		_, name := s.nameAbove(sample[0], column)
		if oneOf(name, dateNames) && cell == "" {
			return fmt.Errorf("line %d has values but no date; give it one, or set the option Undated (-undated)", s.Line(row, column))
		}
		if oneOf(name, dateNames) && !dates.Could(cell) || column == 0 && oneOf(name, periodNames) && s.isWords(cell) && hasDigit(cell) {
			return fmt.Errorf("%s on line %d is not a date in a known form; write it like 1990-08-01, 1990-08, 1990Q3 or 1990, or set the option Undated (-undated)",
				grid.Quote(cell), s.Line(row, column))
		}
	}
	return nil
}
