package dates

import (
	"fmt"
	"slices"
	"time"

	"github.com/pricingkernel/pricingkernel/lib/series"
)

// Programs disagree on which day is 0, and time zones on which day it is. Days
// that are one off no longer keep to month starts, month ends or weekdays.

// The degrees to which days keep to a calendar.
const (
	untidy = iota
	onWeekdays
	onMonthEdges
)

func all(days []series.Period, holds func(series.Period) bool) bool {
	return !slices.ContainsFunc(days, func(day series.Period) bool { return !holds(day) })
}

func startsMonth(day series.Period) bool { return day.Time().Day() == 1 }

func tidiness(days []series.Period) int {
	if all(days, startsMonth) || all(days, func(day series.Period) bool { return startsMonth(day.Add(1)) }) {
		return onMonthEdges
	}
	const fewestWeekdays = 3 // weekly data may fall on any day
	seen := map[time.Weekday]bool{}
	for _, day := range days {
		seen[day.Time().Weekday()] = true
	}
	if seen[time.Saturday] || seen[time.Sunday] || len(seen) < fewestWeekdays {
		return untidy
	}
	return onWeekdays
}

// counting is bare numbers read as days from some program's origin.
type counting struct {
	program string
	days    []series.Period
	tidy    int
}

// settleOrigin looks again at days read as a spreadsheet's serials. They are
// another program's if its origin makes them tidier and leaves them in the past.
func (c *Column) settleOrigin(a *attempt, tokens []token, options Options, where func(int) string) error {
	const remedy = "set the option DateOrigin (-date-origin 1960-01-01 for Stata and SAS, 1970-01-01 for R, 1899-12-30 for a spreadsheet)"
	if slices.ContainsFunc(tokens, func(t token) bool { return t.shape != integer }) {
		return nil
	}
	countings := []counting{{"a spreadsheet", a.dates, tidiness(a.dates)}}
	for _, origin := range []struct {
		program string
		year    int
	}{{"Stata", 1960}, {"R", 1970}} {
		days := make([]series.Period, len(tokens))
		for i, t := range tokens {
			days[i] = series.Day(origin.year, 1, 1).Add(int(t.parts[0]))
		}
		if slices.MaxFunc(days, series.Period.Sub).Time().Before(time.Now().AddDate(1, 0, 0)) {
			countings = append(countings, counting{origin.program, days, tidiness(days)})
		}
	}
	spreadsheet := countings[0]
	slices.SortStableFunc(countings, func(x, y counting) int { return y.tidy - x.tidy })
	if len(countings) == 1 || spreadsheet.tidy > countings[1].tidy {
		return nil
	}
	best, rival := countings[0], countings[1]
	both := fmt.Sprintf("%s is %v in %s but %v in %s", where(0), best.days[0], best.program, rival.days[0], rival.program)
	if rival.tidy == onMonthEdges && (!options.Worksheet || best.program != spreadsheet.program) {
		return fmt.Errorf("the dates are ambiguous: %s; %s", both, remedy)
	}
	c.Warnings = append(c.Warnings, fmt.Sprintf("The dates are bare numbers: %s. The first was taken; if that is wrong, %s.", both, remedy))
	if best.program != spreadsheet.program {
		a.name = "days as " + best.program + " counts them"
		a.dates, a.frequency = best.days, Frequency(distinct(best.days, series.Daily))
	}
	return nil
}

// settleZone moves days that were midnight east of Greenwich, and were written as
// the evening before in UTC. It reports whether it did.
func (a *attempt) settleZone(tokens []token) bool {
	if a.native != series.Daily || !slices.ContainsFunc(tokens, func(t token) bool { return t.eve }) {
		return false
	}
	days := slices.Clone(a.dates)
	for i, t := range tokens {
		if t.eve {
			days[i] = days[i].Add(1)
		}
	}
	if !all(days, startsMonth) && tidiness(days) <= tidiness(a.dates) {
		return false
	}
	a.dates, a.frequency = days, Frequency(distinct(days, series.Daily))
	return true
}
