package pspline

import (
	"fmt"
	"math"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

const (
	leastRows = 10
	// Beyond these sizes, sums of squares overflow or underflow.
	greatestState, leastStateRange = 1e100, 1e-100
	greatestDiscount               = 1e12
)

// spread is what the checks need to know of one state variable.
type spread struct {
	name             string
	values           []float64
	lo, hi, mean, sd float64
}

func describeStates(states [][]float64, names []string) ([]spread, error) {
	if len(states) < 1 || len(states) > 2 {
		return nil, check.BadInput("states has %d columns; give one or two, each a whole time series", len(states))
	}
	spreads := make([]spread, len(states))
	for k, column := range states {
		name := names[k]
		if err := check.First(check.Rows(name, column, leastRows), check.SameLength(name, column, names[0], states[0])); err != nil {
			return nil, err
		}
		s := describe(name, column)
		if !check.IsFinite(s.mean) {
			if err := check.Finite(name, column); err != nil {
				return nil, err
			}
		}
		if err := check.Varies(name, []float64{s.lo, s.hi}); err != nil {
			return nil, err
		}
		if max(-s.lo, s.hi) > greatestState || s.hi-s.lo < leastStateRange {
			return nil, check.BadInput("%s runs from %g to %g; rescale it, or mend the row that is out of scale", name, s.lo, s.hi)
		}
		spreads[k] = s
	}
	return spreads, nil
}

// describe reads a column once. A NaN or an infinity shows in the mean.
func describe(name string, x []float64) spread {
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
	return spread{name: name, values: x, lo: lo, hi: hi, mean: origin + sum/n, sd: math.Sqrt(max(squares-sum*sum/n, 0) / (n - 1))}
}

// checkLogGrowth refuses a column that cannot be log growth.
func (s spread) checkLogGrowth(prefs utility.CRRA) error {
	if s.lo > 0 && s.mean > 0.5 {
		return check.BadInput("%s is always positive and averages %.4g, so it looks like levels, gross growth or percent. "+
			"Pass log growth, such as 0.005 for half a percent: LogDiff makes it from a series of levels", s.name, s.mean)
	}
	for _, extreme := range []float64{s.lo, s.hi} {
		if math.Abs((1-prefs.Gamma)*extreme) > math.Log(greatestDiscount) {
			return check.BadInput("%s[%d] is %g, which with Gamma = %g puts the discount factor out of all scale; "+
				"mend that row, divide by 100 if growth is in percent, or lower Gamma", s.name, slices.Index(s.values, extreme), extreme, prefs.Gamma)
		}
	}
	return nil
}

// percentWarning tells percent from fractions by size: U.S. consumption growth
// is typically 0.004 a month and 0.03 a year, so 0.4 or more in percent.
func (s spread) percentWarning() []string {
	if size := math.Hypot(s.mean, s.sd); size > 0.25 {
		return []string{fmt.Sprintf("Growth is typically %.2g a period, which looks like percent; if so, divide it by 100.", size)}
	}
	return nil
}

// outlierWarning names a row so far out that the others crowd into few intervals.
func (s spread) outlierWarning() []string {
	extreme := s.hi
	if s.mean-s.lo > s.hi-s.mean {
		extreme = s.lo
	}
	if distance := math.Abs(extreme-s.mean) / s.sd; distance > 7 {
		return []string{fmt.Sprintf("Row %d of %s is %.4g, which is %.0f standard deviations from the mean. "+
			"It stretches the knots and can steer the fit; compare with a sample that leaves it out.",
			slices.Index(s.values, extreme), s.name, extreme, distance)}
	}
	return nil
}

func checkDiscount(discount []float64, rows int) (warnings []string, err error) {
	if len(discount) != rows-1 {
		return nil, check.BadInput("discount has %d rows and needs %d, one for each step from a row of states to the next; "+
			"if it is dated like the states, pass discount[1:]", len(discount), rows-1)
	}
	if err := check.Finite("discount", discount); err != nil {
		return nil, err
	}
	notPositive := 0
	for t, y := range discount {
		if math.Abs(y) > greatestDiscount {
			return nil, check.BadInput("discount[%d] is %g; a discount factor times gross dividend growth should be near 1", t, y)
		}
		if y <= 0 {
			notPositive++
		}
	}
	if notPositive > 0 {
		warnings = []string{fmt.Sprintf("%d of %d discount factors are not positive; they should be gross factors near 1, not logs.", notPositive, len(discount))}
	}
	return warnings, nil
}
