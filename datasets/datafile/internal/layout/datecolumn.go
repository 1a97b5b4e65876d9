package layout

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/dates"
	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/grid"
	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/number"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

// sampleRows is how many rows with values are looked at to find the layout.
const sampleRows = 1000

// fewestUnnamed is how many numbers it takes to show a calendar.
const fewestUnnamed = 3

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
	// dateHint matches headings such as MthCalDt and fyear, which need a calendar beneath them.
	dateHint = regexp.MustCompile(`(?i)date|(dt|year|yr|period|month|quarter|qtr|^y+m+d*)$`)
	// wholeYear is how the BLS marks a year's average among its months or quarters.
	wholeYear = strings.Fields("q05 a01 annual")
	// indexNames head row numbers, after a trip through pandas or R.
	indexNames = append(strings.Fields("unnamed:0 x v1 1 index level0 rownames"), "")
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
	case oneOf(part, wholeYear):
		return text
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
	return dates.Read(cells, line, dates.Options{Order: s.options.Order, Frequency: s.options.Frequency, Epoch1904: s.Epoch1904, Worksheet: s.Delimiter == 0 && len(s.Variables) == 0})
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
	if s.options.DateColumn != "" {
		return s.namedDateColumn(sample)
	}
	all := s.candidates(sample)
	candidates := slices.DeleteFunc(slices.Clone(all), func(c candidate) bool { return s.numbersRows(c, all) })
	// The BLS's labels are no dates in the rows of annual averages, but its periods are.
	isWhole := func(c candidate) bool {
		return !slices.ContainsFunc(candidates, func(other candidate) bool { return len(other.rows) > len(c.rows) && s.keyFor(other).part >= 0 })
	}
	for _, accept := range []func(candidate) bool{
		func(c candidate) bool { return oneOf(c.name, dateNames) },
		func(c candidate) bool { return c.inWords() && (c.column == 0 || oneOf(c.name, periodNames)) },
		func(c candidate) bool { return c.column == 0 && s.numbersAreDates(c) },
		func(c candidate) bool { return c.inWords() && isWhole(c) },
		s.numbersAreDates,
	} {
		if i := slices.IndexFunc(candidates, accept); i >= 0 {
			return s.keyFor(s.finest(candidates[i], candidates)), nil
		}
	}
	if i := slices.IndexFunc(candidates, func(c candidate) bool { return oneOf(c.name, periodNames) || dateHint.MatchString(c.name) }); i >= 0 {
		s.repeated = s.keyFor(s.finest(candidates[i], candidates))
	}
	return undated, s.refuseUnreadDates(sample)
}

func (c candidate) inWords() bool { return 2*c.texts >= len(c.rows) }

// numbersRows reports whether a column only looks like dates: it is the
// old row numbers of a cut from a larger table, and another column has the dates.
func (s *sheet) numbersRows(c candidate, others []candidate) bool {
	if len(others) == 1 || c.column > 0 && (c.name == "" || !oneOf(c.name, indexNames)) || c.texts > 0 || oneOf(c.name, periodNames) {
		return false
	}
	own, err := s.readDates(s.keyFor(c), c.rows)
	likeYears := err != nil || len(s.Cell(c.rows[0], 0)) < len("yyyymm") && !own.Serial
	return slices.ContainsFunc(others, func(other candidate) bool {
		named := oneOf(other.name, periodNames)
		if other.column == c.column || !named && !other.inWords() && !dateHint.MatchString(other.name) {
			return false
		}
		calendar, err := s.readDates(s.keyFor(other), other.rows)
		if err != nil {
			return false
		}
		ordered := strictlyOrdered(calendar.Dates)
		if oneOf(c.name, indexNames) {
			return ordered || named && likeYears
		}
		return ordered && named && likeYears
	})
}

// finest prefers quarters, months or days to a column that only repeats their years.
func (s *sheet) finest(c candidate, all []candidate) candidate {
	if len(c.rows) < 2 || s.keyFor(c).part >= 0 || !s.hasRepeats(c) {
		return c
	}
	for _, other := range all {
		within := !slices.ContainsFunc(c.rows, func(row int) bool {
			year, date := s.Cell(row, c.column), s.Cell(row, other.column)
			return len(year) != len("yyyy") || len(date) <= len(year) || !strings.Contains(date, year)
		})
		if within && (other.inWords() || dateHint.MatchString(other.name)) {
			return other
		}
	}
	return c
}

// hasRepeats reports whether a cell is the same as the next, or stands for it too.
func (s *sheet) hasRepeats(c candidate) bool {
	return slices.ContainsFunc(c.rows, func(row int) bool {
		return row+1 < s.Rows() && (s.Cell(row+1, c.column) == s.Cell(row, c.column) || s.Cell(row+1, c.column) == "" && s.hasNumber(row+1))
	})
}

func (s *sheet) candidates(sample []int) []candidate {
	const farthest = 256
	var candidates []candidate
	for column := range farthest {
		c := candidate{column: column}
		for _, row := range sample {
			if cell := s.Cell(row, column); dates.Could(cell) && !s.isTotal(row) {
				if c.rows = append(c.rows, row); !number.Is(cell) {
					c.texts++
				}
			}
		}
		if len(c.rows) == 0 {
			continue
		}
		c.heading, c.name = s.nameAbove(c.rows[0], column)
		if s.Variable(column).IsYear {
			c.name = "year"
		}
		// A few rows under a header of numbers or a row of codes are still a table.
		if 2*len(c.rows) >= len(sample) || oneOf(c.name, dateNames) || column == 0 && len(c.rows) > 1 && oneOf(c.name, periodNames) || s.keyFor(c).part >= 0 {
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
	named, first, key := oneOf(c.name, periodNames), s.standsFirst(c), s.keyFor(c)
	blankHeading := c.name == "" && c.heading >= 0
	if named && (first || key.part >= 0) {
		return true
	}
	if s.looksDated(c, key) {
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
	ordered := strictlyOrdered(column.Dates)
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

// looksDated reports whether a column anywhere, in any order, is a calendar with
// each date once, and has a heading or eight digits to say so.
func (s *sheet) looksDated(c candidate, key dateKey) bool {
	hinted, days := oneOf(c.name, periodNames) || dateHint.MatchString(c.name), number.Read(s.Cell(c.rows[0], c.column)).Count() > 1e7
	if !hinted && !days {
		return false
	}
	column, err := s.readDates(key, c.rows)
	if err != nil || !believable(column) {
		return false
	}
	sure := hinted && days && strictlyOrdered(column.Dates) || oneOf(c.name, []string{"timeperiod"})
	_, distinct := refine(column.Dates, make([]int, len(c.rows)))
	return distinct == len(c.rows) && (sure && distinct > 1 || column.Regular && distinct >= fewestUnnamed)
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

func strictlyOrdered(periods []series.Period) bool {
	rises, falls := true, true
	for i := 1; i < len(periods); i++ {
		step := periods[i].Sub(periods[i-1])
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
	} else if quarter := find("q"); s.countsWithinYears(c, quarter, series.Quarterly) {
		key.part, key.quarters = quarter, true
	} else if month := find("m"); s.countsWithinYears(c, month, series.Monthly) {
		key.part = month
	}
	return key
}

// countsWithinYears tells quarters or months under a single letter from Tobin's q.
func (s *sheet) countsWithinYears(years candidate, column int, f series.Frequency) bool {
	key := dateKey{column: years.column, part: column, day: -1, quarters: f == series.Quarterly}
	return column >= 0 && s.hasRepeats(years) && !slices.ContainsFunc(years.rows, func(row int) bool { return dates.Stated(s.dateText(key, row)) != f })
}

func (s *sheet) namedDateColumn(sample []int) (dateKey, error) {
	h, ok := s.findHeading(func(name string) bool { return Fold(name) == Fold(s.options.DateColumn) })
	if !ok {
		return undated, s.noColumn(s.options.DateColumn, "to take the dates from")
	}
	c := candidate{column: h.column, heading: h.row, name: s.Cell(h.row, h.column)}
	if c.rows = slices.DeleteFunc(sample, func(row int) bool { return row <= h.row || !dates.Could(s.Cell(row, h.column)) }); len(c.rows) == 0 {
		c.rows = []int{h.row + 1}
	}
	return s.keyFor(c), nil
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
			return fmt.Errorf("%s on line %d is not a date in a known form; write it like 1990-08-01, 1990-08, 1990Q3 or 1990, "+
				"say what it counts from in the option DateOrigin (-date-origin), or set the option Undated (-undated)",
				grid.Quote(cell), s.Line(row, column))
		}
	}
	return nil
}
