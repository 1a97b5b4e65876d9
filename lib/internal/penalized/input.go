package penalized

import (
	"math"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
)

const (
	leastRows = 10
	// Beyond these sizes, sums of squares overflow or underflow.
	greatestState, leastStateRange = 1e100, 1e-100
	// A fixed penalty outside these bounds is lost in rounding, or overflows.
	leastLambdaPerRow, greatestLambda = 1e-10, 1e30
)

// Describe checks one or two columns of states.
func Describe(names []string, states [][]float64) ([]check.Spread, error) {
	if len(states) < 1 || len(states) > 2 {
		return nil, check.BadInput("states has %d columns; give one or two, each a whole time series", len(states))
	}
	spreads := make([]check.Spread, len(states))
	for k, column := range states {
		name := names[k]
		if err := check.First(check.Rows(name, column, leastRows), check.SameRows(name, column, names[0], states[0])); err != nil {
			return nil, err
		}
		s := check.Describe(name, column)
		if !check.IsFinite(s.Mean) {
			if err := check.Finite(name, column); err != nil {
				return nil, err
			}
		}
		if err := check.Varies(name, []float64{s.Lo, s.Hi}); err != nil {
			return nil, err
		}
		if max(-s.Lo, s.Hi) > greatestState || s.Hi-s.Lo < leastStateRange {
			return nil, check.BadInput("%s runs from %g to %g; rescale it, or mend the row that is out of scale", name, s.Lo, s.Hi)
		}
		spreads[k] = s
	}
	return spreads, nil
}

// Knots returns the usual and the greatest number of intervals for each state.
func Knots(variables int) (usual, most int) {
	if variables == 2 {
		return 8, 20
	}
	return 50, 500
}

// Density is the number of rows to a cell of the basis.
func Density(rows, knots, variables int) float64 {
	return float64(rows) / math.Pow(float64(knots), float64(variables))
}

// LeastLambda is the lightest penalty that a user may fix.
func LeastLambda(density float64) float64 { return leastLambdaPerRow * density }

// CheckLambda checks a user's penalty, where 0 is none given.
func CheckLambda(lambda, density float64) error {
	if least := LeastLambda(density); lambda != 0 && !(lambda >= least && lambda <= greatestLambda) {
		return check.BadInput("Options.Lambda is %v; it must be from %.2g to %g for these data", lambda, least, greatestLambda)
	}
	return nil
}

// NearOne reports an estimated radius that a one-sided 5% test cannot tell from 1.
func NearOne(radius, stdErr float64) bool { return radius+1.645*stdErr >= 1 }
