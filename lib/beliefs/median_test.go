package beliefs

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/process"
)

// The minimum is at a plane through three rows, so trying them all finds it. Rows
// repeat, as in a bootstrap draw, and each fit starts from the last.
func TestMedianFitIsTheBestPlane(t *testing.T) {
	const rows = 16
	for seed := range uint64(20) {
		rng, all, y := process.Seeded(seed+1), dense.New(rows, 3), make([]float64, rows)
		for i := range rows {
			copy(all.Row(i), []float64{1, rng.NormFloat64(), rng.NormFloat64()})
			y[i] = 0.01 * rng.NormFloat64() / rng.Float64()
			if earlier := rng.IntN(2 * rows); i > 5 && earlier < i {
				copy(all.Row(i), all.Row(earlier))
				y[i] = y[earlier]
			}
		}
		fit, coef := newMedianFit(rows, 3), make([]float64, 3)
		for n := 8; n <= rows; n++ {
			loss := func(coef []float64) float64 { return floats.Distance(all.Top(n).Apply(coef), y[:n], 1) }
			best := math.Inf(1)
			for i := range n {
				for j := range i {
					for k := range j {
						if plane, ok := dense.Solve(dense.FromRows(all.Row(i), all.Row(j), all.Row(k)), []float64{y[i], y[j], y[k]}); ok {
							best = min(best, loss(plane))
						}
					}
				}
			}
			testkit.NoError(t, fit.fit(coef, all.Top(n).T().Slices(), y[:n]))
			testkit.Near(t, "sum of deviations", loss(coef), best, 1e-9)
		}
	}
}
