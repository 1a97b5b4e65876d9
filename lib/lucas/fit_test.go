package lucas_test

import (
	"encoding/json"
	"errors"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/bayes"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/lucas"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

var methods = []lucas.Method{lucas.Moments, lucas.Classical, lucas.Tikhonov, lucas.Hilbert, lucas.GPrior, lucas.Student}

func warns(r *lucas.Result, phrase string) bool {
	return strings.Contains(strings.Join(r.Summary().Warnings, " "), phrase)
}

func TestEveryMethodFindsTheTruthWithoutSettings(t *testing.T) {
	for _, c := range []struct {
		law   process.AR1
		prefs utility.CRRA
		form  lucas.Form
	}{{logOutput, prefs, lucas.Price}, {logGrowth, growthPrefs, lucas.PriceDividend}} {
		truth, err := lucas.Exact(c.law, c.prefs, c.form)
		testkit.NoError(t, err)
		states := simulate(t, c.law, 4000, 1)
		for _, method := range methods {
			result := fit(t, states, c.prefs, lucas.Options{Method: method, Form: c.form})
			for _, y := range []float64{0.99, 1.04} {
				testkit.NearRel(t, method.String(), result.At(y), truth.At(y), 0.06)
			}
			testkit.NearRel(t, method.String()+" slope", (result.At(1.05)-result.At(0.98))/0.07, truth.Derivative(1.015), 0.3)
			testkit.Near(t, "radius", result.Radius, truth.Radius, 0.005)
			testkit.NearRel(t, method.String()+" fitted", result.Fitted()[17], result.At(states[17]), 1e-7)
		}
	}
}

func TestLogUtilityHasNoNoise(t *testing.T) {
	log := utility.CRRA{Beta: 0.95, Gamma: 1}
	for _, method := range methods {
		ratio := fit(t, simulate(t, logGrowth, 300, 1), log, lucas.Options{Method: method, Form: lucas.PriceDividend})
		price := fit(t, sample(t), log, lucas.Options{Method: method})
		tolerance := 1e-4
		if method > lucas.Classical {
			tolerance = 0.01
		}
		testkit.NearRel(t, method.String()+" ratio", ratio.At(1.01), 19, tolerance)
		testkit.NearRel(t, method.String()+" price", price.At(1.1), 19*1.1, tolerance)
		testkit.Near(t, method.String()+" sd", ratio.StdErr(1.01), 0, 0.1)
	}
}

func TestWarnings(t *testing.T) {
	for _, method := range []lucas.Method{lucas.Tikhonov, lucas.Hilbert, lucas.Student, lucas.GPrior} {
		opts := lucas.Options{Method: method, Prior: rough, Alpha: 0.3, Bandwidth: bandwidth}
		if method == lucas.GPrior {
			opts.Prior = bayes.Prior{Mean: linear}
		}
		if result := fit(t, sample(t), prefs, opts); !warns(result, "barely left its prior") {
			t.Errorf("%v at the paper's α warns only %q", method, result.Warnings)
		}
	}
	if result := fit(t, sample(t), prefs, references[2].opts); warns(result, "barely") || !warns(result, "from the classical solution") {
		t.Errorf("a posterior that moved but is far off warns %q", result.Warnings)
	}
	if result := fit(t, sample(t), prefs, lucas.Options{}); len(result.Warnings) > 0 {
		t.Errorf("the default warns %q", result.Warnings)
	}
	growth := simulate(t, logGrowth, 200, 1)
	if result := fit(t, floats.CumProd(growth, growth), prefs, lucas.Options{}); !warns(result, "may not be stationary") {
		t.Errorf("trending levels warn only %q", result.Warnings)
	}
	if result := fit(t, sample(t), prefs, lucas.Options{Method: lucas.Classical, MaxRank: 8}); !warns(result, "Raise MaxRank") {
		t.Errorf("a low rank warns only %q", result.Warnings)
	}
	step := bayes.Prior{Mean: func(x ...float64) float64 { return 32 + math.Sin(5000*x[0]) }}
	if result := fit(t, sample(t), prefs, lucas.Options{Prior: step}); !warns(result, "stored as a table") {
		t.Errorf("a wild prior mean warns only %q", result.Warnings)
	}
}

func TestLagsWidenBandsWhenTheStateIsNotMarkov(t *testing.T) {
	growth := simulate(t, process.AR1{Mean: 0.02, Rho: 0.9, Sigma: 0.005}, 2000, 1)
	floats.Mul(growth, simulate(t, process.AR1{Sigma: 0.02}, 2000, 2))
	for _, method := range methods[:2] {
		plain := fit(t, growth, growthPrefs, lucas.Options{Method: method, Form: lucas.PriceDividend})
		lagged := fit(t, growth, growthPrefs, lucas.Options{Method: method, Form: lucas.PriceDividend, Lags: 40})
		if !warns(plain, "serially correlated") || len(lagged.Warnings) > 0 || lagged.StdErr(1.02) < 1.4*plain.StdErr(1.02) {
			t.Errorf("%v: standard errors %.3f and %.3f, warnings %q and %q", method, plain.StdErr(1.02), lagged.StdErr(1.02), plain.Warnings, lagged.Warnings)
		}
	}
}

func TestErrors(t *testing.T) {
	levels, growth := sample(t), simulate(t, logGrowth, 500, 1)
	with := func(row int, v float64) []float64 {
		changed := slices.Clone(levels)
		changed[row] = v
		return changed
	}
	for phrase, states := range map[string][]float64{
		"too short": nil, "states[3] is NaN": with(3, math.NaN()), "states[5] is -1": with(5, -1),
		"rescale": with(0, 1e300), "constant": slices.Repeat([]float64{1}, 50),
	} {
		_, err := lucas.Fit(states, prefs, lucas.Options{})
		testkit.Fails(t, err, fault.ErrBadInput, phrase)
	}
	for phrase, opts := range map[string]lucas.Options{
		"Method is 9":              {Method: 9},
		"Form is 2":                {Form: 2},
		"Alpha is -1":              {Alpha: -1},
		"Bandwidth has no meaning": {Bandwidth: bandwidth},
		"Bandwidth[0] is 0":        {Method: lucas.Classical, Bandwidth: []float64{0}},
		"whole number":             {Method: lucas.Hilbert, Order: 1.5},
		"covariance has no":        {Method: lucas.GPrior, Prior: rough},
		"Lags is 1000":             {Lags: 1000},
		"must exceed 2":            {Method: lucas.Student, Eigenvalues: 2},
		"rounding error":           {Method: lucas.Student, Eigenvalues: 500},
		"Prior.Mean is NaN":        {Prior: bayes.Prior{Mean: func(x ...float64) float64 { return math.Log(x[0] - 1) }}},
	} {
		_, err := lucas.Fit(levels, prefs, opts)
		testkit.Fails(t, err, fault.ErrBadInput, phrase)
	}
	_, err := lucas.FitStates([][]float64{levels, levels[1:]}, prefs, lucas.Options{})
	testkit.Fails(t, err, fault.ErrBadInput, "states[1] has 200 rows")
	_, err = lucas.Fit(floats.ScaleTo(make([]float64, len(levels)), 100, levels), prefs, lucas.Options{Form: lucas.PriceDividend})
	testkit.Fails(t, err, fault.ErrBadInput, "gross growth")

	_, err = lucas.Fit(levels, utility.CRRA{Beta: 1}, lucas.Options{})
	testkit.Fails(t, err, fault.ErrNoFinitePrice, "Beta")
	patient := utility.CRRA{Beta: 0.999, Gamma: 0.2}
	for _, method := range methods {
		_, err = lucas.Fit(growth, patient, lucas.Options{Method: method, Form: lucas.PriceDividend})
		testkit.Fails(t, err, fault.ErrNoFinitePrice, "spectral radius")
	}
	_, err = lucas.Exact(logGrowth, patient, lucas.PriceDividend)
	testkit.Fails(t, err, fault.ErrNoFinitePrice, "spectral radius")
}

func answers(t *testing.T, r *lucas.Result) []any {
	band, err := r.UniformBand(0.9, []float64{0.8, 1, 5})
	testkit.NoError(t, err)
	return []any{band, r.Gradient(1), r.Summary(), r.Figure(), r.DrawsFigure(), r.Fitted(), r.Residuals()}
}

func TestResultsSurviveEncoding(t *testing.T) {
	for _, c := range references {
		result := fit(t, sample(t), prefs, c.opts)
		want := answers(t, result)
		for format, copied := range testkit.RoundTrips(t, result) {
			if diff := cmp.Diff(want, answers(t, copied)); diff != "" {
				t.Errorf("%s through %s: %s", c.name, format, diff)
			}
		}
	}
	op, err := lucas.EstimateOperator([][]float64{sample(t)}, prefs, lucas.Options{})
	testkit.NoError(t, err)
	for format, copied := range testkit.RoundTrips(t, op) {
		if !cmp.Equal(op, copied) {
			t.Errorf("the operator changed through %s", format)
		}
	}
}

// The fit in between would overwrite any scratch memory that the first result had kept.
func TestCoresChangeNoDigit(t *testing.T) {
	levels, others := simulate(t, logOutput, 20_000, 1), simulate(t, logOutput, 20_000, 2)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, opts := range []lucas.Options{
		{Lags: 3}, {Method: lucas.Classical}, {Method: lucas.GPrior, Bandwidth: bandwidth}, {Method: lucas.Tikhonov, Prior: rough, Bandwidth: bandwidth},
	} {
		runtime.GOMAXPROCS(1)
		one := fit(t, levels, prefs, opts)
		fit(t, others, prefs, opts)
		runtime.GOMAXPROCS(4)
		if !cmp.Equal(one, fit(t, levels, prefs, opts)) {
			t.Errorf("the %v depends on the number of cores, or on another fit", one.Method)
		}
	}
}

// Whatever the data and settings, a fit gives a named error or finite answers, and
// leaves its input alone.
func TestNoInputBreaksAFit(t *testing.T) {
	setting := rapid.SampledFrom([]float64{0, 0, 0, 1e-50, 1e-9, 0.3, 1e9, 1e50})
	testkit.Property(t, func(rt *rapid.T) {
		law := process.AR1{Rho: rapid.Float64Range(-0.99, 0.99).Draw(rt, "rho"), Sigma: rapid.SampledFrom([]float64{1e-9, 0.01, 0.1, 5}).Draw(rt, "sigma")}
		states := make([][]float64, rapid.IntRange(1, 2).Draw(rt, "variables"))
		periods, rounded := rapid.IntRange(19, 70).Draw(rt, "periods"), rapid.Bool().Draw(rt, "rounded")
		for k := range states {
			states[k] = simulate(t, law, periods, rapid.Uint64Range(1, 3).Draw(rt, "seed"))
			for i, y := range states[k] {
				if rounded {
					states[k][i] = math.Ceil(5*y) / 5
				}
			}
		}
		opts := lucas.Options{Method: rapid.SampledFrom(methods).Draw(rt, "method"), Form: lucas.Form(rapid.IntRange(0, 1).Draw(rt, "form"))}
		if h := setting.Draw(rt, "bandwidth"); h > 0 && opts.Method != lucas.Moments {
			opts.Bandwidth = []float64{h}
		}
		if opts.Method > lucas.Classical {
			opts.Alpha = setting.Draw(rt, "alpha")
		}
		if opts.Method != lucas.Classical && opts.Method != lucas.GPrior {
			opts.Prior = bayes.Prior{Shape: bayes.Shape(rapid.IntRange(0, 1).Draw(rt, "shape")), Variance: setting.Draw(rt, "variance")}
			if length := setting.Draw(rt, "length"); length > 0 {
				opts.Prior.Length = []float64{length}
			}
		}
		before := slices.Clone(states[0])
		result, err := lucas.FitStates(states, utility.CRRA{Beta: 0.9, Gamma: rapid.SampledFrom([]float64{0, 1, 3, 60}).Draw(rt, "gamma")}, opts)
		if !slices.Equal(before, states[0]) {
			rt.Fatal("the input changed")
		}
		if err != nil {
			if !errors.Is(err, fault.ErrBadInput) && !errors.Is(err, fault.ErrNoFinitePrice) && !errors.Is(err, fault.ErrNotIdentified) {
				rt.Fatalf("unnamed error %v", err)
			}
			return
		}
		if _, err := json.Marshal(result); err != nil { // it refuses NaN and infinities
			rt.Fatal(err)
		}
		box := result.Range()
		if sum := result.At(box.Lo...) + result.StdErr(box.Hi...) + result.Derivative(box.Hi...); math.IsNaN(sum) || math.IsInf(sum, 0) {
			rt.Fatalf("the answers sum to %v", sum)
		}
		result.DrawsFigure()
	})
}
