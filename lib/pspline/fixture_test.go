package pspline_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/pspline"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

var crra = utility.CRRA{Beta: 0.96, Gamma: 2.5}

// thresholdSample is 251 draws from the paper's model B.2, with the fitted
// values of six estimators from an independent dense NumPy computation.
func thresholdSample(t testing.TB) map[string][]float64 {
	t.Helper()
	return testkit.Columns(t, "testdata/threshold_sample.csv")
}

func mustFit(t testing.TB, growth []float64, opts pspline.Options) *pspline.Result {
	t.Helper()
	fit, err := pspline.Fit(growth, crra, opts)
	testkit.NoError(t, err)
	return fit
}

// The reference numbers come from the same computation as the sample's columns.
func TestMatchesDenseNumPy(t *testing.T) {
	sample := thresholdSample(t)
	for _, want := range []struct {
		column            string
		opts              pspline.Options
		lambda, edf       float64
		at                [3]float64 // f(0), f(0.1), f(0.2)
		stdErr            float64    // at 0.1
		gcv, radius, gain float64
	}{
		{"f_2sls_lam1", pspline.Options{Method: pspline.TwoStage, Lambda: 1},
			1, 22.802877, [3]float64{5.35466454, 5.22042815, 4.70429501}, 0.23561810, 1.5259209e-4, 0.85187072, 0},
		{"f_stage2", pspline.Options{Method: pspline.TwoStage},
			5e-5, 43.975669, [3]float64{5.98058510, 5.40443393, 4.70071931}, 0.41236502, 1.1033964e-5, 0.85187072, 0},
		{"f_stage2", pspline.Options{Method: pspline.TwoStage, Unpenalized: true},
			5e-5, 43.975669, [3]float64{5.98058510, 5.40443393, 4.70071931}, 0.41236502, 1.1033964e-5, 0.85187072, 0},
		{"f_structural", pspline.Options{Method: pspline.Structural},
			5e7, 2.000383, [3]float64{5.60378148, 5.12375724, 4.64368857}, 0.16230664, 7.4732134e-4, 0.85187072, 0},
		{"f_galerkin_lam100", pspline.Options{Lambda: 100, Unweighted: true},
			100, 8.514833, [3]float64{6.66282637, 5.40865414, 4.66564081}, 0.26485793, 0, 0.85194560, 0},
		{"f_pilot", pspline.Options{Unweighted: true},
			50000, 2.425285, [3]float64{6.70698022, 5.47715219, 4.35689983}, 0.25932835, 0, 0.85187072, 0},
		{"f_default", pspline.Options{},
			12559.432, 3.075499, [3]float64{6.72892130, 5.45125320, 4.47792031}, 0.25600703, 0, 0.85187072, 0.01287844},
	} {
		t.Run(want.column, func(t *testing.T) {
			fit := mustFit(t, sample["x"], want.opts)
			testkit.NearRel(t, "Lambda", fit.Lambda, want.lambda, 1e-7)
			testkit.NearRel(t, "EDF", fit.EDF, want.edf, 1e-6)
			testkit.NearRel(t, "StdErr(0.1)", fit.StdErr(0.1), want.stdErr, 1e-6)
			testkit.NearRel(t, "Radius", fit.Radius, want.radius, 1e-8)
			testkit.NearRel(t, "WeightGain", fit.WeightGain, want.gain, 1e-6)
			for i, x := range []float64{0, 0.1, 0.2} {
				testkit.NearRel(t, fmt.Sprintf("At(%v)", x), fit.At(x), want.at[i], 1e-7)
			}
			if want.gcv != 0 {
				testkit.NearRel(t, "GCV", slices.Min(fit.Criterion), want.gcv, 1e-6)
			}
			fitted, residuals := fit.Fitted(), fit.Residuals()
			f := sample[want.column]
			if len(fitted) != len(f) || len(residuals) != len(f)-1 {
				t.Fatalf("%d fitted values and %d residuals for %d rows", len(fitted), len(residuals), len(f))
			}
			for i := range f {
				testkit.NearRel(t, fmt.Sprintf("Fitted()[%d]", i), fitted[i], f[i], 1e-6)
			}
			for i, x := range sample["x"][1:] {
				testkit.Near(t, fmt.Sprintf("Residuals()[%d]", i), residuals[i], 0.96*math.Exp(-1.5*x)*(1+f[i+1])-f[i], 1e-5)
			}
		})
	}
	testkit.NearRel(t, "RadiusStdErr", mustFit(t, sample["x"], pspline.Options{}).RadiusStdErr, 0.00788268, 1e-6)
}
