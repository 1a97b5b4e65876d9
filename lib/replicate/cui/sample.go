package cui

import (
	"math/rand/v2"

	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/solve"
)

// paperReps is the number of replications behind Tables 1 and 2.
const paperReps = 400

// simulate draws X₀…X_T.
func simulate(state process.Process, rng *rand.Rand, periods int) ([]float64, error) {
	if err := check.Count("the number of periods", periods, 50, 1_000_000); err != nil {
		return nil, err
	}
	return state.Simulate(rng, periods+1)
}

// reader returns a curve of one state as a function. A solver is judged by its
// own formula, even at the odd state beyond its grid.
func reader(c curve.Curve) func(float64) float64 {
	at := c.At
	if solution, ok := c.(*solve.Solution); ok {
		at = solution.Extrapolate
	}
	point := make([]float64, 1)
	return func(x float64) float64 {
		point[0] = x
		return at(point...)
	}
}

func tabulate(f func(float64) float64, states []float64) []float64 {
	values := make([]float64, len(states))
	for t, x := range states {
		values[t] = f(x)
	}
	return values
}

// meanSquaredError compares a curve with the truth at the first len(truth) states.
func meanSquaredError(c curve.Curve, states, truth []float64) float64 {
	f := reader(c)
	var sum float64
	for t, want := range truth {
		gap := f(states[t]) - want
		sum += gap * gap
	}
	return sum / float64(len(truth))
}

// middleGrid spans the middle 98% of the states. Beyond it an unpenalized fit
// rests on single points, and its swings would flatten the rest of a figure.
func middleGrid(states []float64) []float64 {
	sorted := sample.Sorted(states)
	return curve.Grid(sample.SortedQuantile(sorted, 0.01), sample.SortedQuantile(sorted, 0.99), 301)
}
