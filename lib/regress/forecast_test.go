package regress_test

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/datasets"
	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/regress"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

func TestIVXMatchesNumPy(t *testing.T) {
	c := testkit.Columns(t, "../gmm/testdata/economy.csv")
	for _, unit := range []float64{1, 1e-6} {
		bond := floats.ScaleTo(make([]float64, len(c["bond"])), unit, c["bond"])
		fit, err := regress.LongHorizon(c["ret"], [][]float64{bond, c["consrat"]}, 12, regress.Options{})
		testkit.NoError(t, err)
		ivx, err := fit.IVX()
		testkit.NoError(t, err)
		testkit.Near(t, "slope", unit*ivx.Coef[0], -3.481133, 1e-6)
		testkit.Near(t, "its error", unit*ivx.StdErr[0], 3.834334, 1e-6)
	}
}

func TestTheDividendYieldIsWarnedOfAndCorrected(t *testing.T) {
	us := datasets.USQuarterly().Aligned().Between(series.Year(1950), series.Year(2019))
	r, x := us.StockReturn.Log(), us.PriceDividend.Log()
	lagged, err := regress.FitSeries(r, []series.Series{x.Lag(1)}, regress.Options{})
	testkit.NoError(t, err)
	long, err := regress.LongHorizonSeries(r, []series.Series{x}, 12, regress.Options{})
	testkit.NoError(t, err)
	for _, fit := range []*regress.Result{lagged, long} {
		if text := fit.Summary().String(); !strings.Contains(text, "is persistent") || !strings.Contains(text, "IVX p-value") {
			t.Errorf("the summary is %s", text)
		}
	}

	// The closed form for one regressor.
	ar, err := regress.Fit(x.Values[1:], [][]float64{x.Values[:len(x.Values)-1]}, regress.Options{})
	testkit.NoError(t, err)
	rho, n := ar.Coef[1], float64(ar.N)
	exposure := floats.Dot(ar.Residuals, lagged.Residuals) / floats.Dot(ar.Residuals, ar.Residuals)
	corrected, err := long.Stambaugh()
	testkit.NoError(t, err)
	testkit.NearRel(t, "bias", corrected.Bias[0], -exposure*(12*(1+rho)+2*rho*(1-math.Pow(rho, 12))/(1-rho))/n, 1e-6)
	if len(corrected.Warnings) > 0 {
		t.Errorf("the correction repeats %q", corrected.Warnings)
	}
}

func TestTheCorrectionCentresSeveralSlopes(t *testing.T) {
	const samples, burnIn, periods = 600, 100, 200
	var plain, corrected [2]float64
	for seed := range uint64(samples) {
		rng, r, x, y := process.Seeded(seed+1), make([]float64, burnIn+periods), make([]float64, burnIn+periods), make([]float64, burnIn+periods)
		for t := 1; t < len(r); t++ {
			v, w := rng.NormFloat64(), rng.NormFloat64()
			x[t], y[t], r[t] = 0.9*x[t-1]+0.002*y[t-1]+v, 100*(-0.05*x[t-1]+0.007*y[t-1]+0.5*v+w), -0.8*v+0.4*w
		}
		fit, err := regress.LongHorizon(r[burnIn:], [][]float64{x[burnIn:], y[burnIn:]}, 6, regress.Options{})
		testkit.NoError(t, err)
		s, err := fit.Stambaugh()
		testkit.NoError(t, err)
		floats.Add(plain[:], s.Coef)
		floats.Add(corrected[:], s.Corrected)
	}
	for k := range plain {
		testkit.Near(t, "share of the bias left", corrected[k]/plain[k], 0, 0.4)
	}
}

func TestForecastTestsRefuseWhatHasNoShocks(t *testing.T) {
	y, _ := sample(t)
	for phrase, x := range map[string][][]float64{"no shocks": {curve.Grid(0, 1, len(y))}, "at least one regressor": nil} {
		fit, err := regress.Fit(y, x, regress.Options{})
		testkit.NoError(t, err)
		_, ivxErr := fit.IVX()
		_, biasErr := fit.Stambaugh()
		for _, err := range []error{ivxErr, biasErr} {
			if err == nil || !strings.Contains(err.Error(), phrase) {
				t.Errorf("the error is %v", err)
			}
		}
	}
}
