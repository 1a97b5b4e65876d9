package pspline_test

import (
	"math"
	"strings"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/kalman"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/pspline"
	"github.com/pricingkernel/pricingkernel/lib/solve"
)

var longRunRisk = process.HiddenAR1{Mean: 0.005, Rho: 0.85, Sigma: 0.002, Noise: 0.004}

func mustFilter(t testing.TB, growth []float64) *kalman.Result {
	t.Helper()
	filter, err := kalman.Fit(growth, kalman.Options{})
	testkit.NoError(t, err)
	return filter
}

func TestTheFilteredStateRecoversTheExactPrice(t *testing.T) {
	exact, err := solve.ExactVAR(longRunRisk.Filtered(), crra)
	testkit.NoError(t, err)
	growth := simulate(t, longRunRisk, 1, 20_000)
	fit, err := pspline.FitFiltered(mustFilter(t, growth), crra, pspline.Options{})
	testkit.NoError(t, err)
	rates, err := fit.Rates()
	testkit.NoError(t, err)
	for _, m := range []float64{0.001, 0.005, 0.009} {
		testkit.Near(t, "ratio", fit.At(m), exact.At(0, m), 3*fit.StdErr(m))
		testkit.NearRel(t, "ratio", fit.At(m), exact.At(0, m), 0.01)
		testkit.Near(t, "risk-free rate", rates.RiskFree.At(m), -math.Log(crra.Beta)+crra.Gamma*m-crra.Gamma*crra.Gamma*longRunRisk.Filtered().Cov[0][0]/2, 5e-4)
	}
	testkit.NearRel(t, "change", fit.At(0.009)-fit.At(0.001), exact.At(0, 0.009)-exact.At(0, 0.001), 0.1)
	if onGrowth := mustFit(t, growth, pspline.Options{}); onGrowth.Serial.PValue > 1e-6 || fit.Serial.PValue < 1e-3 {
		t.Errorf("serial correlation has p = %g on growth and %g on the filtered state", onGrowth.Serial.PValue, fit.Serial.PValue)
	}
	if !strings.Contains(strings.Join(rates.Summary().Warnings, ""), "filter's estimated parameters") {
		t.Errorf("the rates warn only %q", rates.Summary().Warnings)
	}
}

func TestFilteredBandsCover(t *testing.T) {
	const samples, m = 100, 0.006
	exact, err := solve.ExactVAR(longRunRisk.Filtered(), crra)
	testkit.NoError(t, err)
	covered, squares := 0, 0.0
	for seed := range uint64(samples) {
		fit, err := pspline.FitFiltered(mustFilter(t, simulate(t, longRunRisk, seed+1, 400)), crra, pspline.Options{})
		testkit.NoError(t, err)
		band, err := fit.Band(0.95, []float64{m})
		testkit.NoError(t, err)
		truth := exact.At(0, m)
		if band.Lower[0] <= truth && truth <= band.Upper[0] {
			covered++
		}
		squares += math.Pow((fit.At(m)-truth)/fit.StdErr(m), 2)
	}
	testkit.Near(t, "spread of t statistics", math.Sqrt(squares/samples), 1, 0.25)
	if covered < 88 {
		t.Errorf("%d of %d bands cover", covered, samples)
	}
}

func TestAFilteredFitKeepsItsBandWhenSaved(t *testing.T) {
	filter := mustFilter(t, simulate(t, longRunRisk, 1, 200))
	fit, err := pspline.FitFiltered(filter, crra, pspline.Options{Method: pspline.TwoStage, InstrumentKnots: 5})
	testkit.NoError(t, err)
	want, err := fit.Band(0.95, []float64{0.005})
	testkit.NoError(t, err)
	for name, saved := range testkit.RoundTrips(t, fit) {
		got, err := saved.Band(0.95, []float64{0.005})
		testkit.NoError(t, err)
		testkit.Near(t, name, got.Upper[0], want.Upper[0], 0)
	}
	for _, empty := range []*kalman.Result{nil, {}} {
		_, err = pspline.FitFiltered(empty, crra, pspline.Options{})
		testkit.Fails(t, err, fault.ErrBadInput, "kalman.Fit")
	}
}
