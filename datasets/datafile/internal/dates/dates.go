// Package dates reads a column of dates.
//
// A single cell often has several meanings: 1/2/2000, 2000.1, 20001. So each
// possible reading is applied to the whole column, and the one that gives a
// regular calendar wins. A tie between readings that disagree is refused.
package dates

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/grid"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

// Order says whether 1/2/2000 has the month or the day first.
type Order int

// The orders. The zero Order leaves it to the column.
const (
	MonthFirst Order = iota + 1
	DayFirst
)

// Options settle what the column cannot.
type Options struct {
	Order     Order
	Frequency series.Frequency
	Epoch1904 bool
	Worksheet bool // bare numbers are then likelier to be its own serial dates
}

// Column is a column of dates, read.
type Column struct {
	Dates    []series.Period // one for each cell
	Regular  bool
	Serial   bool // read from bare serial numbers
	Dotted   bool // written as 1.8.1990, as in countries with a decimal comma
	Notes    []string
	Warnings []string
}

// Stated returns the frequency that a cell's own form states: that of a year, a
// quarter or a month. It is 0 for any other cell.
func Stated(cell string) series.Frequency {
	switch t := tokenize(cell); {
	case t.shape == integer && isYear(t.parts[0]):
		return series.Annual
	case t.shape == integer && len(cell) == len("yyyymm"):
		return series.Monthly
	case t.period.Frequency() != series.Daily:
		return t.period.Frequency()
	}
	return 0
}

// PartOfYear reads a heading such as Jan, M01 or Q1 as a period of some year.
func PartOfYear(heading string) series.Period {
	if t := tokenize("2001 " + heading); t.shape == exact && (t.period.Frequency() == series.Quarterly || t.period.Frequency() == series.Monthly) && len(heading) > 1 {
		return t.period
	}
	return series.Period{}
}

// attempt is a reading applied to a column.
type attempt struct {
	reading
	dates     []series.Period // zero where the reading fails
	native    series.Frequency
	frequency series.Frequency
	count     int
	regular   bool
}

// Read reads at least one cell. Messages name the line that line(i) gives for
// cell i.
func Read(cells []string, line func(i int) int, options Options) (Column, error) {
	var column Column
	tokens := make([]token, len(cells))
	for i, cell := range cells {
		tokens[i] = tokenize(cell)
		column.Dotted = column.Dotted || tokens[i].dotted
	}
	where := func(i int) string { return fmt.Sprintf("%s on line %d", grid.Quote(cells[i]), line(i)) }
	best, rival := choose(tokens, options, column.Dotted)
	if best.count < len(cells) {
		return Column{}, best.unreadable(tokens, where)
	}
	if rival != nil {
		return Column{}, ambiguous(best, *rival, where)
	}
	serial := best.name == serialName
	if serial {
		if err := column.settleOrigin(&best, tokens, options, where); err != nil {
			return Column{}, err
		}
	}
	if best.settleZone(tokens) {
		best.name = "midnights east of Greenwich that were written in UTC"
	}
	if options.Frequency > best.native {
		return Column{}, fmt.Errorf("%s is %v and cannot be read as %v; leave the option Frequency (-frequency) unset", where(0), best.native, options.Frequency)
	}
	if options.Frequency != 0 {
		best.frequency = options.Frequency
	} else if err := best.refuseStrayDay(where); err != nil {
		return Column{}, err
	}
	column.describe(best, tokens, where)
	column.Dates, column.Regular, column.Serial = best.dates, best.regular, serial
	for i, date := range column.Dates {
		column.Dates[i] = date.In(best.frequency)
	}
	return column, nil
}

// choose returns the best attempt, and one that is as good but disagrees, if any.
func choose(tokens []token, options Options, dotted bool) (best attempt, rival *attempt) {
	const fiveDigits = 10_000
	present, large := map[shape]bool{}, false
	for _, t := range tokens {
		present[t.shape], large = true, large || t.parts[0] >= fiveDigits
		present[exact] = present[exact] || t.shape == dashed
	}
	for _, r := range readings(options.Epoch1904) {
		switch {
		case !present[r.shape], r.name == serialName && (!large || best.regular), r.shape == exact && best.count == len(tokens):
			continue
		case r.name == fiscalName && !areFiscal(tokens):
			continue
		case r.shape == triple && options.Order != 0 && r.order != options.Order:
			continue
		case options.Frequency > series.Annual && r.frequency != 0 && r.frequency != options.Frequency:
			continue
		}
		a := try(r, tokens, options.Frequency)
		switch tied := a.regular == best.regular && a.count == best.count; {
		case best.dates == nil || a.regular && !best.regular || a.regular == best.regular && a.count > best.count:
			best, rival = a, nil
		case tied && dotted && r.order == DayFirst: // month.day.year is not in use
			best = a
		case tied && a.rival && best.rival && !slices.Equal(a.dates, best.dates):
			rival = &a
		}
	}
	return best, rival
}

func try(r reading, tokens []token, wanted series.Frequency) attempt {
	a := attempt{reading: r, dates: make([]series.Period, len(tokens))}
	for i, t := range tokens {
		if a.dates[i] = t.period; t.shape != exact {
			a.dates[i] = cmp.Or(r.read(t), t.period)
		}
	}
	settleCenturies(a.dates, tokens)
	var counts [series.Daily + 1]int
	for _, date := range a.dates {
		counts[date.Frequency()]++
	}
	if a.count = slices.Max(counts[1:]); a.count == 0 {
		return a
	}
	a.native = series.Frequency(1 + slices.Index(counts[1:], a.count))
	for i, date := range a.dates {
		if date.Frequency() != a.native {
			a.dates[i] = series.Period{}
		}
	}
	calendar := distinct(a.dates, a.native)
	if a.frequency = Frequency(calendar); a.frequency != a.native {
		calendar = distinct(calendar, a.frequency)
	}
	crowded := wanted != 0 && wanted < a.frequency && len(distinct(calendar, wanted)) < len(calendar)
	a.regular = float64(a.count) >= mostly*float64(len(tokens)) && regular(calendar) && !crowded
	return a
}

func (a attempt) unreadable(tokens []token, where func(int) string) error {
	i := max(slices.Index(a.dates, series.Period{}), 0)
	switch {
	case a.count == 0 || tokens[i].shape == notDate:
		return fmt.Errorf("%s is not a date in a known form; write it like 1990-08-01, 1990-08, 1990Q3 or 1990", where(i))
	case a.name == "":
		return fmt.Errorf("%s is not %v like the other dates; keep one frequency in a table", where(i), a.native)
	}
	return fmt.Errorf("%s does not fit the other dates, which read as %s; correct it, and keep one form and frequency in a table", where(i), a.name)
}

func ambiguous(a, b attempt, where func(int) string) error {
	i := 0
	for a.dates[i] == b.dates[i] {
		i++
	}
	remedy := "Frequency to Quarterly or Monthly (-frequency quarterly or monthly)"
	if a.shape == triple {
		remedy = "DateOrder to MonthFirst or DayFirst (-date-order mdy or dmy)"
	}
	return fmt.Errorf("the dates are ambiguous, and both readings fit the whole column equally well: %s is %v as %s but %v as %s; set the option %s",
		where(i), a.dates[i], a.name, b.dates[i], b.name, remedy)
}

// refuseStrayDay catches monthly or quarterly data in which a mistyped date
// would make the whole column daily.
func (a attempt) refuseStrayDay(where func(int) string) error {
	if a.frequency != series.Daily {
		return nil
	}
	days := distinct(a.dates, series.Daily)
	if days[len(days)-1].Sub(days[0]) < 20*len(days) {
		return nil
	}
	months := distinct(days, series.Monthly)
	if float64(len(months)) < mostly*float64(len(days)) || !regular(distinct(months, Frequency(months))) {
		return nil
	}
	seen := map[series.Period]int{}
	for i, day := range a.dates {
		month := day.In(series.Monthly)
		if j, ok := seen[month]; ok && a.dates[j] != day {
			return fmt.Errorf("most dates fall once a month or less, but %s and %s share a month; correct one, or set the option Frequency to Daily (-frequency daily)", where(j), where(i))
		}
		seen[month] = i
	}
	return nil
}

func (c *Column) describe(a attempt, tokens []token, where func(int) string) {
	first := a.dates[0].In(a.frequency)
	if a.name != "" {
		c.Notes = append(c.Notes, fmt.Sprintf("Read the dates as %s: %s is %v.", a.name, where(0), first))
	} else if first.Time() != a.dates[0].Time() {
		c.Notes = append(c.Notes, fmt.Sprintf("Each date stands for the period that holds it: %s is %v.", where(0), first))
	}
	if i := slices.IndexFunc(tokens, func(t token) bool { return t.shortYear }); i >= 0 {
		c.Warnings = append(c.Warnings, fmt.Sprintf("Years have two digits, so the century is a guess: %s was read as %v.", where(i), a.dates[i]))
	}
	if i := slices.IndexFunc(tokens, func(t token) bool { return t.timed }); i >= 0 {
		c.Warnings = append(c.Warnings, fmt.Sprintf("Times of day and time zones were dropped: %s was read as %v.", where(i), a.dates[i]))
	}
}
