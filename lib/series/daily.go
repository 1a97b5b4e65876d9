package series

import (
	"slices"
	"time"
)

const (
	longWeekend    = 4  // days
	longestClosure = 10 // weekdays; the NYSE closed for four in 2001 and seven in 1933
)

// cadence is the usual step between the rows of a daily series. It tells a
// holiday from a hole.
type cadence struct {
	step   int  // in days; 0 for a series that is not daily
	steady bool // irregular data, such as events, have no holes
}

func cadenceOf(dates []Period) cadence {
	if len(dates) == 0 || dates[0].Frequency() != Daily {
		return cadence{}
	}
	steps := make([]int, len(dates)-1)
	for i := range steps {
		steps[i] = dates[i+1].Sub(dates[i])
	}
	if len(steps) == 0 {
		return cadence{step: 1}
	}
	slices.Sort(steps)
	c := cadence{step: max(steps[(len(steps)-1)/2], 1)}
	short, _ := slices.BinarySearch(steps, c.step-1)
	usual, _ := slices.BinarySearch(steps, c.step+2)
	c.steady = c.everyDay() || 3*(usual-short) >= 2*len(steps)
	return c
}

func (c cadence) everyDay() bool { return c.step <= longWeekend }

// slack is how many periods may pass without a row at an end of the data: none
// for a regular series, and a long weekend or the usual step for a daily one.
func (c cadence) slack() int {
	if c.step == 0 {
		return 0
	}
	return max(longWeekend, c.step-1)
}

// bridges reports whether only holidays can lie between two days: a closure in
// daily data, and less than a whole step in weekly data.
func (c cadence) bridges(from, to Period) bool {
	switch days := to.Sub(from); {
	case days <= c.slack()+1:
		return true
	case !c.steady:
		return false
	case c.everyDay():
		return days <= 2*longestClosure && len(weekdaysBetween(from, to)) <= longestClosure
	default:
		return days < 2*c.step-1 // a holiday may move either day
	}
}

// skipped returns the periods between two rows that should have had rows too.
func (c cadence) skipped(from, to Period) []Period {
	switch {
	case c.step > 0 && (!c.steady || c.bridges(from, to)):
		return nil
	case c.step > 0 && c.everyDay():
		return weekdaysBetween(from, to)
	}
	var periods []Period
	for step, n := max(c.step, 1), max(c.step, 1); n+step/2 < to.Sub(from); n += step {
		periods = append(periods, from.Add(n))
	}
	return periods
}

func weekdaysBetween(from, to Period) []Period {
	var days []Period
	for n := 1; n < to.Sub(from); n++ {
		if weekday := from.Add(n).Time().Weekday(); weekday != time.Saturday && weekday != time.Sunday {
			days = append(days, from.Add(n))
		}
	}
	return days
}
