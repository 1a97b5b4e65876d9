package npiv_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/bayes"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/hypothesis"
	"github.com/pricingkernel/pricingkernel/lib/npiv"
	"github.com/pricingkernel/pricingkernel/lib/process"
)

var linearCoef = []float64{0.5, -1}

// partlyLinear has a covariate that moves with Z and W, a dummy, and an error that is
// endogenous and heteroskedastic.
func partlyLinear(n int, seed uint64, phi func(float64) float64) npiv.Data {
	rng := process.Seeded(seed)
	var y, z, w, x, dummy []float64
	for i := range n {
		v := rng.NormFloat64()
		w, dummy = append(w, rng.NormFloat64()), append(dummy, float64(rng.IntN(2)))
		x = append(x, 2+0.5*w[i]+rng.NormFloat64())
		z = append(z, w[i]+0.5*(x[i]-2)+0.6*v)
		y = append(y, phi(z[i])+linearCoef[0]*x[i]+linearCoef[1]*dummy[i]+(0.4*v+0.3*rng.NormFloat64())*math.Exp(0.3*(x[i]-2)))
	}
	return npiv.Data{Y: y, Z: [][]float64{z}, W: [][]float64{w}, X: [][]float64{x, dummy}}
}

func TestCovariatesMatchTwoStageLeastSquares(t *testing.T) {
	const n = 1000
	data := partlyLinear(n, 1, func(z float64) float64 { return 2 * z })
	// The sieve's instrument is the normal score of W.
	sorted := slices.Sorted(slices.Values(data.W[0]))
	regressors, instruments := mat.NewDense(n, 4, nil), mat.NewDense(n, 4, nil)
	for i := range n {
		rank, _ := slices.BinarySearch(sorted, data.W[0][i])
		regressors.SetRow(i, []float64{data.X[0][i], data.X[1][i], data.Z[0][i], 1})
		instruments.SetRow(i, []float64{data.X[0][i], data.X[1][i], distuv.UnitNormal.Quantile(float64(rank+1) / (n + 1)), 1})
	}
	var cross, solver mat.Dense
	var b, fitted mat.VecDense
	cross.Mul(instruments.T(), regressors)
	testkit.NoError(t, solver.Solve(&cross, instruments.T()))
	b.MulVec(&solver, mat.NewVecDense(n, data.Y))
	fitted.MulVec(regressors, &b)
	errors := floats.SubTo(make([]float64, n), data.Y, fitted.RawVector().Data)

	sieve, usual := fit(t, data, npiv.Options{Method: npiv.Sieve, Degree: 1, InstrumentDegree: 1}), fit(t, data, npiv.Options{})
	for k := range 2 {
		stdErr := floats.Norm(floats.MulTo(make([]float64, n), solver.RawRowView(k), errors), 2)
		testkit.NearRel(t, "coefficient", sieve.Covariates.Coef[k], b.AtVec(k), 1e-9)
		testkit.NearRel(t, "standard error", sieve.Covariates.StdErr[k], stdErr, 1e-9)
		testkit.Near(t, "the default's coefficient", usual.Covariates.Coef[k], b.AtVec(k), stdErr)
		testkit.NearRel(t, "its standard error", usual.Covariates.StdErr[k], stdErr, 0.15)
	}
	testkit.NearRel(t, "curve at the means", sieve.At(1), floats.Dot(b.RawVector().Data, append(slices.Clone(sieve.Covariates.Means), 1, 1)), 1e-9)
	testkit.Near(t, "residual", sieve.Residuals()[7], errors[7], 1e-9)
}

func TestCovariatesHaveHonestErrors(t *testing.T) {
	const samples = 60
	var statistics []float64
	var covered float64
	for seed := range uint64(samples) {
		result := fit(t, partlyLinear(300, seed+1, math.Sin), npiv.Options{})
		c := result.Covariates
		statistics = append(statistics, (c.Coef[0]-linearCoef[0])/c.StdErr[0], (c.Coef[1]-linearCoef[1])/c.StdErr[1])
		band, err := result.Band(0.95, []float64{1})
		testkit.NoError(t, err)
		if truth := math.Sin(1) + floats.Dot(linearCoef, c.Means); band.Lower[0] < truth && truth < band.Upper[0] {
			covered++
		}
	}
	testkit.Near(t, "spread of t statistics", stat.StdDev(statistics, nil), 1, 0.2)
	testkit.Near(t, "coverage of the curve", covered/samples, 0.95, 0.08)
}

func TestCovariatesTakeAnyUnits(t *testing.T) {
	data := partlyLinear(200, 1, math.Sin)
	for _, opts := range []npiv.Options{{Lags: 2}, {Prior: bayes.Prior{Shape: bayes.Exponential}}, {Method: npiv.Sieve}} {
		want := fit(t, data, opts)
		for _, back := range testkit.RoundTrips(t, want) {
			test, err := back.Covariates.Wald(hypothesis.Equal("X[1]", 0))
			testkit.NoError(t, err)
			testkit.NearRel(t, "Wald", math.Sqrt(test.Statistic), -want.Covariates.Coef[1]/want.Covariates.StdErr[1], 1e-9)
		}
		if !strings.Contains(want.Summary().String(), "coefficient of X[1]") {
			t.Error("the summary leaves out a covariate")
		}
	}
	want := fit(t, data, npiv.Options{})
	testkit.Property(t, func(r *rapid.T) {
		unit, other := math.Pow(10, rapid.Float64Range(-8, 8).Draw(r, "digits")), data
		other.X = [][]float64{apply(data.X[0], func(x float64) float64 { return unit * (x + 100) }), data.X[1]}
		got := fit(t, other, npiv.Options{})
		testkit.NearRel(t, "coefficient", unit*got.Covariates.Coef[0], want.Covariates.Coef[0], 1e-6)
		testkit.NearRel(t, "standard error", unit*got.Covariates.StdErr[0], want.Covariates.StdErr[0], 1e-4)
		testkit.NearRel(t, "curve", got.At(0.5), want.At(0.5), 1e-6)
	})
}

func TestCovariatesAreChecked(t *testing.T) {
	data := partlyLinear(100, 1, math.Sin)
	for phrase, c := range map[string]struct {
		x      [][]float64
		method npiv.Method
		kind   error
	}{
		"takes no linear covariates": {data.X, npiv.Kernel, fault.ErrBadInput},
		"X[0] has 99 rows":           {[][]float64{data.X[0][1:]}, 0, fault.ErrBadInput},
		"one dummy of a full set":    {[][]float64{data.X[1], apply(data.X[1], func(d float64) float64 { return 1 - d })}, 0, fault.ErrNotIdentified},
		"X and Z are collinear":      {data.Z, 0, fault.ErrNotIdentified},
		"a variable that is not in":  {data.W, npiv.Sieve, fault.ErrNotIdentified},
	} {
		_, err := npiv.Fit(npiv.Data{Y: data.Y, Z: data.Z, W: data.W, X: c.x}, npiv.Options{Method: c.method})
		testkit.Fails(t, err, c.kind, phrase)
	}
	// An instrument that only repeats a covariate is weak, however well it predicts Z.
	data.W = [][]float64{floats.AddScaledTo(make([]float64, 100), data.X[0], 0.01, partlyLinear(100, 2, math.Sin).Y)}
	if !warns(fit(t, data, npiv.Options{}), "weak") {
		t.Error("no warning of weak instruments")
	}
}

func TestAFirstSampleNeedsNoRegressor(t *testing.T) {
	first, second := simulate(2000, 0.2, 1), simulate(1500, 0.2, 2)
	opts := npiv.Options{Method: npiv.TwoStep, SecondSample: second, Draws: 3, Prior: bayes.Prior{Length: []float64{1}}}
	with, data := fit(t, first, opts), npiv.Data{Y: first.Y, W: first.W}
	for _, without := range testkit.RoundTrips(t, fit(t, data, opts)) {
		for _, z := range []float64{-0.4, 0, 0.4} {
			testkit.Near(t, "as with Z", without.At(z), with.At(z), 1e-9)
			testkit.NearRel(t, "its doubt", without.StdErr(z), with.StdErr(z), 1e-6)
			testkit.Near(t, "truth", without.At(z), z*z, 3*without.StdErr(z))
		}
		testkit.NearRel(t, "reduced-form variance", stat.Variance(without.Residuals(), nil), without.Noise, 0.03)
		if len(without.Warnings) > 0 {
			t.Error(without.Warnings)
		}
	}
	_, err := npiv.Fit(data, npiv.Options{SecondSample: second})
	testkit.Fails(t, err, fault.ErrBadInput, "npiv.TwoStep")
	data.W = [][]float64{apply(first.W[0], func(w float64) float64 { return 100 * w }), first.W[1]}
	if !warns(fit(t, data, opts), "check the units") {
		t.Error("no warning of an instrument in other units")
	}
}

func TestWeakInstrumentsDrawNoBends(t *testing.T) {
	data := simulate(300, 0.01, 1)
	data.Y = simulate(300, 0.01, 2).Y
	if lines := fit(t, data, npiv.Options{}).Figure().Lines; len(lines) != 2 || slices.Min(lines[1].Y) != slices.Max(lines[1].Y) {
		t.Error("the figure lacks its flat line")
	}
}
