package dates

import (
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/series"
)

// mostly is the share of a calendar that must be filled for it to count as
// regular, and of a column that a reading must fit to be believed.
const mostly = 0.8

// distinct returns the dates in order, each once, as periods of frequency f. It
// leaves out zero Periods.
func distinct(dates []series.Period, f series.Frequency) []series.Period {
	out := make([]series.Period, 0, len(dates))
	for _, date := range dates {
		if date != (series.Period{}) {
			out = append(out, date.In(f))
		}
	}
	slices.SortFunc(out, series.Period.Sub)
	return slices.Compact(out)
}

// Frequency returns the lowest frequency that dates of one kind show: days that
// fall once a month are months, and every third month is a quarter. The dates
// are in order, each once.
func Frequency(dates []series.Period) series.Frequency {
	f := dates[0].Frequency()
	if len(dates) == 1 || f < series.Monthly || f == series.Daily && !onceAMonth(dates) {
		return f
	}
	step := 0
	for i := 1; i < len(dates); i++ {
		step = gcd(step, dates[i].In(series.Monthly).Sub(dates[i-1]))
	}
	switch {
	case step%12 == 0:
		return series.Annual
	case step%3 == 0:
		return series.Quarterly
	}
	return series.Monthly
}

// onceAMonth reports whether days stand for months. No two share a month, and
// they keep either to one part of the month or to a steady step.
func onceAMonth(days []series.Period) bool {
	const (
		workingDaySlack = 6 // the last working day of February can be the 25th
		fewestSteady    = 4
	)
	earliest, latest := 31, 1
	steps := map[int]int{}
	for i, day := range days {
		earliest, latest = min(earliest, day.Time().Day()), max(latest, day.Time().Day())
		if i > 0 {
			step := day.In(series.Monthly).Sub(days[i-1])
			if steps[step]++; step == 0 {
				return false
			}
		}
	}
	steady := float64(max(steps[1], steps[3], steps[12])) >= mostly*float64(len(days)-1)
	return latest-earliest <= workingDaySlack || steady && len(days) >= fewestSteady
}

func gcd(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// regular reports whether dates in order, each once, fill most of a calendar of
// their frequency. Days may be weekdays only, or weekly.
func regular(dates []series.Period) bool {
	span := float64(dates[len(dates)-1].Sub(dates[0]))
	if dates[0].Frequency() == series.Daily {
		weekly := !slices.ContainsFunc(dates, func(d series.Period) bool { return d.Sub(dates[0])%7 != 0 })
		if span = span*5/7 - 1; weekly { // less a weekend in a short run
			span = (span + 1) / 5
		}
	}
	return float64(len(dates)) >= mostly*(span+1)
}
