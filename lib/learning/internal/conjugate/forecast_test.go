package conjugate

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/learning/internal/spline"
)

// The reference integrates the posterior over the box directly.
func TestForecastHasThePosteriorsMoments(t *testing.T) {
	g := Grid{Unit: 1, Half: 0.5, Count: 2, DF: 6, Lo: 0.3, Hi: 9, Floor: 0.05, Shape: spline.Shape{Rows: 61, Columns: 41}, Fineness: 1, Tilt: 0.1}
	testkit.NoError(t, g.Tabulate(t.Context(), 300))
	for _, date := range []int{0, 30, 250} {
		n, degrees := g.Count+float64(date), g.DF+float64(date)
		for _, b := range []Belief{{0, degrees}, {0.7, 0.4 * degrees}, {-0.4, 10 * degrees}} {
			integral := func(f func(mean, variance float64) float64) float64 {
				return quad.Fixed(func(u float64) float64 {
					v := math.Exp(u)
					return quad.Fixed(func(m float64) float64 {
						return f(m, v) * math.Exp(-(degrees+1)/2*(u-math.Log(b.Squares/degrees)-1)-(b.Squares+n*(m-b.Mean)*(m-b.Mean))/(2*v))
					}, -g.Half, g.Half, 80, nil, 0)
				}, math.Log(g.Lo), math.Log(g.Hi), 150, nil, 0)
			}
			total := integral(func(_, _ float64) float64 { return 1 })
			want := integral(func(m, _ float64) float64 { return m }) / total
			square := integral(func(m, v float64) float64 { return m*m + v }) / total
			var f Forecast
			g.Forecaster(date, 2).Forecast(&f, b)
			mean, sigma := f.Moments(0)
			testkit.Near(t, "mean", mean, want, 2e-4)
			testkit.NearRel(t, "sigma", sigma, math.Sqrt(square-want*want), 2e-4)
		}
	}
}
