package npiv_test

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
	"github.com/pricingkernel/pricingkernel/lib/npiv"
	"github.com/pricingkernel/pricingkernel/lib/process"
)

// quick holds every method at its default, with few draws.
var quick = []npiv.Options{{}, {Method: npiv.Conjugate}, {Method: npiv.Independent, Draws: 100},
	{Method: npiv.TwoStep, Draws: 5}, {Method: npiv.Kernel}, {Method: npiv.Sieve}, {Method: npiv.Naive}}

func warns(r *npiv.Result, phrase string) bool {
	return strings.Contains(strings.Join(r.Summary().Warnings, " "), phrase)
}

func apply(x []float64, f func(float64) float64) []float64 {
	values := make([]float64, len(x))
	for i, v := range x {
		values[i] = f(v)
	}
	return values
}

func TestInstrumentsRemoveTheBias(t *testing.T) {
	data := simulate(3000, 0.2, 1)
	for _, opts := range quick {
		// The slope from −0.4 to 0.4 is zero, and Cov(u, z)/Var z is −0.206.
		result, want := fit(t, data, opts), 0.0
		if opts.Method == npiv.Naive {
			want = -0.206
		}
		testkit.Near(t, opts.Method.String(), (result.At(0.4)-result.At(-0.4))/0.8, want, 0.06)
		testkit.Near(t, opts.Method.String()+" at 0.4", result.At(0.4), 0.16+0.4*want, 0.04)
		testkit.Near(t, "residual", result.Residuals()[5], data.Y[5]-result.At(data.Z[0][5]), 1e-7)
		if len(result.Warnings) > 0 {
			t.Errorf("%v warns %q", opts.Method, result.Warnings)
		}
	}
}

func TestAnExogenousRegressorIsItsOwnInstrument(t *testing.T) {
	data, rng := simulate(1200, 0.25, 2), process.Seeded(3)
	x := apply(data.Y, func(float64) float64 { return rng.NormFloat64() })
	floats.Add(data.Y, apply(x, math.Sin))
	data.Z, data.W = append(data.Z, x), [][]float64{floats.AddTo(data.W[0], data.W[0], data.W[1]), x}
	alone := npiv.Data{Y: apply(x, func(v float64) float64 { return math.Sin(v) + 0.1*rng.NormFloat64() }), Z: [][]float64{x}, W: [][]float64{x}}
	for _, opts := range quick[:6] {
		result, tolerance := fit(t, data, opts), 0.08
		if opts.Method == npiv.Kernel {
			tolerance = 0.15 // it undoes a smoothing in x that the data never had
		}
		testkit.Near(t, opts.Method.String(), result.At(0.4, 0.7), 0.16+math.Sin(0.7), tolerance)
		testkit.Near(t, opts.Method.String()+" slope in x", result.Gradient(0, 0)[1], 1, 0.2)
		testkit.Near(t, opts.Method.String()+" alone", fit(t, alone, opts).At(0.7), math.Sin(0.7), 0.06)
	}
}

func TestRowOrderAndRepeatedInstrumentsChangeNothing(t *testing.T) {
	data := sample(t)
	data.Z[0] = apply(data.Z[0], func(z float64) float64 { return math.Round(20*z) / 20 })
	data.W[0] = apply(data.W[0], math.Round)
	order := process.Seeded(1).Perm(len(data.Y))
	shuffle := func(x []float64) (shuffled []float64) {
		for _, i := range order {
			shuffled = append(shuffled, x[i])
		}
		return shuffled
	}
	other := npiv.Data{Y: shuffle(data.Y), Z: [][]float64{shuffle(data.Z[0])}, W: [][]float64{shuffle(data.W[0]), shuffle(data.W[1])}}
	other.W = append(other.W, other.W[1], apply(other.W[0], func(w float64) float64 { return 3 - 2*w }))
	for _, opts := range quick {
		a, b := fit(t, data, opts), fit(t, other, opts)
		if !cmp.Equal(a.Figure(), b.Figure()) || !slices.Equal(shuffle(a.Fitted()), b.Fitted()) {
			t.Errorf("%v changed", opts.Method)
		}
	}
}

func TestDiscreteInstruments(t *testing.T) {
	data := simulate(1000, 0.3, 1)
	for values, level := range map[int]func(float64) float64{
		2: func(w float64) float64 { return math.Copysign(1, w) },
		5: func(w float64) float64 { return min(max(math.Round(w), -2), 2) },
	} {
		result := fit(t, npiv.Data{Y: data.Y, Z: data.Z, W: [][]float64{apply(data.W[0], level)}}, npiv.Options{})
		if result.Moments != values || !warns(result, "distinct values") {
			t.Errorf("%d values give %d moments and warn %q", values, result.Moments, result.Warnings)
		}
		testkit.Near(t, "φ(0.5)", result.At(0.5), 0.25, 3*result.StdErr(0.5))
	}
}

func TestWarnings(t *testing.T) {
	data := simulate(1000, 0.1, 1)
	wiggly := npiv.Data{Y: floats.AddTo(make([]float64, 1000), data.Y, apply(data.W[0], func(w float64) float64 { return math.Sin(15 * w) })), Z: data.W[:1], W: data.W[:1]}
	for phrase, result := range map[string]*npiv.Result{
		"instruments are weak":   fit(t, simulate(1000, 0.03, 1), npiv.Options{}),
		"shortest prior length":  fit(t, wiggly, npiv.Options{}),
		"tightest prior":         fit(t, npiv.Data{Y: simulate(1000, 0.1, 2).Y, Z: data.Z, W: data.W}, npiv.Options{}),
		"barely left its prior":  fit(t, data, npiv.Options{Method: npiv.Conjugate, Prior: near, Alpha: 100}),
		"have not converged":     fit(t, data, npiv.Options{Method: npiv.Independent, Draws: 3}),
		"counts that as noise":   fit(t, data, npiv.Options{Method: npiv.Independent, Prior: near, Alpha: 0.3}),
		"1 distinct instruments": fit(t, npiv.Data{Y: data.Y, Z: [][]float64{data.Z[0], data.W[1]}, W: data.W[:1]}, npiv.Options{MaxRank: 50}),
	} {
		if !warns(result, phrase) {
			t.Errorf("no warning of %q in %q", phrase, result.Warnings)
		}
	}
}

func TestErrors(t *testing.T) {
	d := sample(t)
	gap := slices.Clone(d.Y)
	gap[7] = math.NaN()
	for phrase, data := range map[string]npiv.Data{
		"columns in Z":            {},
		"columns in W":            {Y: d.Y, Z: d.Z},
		"Y is too short":          {Y: d.Y[:5], Z: d.Z, W: d.W},
		"Y[7] is NaN":             {Y: gap, Z: d.Z, W: d.W},
		"W[1][7] is NaN":          {Y: d.Y, Z: d.Z, W: [][]float64{d.W[0], gap}},
		"Z[0] has 199 rows":       {Y: d.Y, Z: [][]float64{d.Z[0][1:]}, W: d.W},
		"W[1] is constant":        {Y: d.Y, Z: d.Z, W: [][]float64{d.W[0], slices.Repeat([]float64{1}, 200)}},
		"Z[0] is of the order of": {Y: d.Y, Z: [][]float64{apply(d.Y, func(y float64) float64 { return 1e300 * y })}, W: d.W},
	} {
		_, err := npiv.Fit(data, npiv.Options{})
		testkit.Fails(t, err, fault.ErrBadInput, phrase)
	}
	for phrase, opts := range map[string]npiv.Options{
		"Method is -1":           {Method: -1},
		"Alpha has no meaning":   {Alpha: 0.3},
		"Lags has no meaning":    {Method: npiv.Kernel, Lags: 2},
		"Chains is 1":            {Method: npiv.Independent, Chains: 1},
		"Draws is 1000000000":    {Method: npiv.TwoStep, Draws: 1e9},
		"Prior.Shape is 7":       {Prior: bayes.Prior{Shape: 7}},
		"Bandwidth has 3 values": {Method: npiv.Kernel, Bandwidth: []float64{1, 1, 1}},
		"more than 100":          {Method: npiv.Sieve, Degree: 50},
		"semi-definite":          {Method: npiv.Conjugate, FirstStage: npiv.FirstStage{Mean: d.Z, Covariance: [][]float64{{-1}}}},
		"1 by 1":                 {Method: npiv.Conjugate, FirstStage: npiv.FirstStage{Mean: d.Z}},
		"SecondSample has 1":     {Method: npiv.TwoStep, SecondSample: npiv.Data{Z: d.Z}},
		"needs 3 finite values":  {Method: npiv.TwoStep, FirstStagePrior: npiv.NormalWishart{Rows: 1}},
	} {
		_, err := npiv.Fit(d, opts)
		testkit.Fails(t, err, fault.ErrBadInput, phrase)
	}
	_, err := npiv.Fit(npiv.Data{Y: d.Y, Z: [][]float64{d.Z[0], d.Z[0]}, W: d.W}, npiv.Options{})
	testkit.Fails(t, err, fault.ErrNotIdentified, "collinear")
	_, err = npiv.Fit(npiv.Data{Y: d.Y, Z: d.Z, W: d.W[:1]}, npiv.Options{Method: npiv.Sieve, InstrumentDegree: 2})
	testkit.Fails(t, err, fault.ErrNotIdentified, "3 of the sieve's 4")
}

func TestResultsSurviveEncoding(t *testing.T) {
	answers := func(r *npiv.Result) []any {
		band, err := r.UniformBand(0.9, []float64{-0.3, 0, 5})
		testkit.NoError(t, err)
		return []any{band, r.Gradient(0), r.Summary(), r.DrawsFigure(), r.Fitted(), r.Residuals(), r.Gibbs.Summary(), r.Gibbs.Figure()}
	}
	for _, opts := range quick {
		if opts.Method <= npiv.Kernel {
			opts.Prior.Mean = func(z ...float64) float64 { return math.Cos(z[0]) }
		}
		result := fit(t, sample(t), opts)
		want := answers(result)
		for format, copied := range testkit.RoundTrips(t, result) {
			if diff := cmp.Diff(want, answers(copied)); diff != "" {
				t.Errorf("%v through %s: %s", opts.Method, format, diff)
			}
		}
	}
}

// The fit in between would overwrite any scratch memory that the first result had kept.
func TestCoresChangeNoDigit(t *testing.T) {
	data, other := simulate(3000, 0.1, 1), simulate(3000, 0.1, 2)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, method := range []npiv.Method{npiv.Moments, npiv.Conjugate, npiv.Kernel, npiv.Sieve, npiv.Naive} {
		opts := npiv.Options{Method: method}
		runtime.GOMAXPROCS(1)
		one := fit(t, data, opts)
		fit(t, other, opts)
		runtime.GOMAXPROCS(4)
		if !cmp.Equal(one, fit(t, data, opts)) {
			t.Errorf("the %v depends on the number of cores, or on another fit", method)
		}
	}
}

func TestALargeSampleNeedsLittleMemory(t *testing.T) {
	data := simulate(100_000, 0.1, 1)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	result := fit(t, data, npiv.Options{})
	runtime.ReadMemStats(&after)
	if allocated := after.TotalAlloc - before.TotalAlloc; allocated > 400<<20 {
		t.Errorf("the fit allocated %d MB in all", allocated>>20)
	}
	testkit.Near(t, "φ(0.4)", result.At(0.4), 0.16, 0.015)
}

// Whatever the data and settings, a fit gives a named error or finite answers, and
// leaves its input alone.
func TestNoInputBreaksAFit(t *testing.T) {
	setting := rapid.SampledFrom([]float64{0, 0, 0, 1e-50, 1e-9, 0.3, 1e9, 1e50})
	shapes := []func(float64) float64{
		func(v float64) float64 { return v }, math.Round, func(v float64) float64 { return math.Copysign(1, v) },
		func(v float64) float64 { return 1 / (v * v * v) }, func(v float64) float64 { return 1e9 + v }, func(v float64) float64 { return 1e-40 * v },
	}
	testkit.Property(t, func(rt *rapid.T) {
		d := simulate(rapid.IntRange(20, 90).Draw(rt, "n"), 0.3, rapid.Uint64Range(1, 9).Draw(rt, "seed"))
		column := rapid.Custom(func(rt *rapid.T) []float64 {
			return apply([][]float64{d.Y, d.Z[0], d.W[0], d.W[1]}[rapid.IntRange(0, 3).Draw(rt, "column")], shapes[rapid.IntRange(0, len(shapes)-1).Draw(rt, "shape")])
		})
		data := npiv.Data{Y: column.Draw(rt, "y"), Z: rapid.SliceOfN(column, 1, 2).Draw(rt, "z"), W: rapid.SliceOfN(column, 1, 3).Draw(rt, "w")}
		opts := rapid.SampledFrom(quick).Draw(rt, "method")
		if h := setting.Draw(rt, "bandwidth"); h > 0 && (opts.Method == npiv.Kernel || opts.Method == npiv.Naive) {
			opts.Bandwidth = []float64{h}
		}
		if opts.Method <= npiv.Kernel {
			opts.Prior.Variance = setting.Draw(rt, "variance")
			if length := setting.Draw(rt, "length"); length > 0 {
				opts.Prior.Length = []float64{length}
			}
		}
		if opts.Method == npiv.Moments || opts.Method == npiv.Kernel {
			opts.Prior.Shape, opts.Noise = bayes.Shape(rapid.IntRange(0, 1).Draw(rt, "prior")), setting.Draw(rt, "noise")
		}
		if opts.Method == npiv.Moments || opts.Method > npiv.Kernel {
			opts.Lags = rapid.IntRange(0, 5).Draw(rt, "lags")
		} else {
			opts.Alpha = setting.Draw(rt, "alpha")
		}
		before := slices.Concat(data.Y, data.Z[0], data.W[0])
		result, err := npiv.Fit(data, opts)
		if !slices.Equal(before, slices.Concat(data.Y, data.Z[0], data.W[0])) {
			rt.Fatal("the input changed")
		}
		if err != nil {
			if !errors.Is(err, fault.ErrBadInput) && !errors.Is(err, fault.ErrNotIdentified) {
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
