package check

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/fault"
)

// Spread is what the checks of units and outliers need to know of a column, or
// of a law of motion.
type Spread struct {
	Name                 string
	Values               []float64 // nil for a law
	Lo, Hi, Mean, StdDev float64
}

// Describe reads a column of two rows or more, once. A NaN or an infinity shows
// in the mean.
func Describe(name string, x []float64) Spread {
	lo, hi, origin := x[0], x[0], x[0]
	var sum, squares float64
	for _, v := range x {
		if v < lo {
			lo = v
		}
		if v > hi {
			hi = v
		}
		sum += v - origin
		squares += (v - origin) * (v - origin)
	}
	n := float64(len(x))
	return Spread{Name: name, Values: x, Lo: lo, Hi: hi, Mean: origin + sum/n, StdDev: math.Sqrt(max(squares-sum*sum/n, 0) / max(n-1, 1))}
}

// Law is the spread of a stationary law.
func Law(name string, mean, stdDev float64) Spread {
	return Spread{Name: name, Lo: mean - 3*stdDev, Hi: mean + 3*stdDev, Mean: mean, StdDev: stdDev}
}

// LogGrowth refuses what cannot be log growth, and doubts what looks like percent.
// U.S. consumption growth is typically 0.004 a month and 0.03 a year, so 0.4 or
// more in percent.
func LogGrowth(s Spread) (warnings []string, err error) {
	if s.Lo > 0 && s.Mean > 0.5 {
		return nil, BadInput("%s is always positive and averages %.4g, so it looks like levels, gross growth or percent. "+
			"Pass log growth, such as 0.005 for half a percent: take the log of gross growth, or LogDiff of levels", s.Name, s.Mean)
	}
	if size := math.Hypot(s.Mean, s.StdDev); size > 0.25 || math.Abs(s.Mean) > 0.15 {
		return []string{Percent(s.Name, size)}, nil
	}
	return nil, nil
}

// Percent is the warning for a rate that is too large to be likely in decimals.
func Percent(name string, size float64) string {
	return fmt.Sprintf("At %.2g a period, %s looks like percent; if so, divide it by 100.", size, name)
}

const grossRemedy = "give gross rates such as 1.02: add 1 to net rates, divide percentages by 100 first, take exp of logs, or divide levels by their lag"

// Gross requires gross rates, which are positive and lie about 1.
func Gross(name string, x []float64) error {
	if err := First(Rows(name, x, 3), Finite(name, x)); err != nil {
		return err
	}
	switch s := Describe(name, x); {
	case s.Lo <= 0:
		return BadInput("%s[%d] is %v, which looks like a net rate; %s", name, floats.MinIdx(x), s.Lo, grossRemedy)
	case s.Mean < 0.7:
		return BadInput("%s averages %.4g, which looks like a net rate; %s", name, s.Mean, grossRemedy)
	case s.Mean > 2:
		return BadInput("%s averages %.4g, which looks like a level or a percentage; %s", name, s.Mean, grossRemedy)
	}
	return nil
}

// The largest typical net rate of a period: of growth, and of a risky return.
const (
	UsualGrowth = 0.25
	UsualReturn = 0.5
)

// GrossDoubts warns of gross rates that pass [Gross] but stray too far from 1, as
// a positive percentage or an index does.
func GrossDoubts(s Spread, usual float64) []string {
	if size := math.Hypot(s.Mean-1, s.StdDev); size > usual {
		return []string{fmt.Sprintf("As a gross rate, %s is typically %.0f%% from 1. If it is a percentage or a level, %s.", s.Name, 100*size, grossRemedy)}
	}
	return nil
}

// Explained adds a doubt about units to an error that wrong units could cause.
func Explained(err error, warnings []string) error {
	if err == nil || len(warnings) == 0 || errors.Is(err, fault.ErrBadInput) {
		return err
	}
	return fmt.Errorf("%w. %s", err, warnings[0])
}
