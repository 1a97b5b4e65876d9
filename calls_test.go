package pricingkernel_test

import (
	"math"
	"path/filepath"
	"testing"

	"github.com/pricingkernel/pricingkernel/datasets"
	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/kernel/nb"
	"github.com/pricingkernel/pricingkernel/lib/chart"
	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/gmm"
	"github.com/pricingkernel/pricingkernel/lib/learning"
	"github.com/pricingkernel/pricingkernel/lib/lucas"
	"github.com/pricingkernel/pricingkernel/lib/npiv"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/pspline"
	"github.com/pricingkernel/pricingkernel/lib/report"
	"github.com/pricingkernel/pricingkernel/lib/series"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// The first calls that users learn. They must go on compiling as written.
func TestTheFirstCalls(t *testing.T) {
	us := datasets.USQuarterly()
	growth := us.Consumption.Between(series.Quarter(1947, 1), series.Quarter(2016, 1)).LogDiff()
	crra := utility.CRRA{Beta: 0.96, Gamma: 2.5}
	fit := nb.Must(pspline.Fit(growth.Values, crra, pspline.Options{}))
	testkit.Near(t, "ratio", fit.At(0.005), 20.1385, 5e-5)
	testkit.Near(t, "its standard error", fit.StdErr(0.005), 0.3564, 5e-5)

	paper, err := pspline.Fit(growth.Values, crra,
		pspline.Options{Method: pspline.TwoStage, Knots: 30, Degree: pspline.Cubic, Lambda: 0.5})
	testkit.NoError(t, err)
	testkit.Near(t, "the paper's ratio", paper.At(0.005), fit.At(0.005), 2*fit.StdErr(0.005))

	economy, err := learning.UnknownMean{
		Prefs: utility.EpsteinZin{Beta: 0.994, Gamma: 10, Psi: 2},
		Sigma: 0.0165,
		Prior: learning.Normal{Mean: 0.0045, A: 1, Lo: -0.003, Hi: 0.012},
	}.Solve(t.Context())
	testkit.NoError(t, err)
	testkit.NearRel(t, "wealth over consumption", economy.At(400, 0.0045).WealthConsumption, 204.27664, 1e-5)

	aligned := us.Aligned().Between(series.Quarter(1947, 2), series.Quarter(2016, 1))
	est, err := gmm.Euler(aligned.ConsumptionGrowth.Values, aligned.BillReturn.Values, gmm.EulerOptions{Lags: 2, Weighting: gmm.Iterated}) //nolint:staticcheck // the released call must keep working
	testkit.NoError(t, err)
	testkit.Near(t, "beta", est.Beta, 1, 0.05)

	path := filepath.Join(t.TempDir(), "figure.png")
	testkit.NoError(t, chart.Save(report.Lines("title", []float64{0, 1}, report.Line{Name: "f", Y: []float64{est.Gamma, est.J}}), path))
}

// Every fitted curve has one shape, and one rule outside its data.
func TestFittedCurvesAreAlike(t *testing.T) {
	x := nb.Must(process.AR1{Rho: 0.5, Sigma: 0.05}.Simulate(process.Seeded(1), 400))
	levels := make([]float64, len(x))
	for i, v := range x {
		levels[i] = math.Exp(v)
	}
	crra := utility.CRRA{Beta: 0.96, Gamma: 2.5}
	y, z, w1, w2 := x[3:], x[2:399], x[1:398], x[:397]
	for name, fit := range map[string]curve.Estimate{
		"pspline": nb.Must(pspline.Fit(x, crra, pspline.Options{})),
		"lucas":   nb.Must(lucas.Fit(levels, crra, lucas.Options{})),
		"npiv":    nb.Must(npiv.Fit(npiv.Data{Y: y, Z: [][]float64{z}, W: [][]float64{w1, w2}}, npiv.Options{})),
	} {
		lo, hi := fit.Range().Lo[0], fit.Range().Hi[0]
		if fit.At(hi+9) != fit.At(hi) || fit.StdErr(lo-9) != fit.StdErr(lo) || fit.Derivative(hi+9) != 0 || !fit.Outside(hi+9) || fit.Outside(hi) {
			t.Errorf("%s breaks the rule outside the data", name)
		}
		mid, step := (lo+hi)/2, (hi-lo)*1e-5
		testkit.NearRel(t, name+" slope", fit.Derivative(mid), (fit.At(mid+step)-fit.At(mid-step))/(2*step), 1e-3)
		pointwise, uniform := nb.Must(fit.Band(0.95)), nb.Must(fit.UniformBand(0.95))
		for i, value := range pointwise.Value {
			if uniform.Lower[i] > pointwise.Lower[i] || pointwise.Lower[i] >= value || value >= pointwise.Upper[i] || pointwise.Upper[i] > uniform.Upper[i] {
				t.Fatalf("%s: the bands are not nested at point %d", name, i)
			}
		}
		if pointwise.Credible {
			t.Errorf("%s labels its band %q", name, pointwise.Name())
		}
	}
}
