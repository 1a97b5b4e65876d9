package euler

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/stream"
)

// Short samples of pure noise have several minima, some on the bound. The
// volatilities fall on both sides of seriesReach.
func TestMinimumIsGlobal(t *testing.T) {
	testkit.Property(t, func(r *rapid.T) {
		rng, n := stream.New(rapid.Uint64().Draw(r, "seed"), 0), rapid.IntRange(12, 60).Draw(r, "n")
		column := func(mean, sd float64) (x []float64) {
			for range n {
				x = append(x, mean+sd*rng.NormFloat64())
			}
			return x
		}
		d := Data{
			LogGrowth:   column(0.01, rapid.SampledFrom([]float64{0.004, 0.03, 0.08}).Draw(r, "volatility")),
			Returns:     [][]float64{column(1.02, 0.1), column(1, 0.01)}[:rapid.IntRange(1, 2).Draw(r, "assets")],
			Instruments: [][]float64{slices.Repeat([]float64{1}, n), column(0, 1), column(0, 1)},
		}
		moments, weight := d.NewColumns(), dense.NewCholesky(d.Size())
		d.Moments(moments, 1, 0.99)
		weight.FactorGram(moments)
		whitenedMean := func(gamma, beta float64) (g []float64) {
			for _, returns := range d.Returns {
				for _, z := range d.Instruments {
					var sum float64
					for i, c := range d.LogGrowth {
						sum += (beta*math.Exp(-gamma*c)*returns[i] - 1) * z[i]
					}
					g = append(g, sum)
				}
			}
			weight.Whiten(g)
			return g
		}
		found := floats.Norm(whitenedMean(NewProfile(d, 50).Minimize(weight)), 2)
		origin := whitenedMean(0, 0)
		for gamma := -50.0; gamma <= 50; gamma += 0.25 {
			a := whitenedMean(gamma, 1)
			floats.Sub(a, origin)
			beta := max(-floats.Dot(a, origin)/floats.Dot(a, a), 0)
			if other := floats.Norm(floats.AddScaledTo(a, origin, beta, a), 2); !(found <= other*(1+1e-9)) {
				r.Fatalf("found %v, but gamma %v gives %v", found, gamma, other)
			}
		}
	})
}
