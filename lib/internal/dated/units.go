package dated

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

// form is how a series states a rate, if it is one.
type form int

const (
	unstated form = iota
	gross         // 1.02
	net           // 0.02
	logs          // 0.0198
	level
)

var (
	saysLog     = regexp.MustCompile(`\b(log|logs|ln|logarithm)\b`)
	saysPercent = regexp.MustCompile(`percent|per cent|%`)
	saysLevel   = regexp.MustCompile(`dollar|euro|pound|yen\b|[$€£]|index|=|thousand|million|billion|years of|\blevel`)
	saysNet     = regexp.MustCompile(`\b(net|fraction|decimal)`)
	saysPeriod  = map[series.Frequency]*regexp.Regexp{
		series.Annual:    regexp.MustCompile(`\b(a|per) year\b|annual|year ago|per annum`),
		series.Quarterly: regexp.MustCompile(`\b(a|per) quarter\b`),
		series.Monthly:   regexp.MustCompile(`\b(a|per) month\b`),
	}
)

// read finds the form of a series in its Units. Arithmetic can outdate them, as
// Minus does "gross rate", so only values near 1 count as gross.
func read(s series.Series) (f form, percent bool) {
	units := strings.ToLower(s.Units)
	percent = saysPercent.MatchString(units)
	switch {
	case saysLog.MatchString(units):
		return logs, percent
	case percent:
		return net, true
	case saysLevel.MatchString(units):
		return level, false
	case saysNet.MatchString(units):
		return net, false
	case strings.Contains(units, "gross") && nearOne(s):
		return gross, false
	}
	return unstated, false
}

func nearOne(s series.Series) bool {
	return check.Gross("", slices.DeleteFunc(slices.Clone(s.Values), math.IsNaN)) == nil
}

// IsRate reports that the Units call the series a rate of growth or return.
func IsRate(s series.Series) bool {
	f, _ := read(s)
	return f != unstated && f != level
}

// IsGross reports that the Units call the series a gross rate.
func IsGross(s series.Series) bool {
	f, _ := read(s)
	return f == gross
}

// Gross returns a rate as gross. Without Units to go by it is left as it is, for
// the estimator to judge.
func Gross(s series.Series) series.Series {
	switch s, f := inDecimals(s); f {
	case logs:
		return s.Map(math.Exp)
	case net:
		return s.Map(func(v float64) float64 { return 1 + v })
	default:
		return s
	}
}

// Log returns a rate in logs. Without Units to go by, values near 1 are gross and
// any others are left as they are.
func Log(s series.Series) series.Series {
	switch s, f := inDecimals(s); {
	case f == net:
		return s.Map(math.Log1p)
	case f == gross, f == unstated && nearOne(s):
		return s.Log()
	default:
		return s
	}
}

// inDecimals takes a rate out of percent. It fails what is no rate over the
// series' own period.
func inDecimals(s series.Series) (series.Series, form) {
	if s.Err() != nil {
		return s, unstated
	}
	f, percent := read(s)
	units := strings.ToLower(s.Units)
	switch {
	case f == level:
		return failed(s, "its Units are %q, so it is a level and not a rate; take its GrossGrowth or LogDiff", s.Units), unstated
	case s.Units == ForecastUnits:
		return failed(s, "it is a filter's forecast of growth, and not growth; pass it as a state beside growth, or pass the filter to pspline.FitFiltered"), unstated
	case strings.Contains(units, "discount"):
		return failed(s, "its Units are %q, so it is a quoted yield; pass the return, such as BillReturn", s.Units), unstated
	}
	// The log of a flow "a year" is differenced into growth over any period.
	for frequency, says := range saysPeriod {
		if frequency != s.Frequency() && says.MatchString(units) && !saysLevel.MatchString(units) {
			return failed(s, "it is %v but its Units are %q; convert it to a rate over its own period, and say so with Named", s.Frequency(), s.Units), unstated
		}
	}
	if percent {
		s = s.Scale(0.01)
	}
	return s, f
}
