package fitted_test

import (
	"math"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/fitted"
	"github.com/pricingkernel/pricingkernel/lib/lucas"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/pspline"
	"github.com/pricingkernel/pricingkernel/lib/series"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

func TestInYearsDividesByThePeriodsInAYear(t *testing.T) {
	law, prefs := process.AR1{Mean: 0.002, Sigma: 0.004}, utility.CRRA{Beta: 0.995, Gamma: 2}
	growth, err := law.Simulate(process.Seeded(1), 5000)
	testkit.NoError(t, err)
	fit, err := pspline.FitSeries(series.New("growth", series.Month(1500, 1), growth), prefs, pspline.Options{})
	testkit.NoError(t, err)
	annual, err := fitted.InYears(fit)
	testkit.NoError(t, err)
	k := prefs.Beta * math.Exp(-law.Mean+law.Sigma*law.Sigma/2) // with independent growth the ratio is k/(1 − k)
	for name, ratio := range testkit.RoundTrips(t, annual) {
		var estimate curve.Estimate = ratio
		band, err := estimate.Band(0.95, []float64{law.Mean})
		testkit.NoError(t, err)
		figure := estimate.Figure()
		for _, v := range []float64{estimate.At(law.Mean), ratio.FittedSeries().Mean(), band.Lower[0], band.Upper[0], figure.Lines[0].Y[50], figure.Bands[0].Upper[50]} {
			testkit.NearRel(t, name, v, k/(1-k)/12, 0.05)
		}
		testkit.NearRel(t, name, estimate.StdErr(0)/estimate.At(0), fit.StdErr(0)/fit.At(0), 1e-12)
	}
}

func TestInYearsNeedsADatedRatio(t *testing.T) {
	prefs := utility.CRRA{Beta: 0.96, Gamma: 2}
	x, err := process.AR1{Rho: 0.5, Sigma: 0.02}.Simulate(process.Seeded(1), 300)
	testkit.NoError(t, err)
	undated, err := pspline.Fit(x, prefs, pspline.Options{})
	testkit.NoError(t, err)
	_, err = fitted.InYears(undated)
	testkit.Fails(t, err, fault.ErrBadInput, "no dates")

	price, err := lucas.FitSeries(series.New("output", series.Quarter(1900, 1), x).Map(math.Exp).Named("output", "dollars"), prefs, lucas.Options{})
	testkit.NoError(t, err)
	_, err = fitted.InYears(price)
	testkit.Fails(t, err, fault.ErrBadInput, "one period's dividend")
}
