package gmm_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/gmm"
	"github.com/pricingkernel/pricingkernel/lib/hypothesis"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
)

func economy(t testing.TB) (growth, stock, bond []float64) {
	data := testkit.Columns(t, "testdata/economy.csv")
	return data["consrat"], data["ret"], data["bond"]
}

// reference is γ, β, their standard errors and J.
type reference [5]float64

func (want reference) check(t *testing.T, got *gmm.Result, gammaTolerance float64) {
	t.Helper()
	testkit.Near(t, "gamma", got.Theta[0], want[0], gammaTolerance)
	testkit.NearRel(t, "beta", got.Theta[1], want[1], 1e-6)
	testkit.NearRel(t, "error of gamma", got.StdErr[0], want[2], 1e-5)
	testkit.NearRel(t, "error of beta", got.StdErr[1], want[3], 1e-5)
	testkit.NearRel(t, "J", got.J, want[4], 1e-5)
}

// byHand writes the Euler equation as a user would.
func byHand(growth, returns []float64, lags int, start ...float64) gmm.Model {
	return gmm.Model{Rows: len(growth) - lags, Start: start, Moments: func(theta []float64, t int) []float64 {
		t += lags
		e := theta[1]*math.Exp(-theta[0]*math.Log(growth[t]))*returns[t] - 1
		u := append(make([]float64, 0, 1+2*lags), e)
		for lag := 1; lag <= lags; lag++ {
			u = append(u, e*growth[t-lag], e*returns[t-lag])
		}
		return u
	}}
}

type eulerCase struct {
	opts gmm.Options
	want reference
}

// checkBothWays runs each case from R's first weight through Euler, and through
// Fit from the start at which R's default optimiser stops short.
func checkBothWays(t *testing.T, growth, returns []float64, lags int, cases map[string]eulerCase) {
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			c.opts.Weight = gmm.Identity(1 + 2*lags)
			tolerance := 1e-5
			if c.opts.Weighting == gmm.ContinuouslyUpdated {
				tolerance = 1e-4
			}
			ready, err := gmm.Euler(growth, returns, gmm.EulerOptions{
				InstrumentLags: lags, Weighting: c.opts.Weighting, Covariance: c.opts.Covariance, Weight: c.opts.Weight,
			})
			testkit.NoError(t, err)
			c.want.check(t, &ready.Result, tolerance)
			general, err := gmm.Fit(byHand(growth, returns, lags, 1, 0.99), c.opts)
			testkit.NoError(t, err)
			c.want.check(t, general, tolerance)
		})
	}
}

var (
	bartlett  = gmm.Covariance{Kernel: gmm.NeweyWest, Lags: 4}
	rDefault  = gmm.Covariance{Kernel: gmm.QuadraticSpectral, Prewhiten: true}
	uncentred = gmm.Covariance{Uncentred: true}
)

// The values are printed by testdata/reference.R (gmm 1.7).
func TestEulerMatchesR(t *testing.T) {
	growth, stock, bond := economy(t)
	checkBothWays(t, growth, stock, 1, map[string]eulerCase{
		"two-step":     {gmm.Options{}, reference{1.8352682, 1.0012076, 1.6659684, 0.0032139994, 0.070115243}},
		"uncentred":    {gmm.Options{Covariance: uncentred}, reference{1.8348951, 1.001207, 1.6659664, 0.0032139907, 0.070104667}},
		"Bartlett":     {gmm.Options{Covariance: bartlett}, reference{1.805679, 1.0012394, 1.679827, 0.0034184938, 0.082206034}},
		"Andrews":      {gmm.Options{Covariance: gmm.Covariance{Kernel: gmm.NeweyWest}}, reference{1.8352682, 1.0012076, 1.6659684, 0.0032139994, 0.070115243}},
		"R's default":  {gmm.Options{Covariance: rDefault}, reference{1.8183406, 1.0012297, 1.6648568, 0.0032900972, 0.082573918}},
		"iterated":     {gmm.Options{Weighting: gmm.Iterated}, reference{1.8246871, 1.0011871, 1.6659755, 0.0032138273, 0.072360639}},
		"CUE":          {gmm.Options{Weighting: gmm.ContinuouslyUpdated}, reference{1.8259554, 1.0011895, 1.6659749, 0.0032138479, 0.072360021}},
		"CUE Bartlett": {gmm.Options{Weighting: gmm.ContinuouslyUpdated, Covariance: bartlett}, reference{1.7917323, 1.0011803, 1.6795272, 0.0034181052, 0.090233801}},
	})
	both, err := gmm.EulerAssets(growth, [][]float64{stock, bond}, gmm.EulerOptions{Weighting: gmm.Iterated})
	testkit.NoError(t, err)
	reference{1.8758931, 0.9971798, 0.31839483, 0.00063460576, 9.5656919}.check(t, &both.Result, 1e-5)
}

// Hall's update of the Hansen-Singleton data. The values are from R's gmm 1.7
// with its optimiser tightened.
func TestHallMatchesR(t *testing.T) {
	data := testkit.Columns(t, testkit.Shared(t, "methods/fixtures/gmm_hall.csv"))
	checkBothWays(t, data["consrat"], data["ewr"], 2, map[string]eulerCase{
		"two-step":           {gmm.Options{}, reference{1.253713, 0.9916466, 2.215920, 0.004242700, 12.10938}},
		"uncentred":          {gmm.Options{Covariance: uncentred}, reference{1.327522, 0.9918404, 2.215213, 0.004239556, 11.80217}},
		"Bartlett":           {gmm.Options{Covariance: bartlett}, reference{0.305469, 0.9906812, 2.033446, 0.004405203, 12.32395}},
		"R's default":        {gmm.Options{Covariance: rDefault}, reference{1.248665, 0.9918447, 2.207203, 0.004518062, 13.50979}},
		"iterated":           {gmm.Options{Weighting: gmm.Iterated}, reference{1.344317, 0.9915662, 2.214588, 0.004236212, 12.11805}},
		"iterated uncentred": {gmm.Options{Weighting: gmm.Iterated, Covariance: uncentred}, reference{1.344317, 0.9915662, 2.214588, 0.004236212, 11.81027}},
		"CUE":                {gmm.Options{Weighting: gmm.ContinuouslyUpdated, Covariance: uncentred}, reference{0.484730, 0.9900726, 2.228803, 0.004289782, 11.71886}},
		"CUE Bartlett":       {gmm.Options{Weighting: gmm.ContinuouslyUpdated, Covariance: bartlett}, reference{-0.316310, 0.9889611, 2.041860, 0.004460989, 11.97469}},
	})
	first, err := gmm.Euler(data["consrat"], data["ewr"], gmm.EulerOptions{Lags: 2, Weighting: gmm.OneStep})
	testkit.NoError(t, err)
	testkit.Near(t, "gamma under the identity weight", first.Gamma, 4.144607, 1e-5)
}

func TestOneStepMatchesR(t *testing.T) {
	growth, stock, _ := economy(t)
	n := len(growth) - 1
	z := [][]float64{slices.Repeat([]float64{1}, n), growth[:n], stock[:n]}
	factor := dense.NewCholesky(3)
	factor.FactorGram(z)
	fit, err := gmm.Euler(growth, stock, gmm.EulerOptions{Weighting: gmm.OneStep, Weight: factor.Inverse().Slices()})
	testkit.NoError(t, err)
	// From testdata/reference.R, but for J: R's uses the given weight and is not
	// chi-squared, whereas Hansen's form is close to the efficient J.
	testkit.NearRel(t, "J", fit.J, 0.072360639, 1e-3)
	reference{1.824945, 1.0012612, 1.6664096, 0.0032264228, fit.J}.check(t, &fit.Result, 1e-5)
}

func TestWideRangeChangesNothing(t *testing.T) {
	growth, stock, _ := economy(t)
	bySeries, err := gmm.Euler(growth, stock, gmm.EulerOptions{})
	testkit.NoError(t, err)
	byRows, err := gmm.Euler(growth, stock, gmm.EulerOptions{MaxGamma: 400}) // too wide for the power series
	testkit.NoError(t, err)
	testkit.Near(t, "Gamma", byRows.Gamma, bySeries.Gamma, 1e-8)
}

func TestInstrumentsAreLaggedOnce(t *testing.T) {
	growth, stock, _ := economy(t)
	own, err := gmm.Euler(growth, stock, gmm.EulerOptions{NoLags: true, Instruments: [][]float64{growth, stock}, Weight: gmm.Identity(3)})
	testkit.NoError(t, err)
	testkit.Near(t, "Gamma", own.Gamma, 1.8352682, 1e-5)
}

func TestMeanReturnsAloneAreFittedExactly(t *testing.T) {
	growth, stock, bond := economy(t)
	fit, err := gmm.EulerAssets(growth, [][]float64{stock, bond}, gmm.EulerOptions{NoLags: true, MaxGamma: 500})
	testkit.NoError(t, err)
	testkit.Near(t, "largest pricing error", floats.Norm(fit.Moments, math.Inf(1)), 0, 1e-10)
	if fit.N != len(growth) || fit.DF != 0 || fit.PValue != 1 {
		t.Errorf("N, DF, PValue = %d, %d, %v", fit.N, fit.DF, fit.PValue)
	}
}

func TestBoundIsReported(t *testing.T) {
	growth, stock, _ := economy(t)
	for _, weighting := range []gmm.Weighting{gmm.TwoStep, gmm.Iterated, gmm.ContinuouslyUpdated} {
		fit, err := gmm.Euler(growth, stock, gmm.EulerOptions{MaxGamma: 1, Weighting: weighting})
		testkit.NoError(t, err)
		if fit.Gamma != 1 || !fit.AtBound || !strings.Contains(fit.Summary().Warnings[0], "gamma stopped at its bound") {
			t.Errorf("%v: Gamma %v, warnings %q", weighting, fit.Gamma, fit.Warnings)
		}
	}
}

func TestPoorFirstStepIsReported(t *testing.T) {
	growth, stock, bond := economy(t)
	weight := dense.New(8, 8).Slices()
	for i := range weight {
		weight[i][i] = 1
	}
	for phrase, opts := range map[string]gmm.EulerOptions{"third step": {Weight: weight}, "": {}} {
		fit, err := gmm.EulerAssets(growth, [][]float64{stock, bond}, opts)
		testkit.NoError(t, err)
		if got := strings.Join(fit.Warnings, ""); !strings.Contains(got, phrase) || (got == "") != (phrase == "") {
			t.Errorf("warnings %q, want %q", got, phrase)
		}
	}
}

func TestEulerNamesBadInput(t *testing.T) {
	growth, stock, _ := economy(t)
	mapped := func(x []float64, scale, shift float64) []float64 {
		x = floats.ScaleTo(make([]float64, len(x)), scale, x)
		floats.AddConst(shift, x)
		return x
	}
	with := func(x []float64, v float64) []float64 { return slices.Replace(slices.Clone(x), 7, 8, v) }
	for _, c := range []struct {
		phrase          string
		kind            error
		growth, returns []float64
		opts            gmm.EulerOptions
	}{
		{"too short", fault.ErrBadInput, nil, nil, gmm.EulerOptions{}},
		{"net rate", fault.ErrBadInput, mapped(growth, 1, -1), stock, gmm.EulerOptions{}},
		{"net rate", fault.ErrBadInput, growth, mapped(stock, 1, -0.8), gmm.EulerOptions{}},
		{"level", fault.ErrBadInput, mapped(growth, 100, 0), stock, gmm.EulerOptions{}},
		{"grossReturn[7] is NaN", fault.ErrBadInput, growth, with(stock, math.NaN()), gmm.EulerOptions{}},
		{"overflows", fault.ErrBadInput, with(growth, 1e-9), stock, gmm.EulerOptions{}},
		{"align", fault.ErrBadInput, growth, stock[1:], gmm.EulerOptions{}},
		{"Lags is -1", fault.ErrBadInput, growth, stock, gmm.EulerOptions{Lags: -1}},
		{"too few", fault.ErrBadInput, growth, stock, gmm.EulerOptions{Lags: 400}},
		{"Weighting is 9", fault.ErrBadInput, growth, stock, gmm.EulerOptions{Weighting: 9}},
		{"Kernel is 9", fault.ErrBadInput, growth, stock, gmm.EulerOptions{Covariance: gmm.Covariance{Kernel: 9}}},
		{"MaxGamma", fault.ErrBadInput, growth, stock, gmm.EulerOptions{MaxGamma: math.NaN()}},
		{"3 by 3", fault.ErrBadInput, growth, stock, gmm.EulerOptions{Weight: [][]float64{{1}}}},
		{"indefinite", fault.ErrBadInput, growth, stock, gmm.EulerOptions{Weight: [][]float64{{1, 0, 0}, {0, -1, 0}, {0, 0, 1}}}},
		{"constant", fault.ErrNotIdentified, mapped(growth, 0, 1.01), stock, gmm.EulerOptions{}},
		{"add instruments", fault.ErrNotIdentified, growth, stock, gmm.EulerOptions{NoLags: true}},
		{"singular", fault.ErrNotIdentified, growth, stock, gmm.EulerOptions{Instruments: [][]float64{stock}}},
	} {
		_, err := gmm.Euler(c.growth, c.returns, c.opts)
		testkit.Fails(t, err, c.kind, c.phrase)
	}
}

func TestEulerResultIsPlainData(t *testing.T) {
	growth, stock, _ := economy(t)
	fit, err := gmm.Euler(growth, stock, gmm.EulerOptions{Covariance: bartlett})
	testkit.NoError(t, err)
	want, err := fit.STest(truth)
	testkit.NoError(t, err)
	clear(growth)
	clear(stock)
	for format, back := range testkit.RoundTrips(t, fit) {
		got, err := back.STest(truth)
		testkit.NoError(t, err)
		if diff := cmp.Diff(want, got) + cmp.Diff(fit.Summary(), back.Summary()); diff != "" {
			t.Errorf("%s: %s", format, diff)
		}
	}
	wald, err := fit.Wald(hypothesis.Equal("gamma", 1))
	testkit.NoError(t, err)
	testkit.NearRel(t, "Wald", math.Sqrt(wald.Statistic), math.Abs(fit.Gamma-1)/fit.GammaStdErr, 1e-12)
}

func BenchmarkEuler(b *testing.B) {
	growth, stock, _ := economy(b)
	for name, opts := range map[string]gmm.EulerOptions{
		"two-step": {Lags: 2},
		"iterated": {Lags: 2, Weighting: gmm.Iterated},
		"CUE":      {Lags: 2, Weighting: gmm.ContinuouslyUpdated},
		"QS":       {Lags: 2, Covariance: rDefault},
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				_, err := gmm.Euler(growth, stock, opts)
				testkit.NoError(b, err)
			}
		})
	}
}
