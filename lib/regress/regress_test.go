package regress_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/hypothesis"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/regress"
)

func sample(t testing.TB) ([]float64, [][]float64) {
	data := testkit.Columns(t, "testdata/sample.csv")
	return data["r"], [][]float64{data["x1"], data["x2"]}
}

func nearAll(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%s = %v, want %v", what, got, want)
	}
	for j := range want {
		testkit.NearRel(t, fmt.Sprintf("%s[%d]", what, j), got[j], want[j], tolerance)
	}
}

// The values in the next three tests are printed by testdata/reference.R
// (sandwich 3.0-2).
func TestStandardErrorsMatchR(t *testing.T) {
	y, x := sample(t)
	for _, c := range []struct {
		opts regress.Options
		want []float64
	}{
		{regress.Options{Errors: regress.Classical}, []float64{0.2273357307, 0.05832103084, 0.08818817767}},
		{regress.Options{Errors: regress.White}, []float64{0.2042989796, 0.0509692064, 0.1121442855}},
		{regress.Options{Errors: regress.White, SmallSample: true}, []float64{0.205587945, 0.05129078187, 0.1128518275}},
		{regress.Options{Lags: 4}, []float64{0.2391992638, 0.06451153326, 0.126155871}},
		{regress.Options{}, []float64{0.2412524262, 0.06584244792, 0.1280841916}},
		{regress.Options{Errors: regress.QuadraticSpectral}, []float64{0.2472282461, 0.06705017969, 0.1281427106}},
		{regress.Options{Rule: regress.AndrewsRule}, []float64{0.2400603872, 0.06507166351, 0.1269661908}},
		{regress.Options{Errors: regress.QuadraticSpectral, Rule: regress.NeweyWestRule}, []float64{0.2476124066, 0.0675211097, 0.1288275969}},
		{regress.Options{OwnUnits: true}, []float64{0.2328118265, 0.06041069807, 0.1210458753}},
		{regress.Options{Prewhiten: true, OwnUnits: true}, []float64{0.252347195, 0.06726622416, 0.1289488016}},
		{regress.Options{Errors: regress.QuadraticSpectral, OwnUnits: true}, []float64{0.2476693602, 0.06764059939, 0.129005791}},
		{regress.Options{Errors: regress.QuadraticSpectral, Prewhiten: true, SmallSample: true, OwnUnits: true}, []float64{0.2560971883, 0.06761944693, 0.1327348843}},
		{regress.Options{Errors: regress.QuadraticSpectral, Bandwidth: 3.5}, []float64{0.2444532667, 0.06500606965, 0.125995149}},
		{regress.Options{Errors: regress.HansenHodrick, Lags: 3}, []float64{0.2525924595, 0.07002041006, 0.1286910916}},
		{regress.Options{NoIntercept: true, OwnUnits: true}, []float64{0.02971868184, 0.1220072203}},
	} {
		fit, err := regress.Fit(y, x, c.opts)
		testkit.NoError(t, err)
		nearAll(t, fit.Method, fit.StdErr, c.want, 1e-8)
	}
	mean, err := regress.Fit(y, nil, regress.Options{})
	testkit.NoError(t, err)
	nearAll(t, "mean", mean.StdErr, []float64{0.1203327387}, 1e-8)
}

func TestFitMatchesR(t *testing.T) {
	y, x := sample(t)
	fit, err := regress.Fit(y, x, regress.Options{Errors: regress.Classical})
	testkit.NoError(t, err)
	nearAll(t, "Coef", fit.Coef, []float64{0.1127579493, 0.101412926, -0.2203851767}, 1e-8)
	nearAll(t, "PValue", fit.PValue, []float64{0.6203558417, 0.08335544641, 0.01313127054}, 1e-8)
	nearAll(t, "R2", []float64{fit.R2, fit.AdjustedR2}, []float64{0.04004750765, 0.03194664274}, 1e-8)
	intervals, err := fit.Intervals(0.9)
	testkit.NoError(t, err)
	nearAll(t, "Intervals", append(intervals.Lower, intervals.Upper...), []float64{-0.2626434503, 0.005106918355, -0.3660110545, 0.488159349, 0.1977189336, -0.07475929892}, 1e-8)

	fit, err = regress.Fit(y, x, regress.Options{NoIntercept: true})
	testkit.NoError(t, err)
	nearAll(t, "R2 about zero", []float64{fit.R2, fit.AdjustedR2}, []float64{0.05791601312, 0.04999934096}, 1e-8)

	fit, err = regress.Fit(y, x, regress.Options{Errors: regress.White})
	testkit.NoError(t, err)
	test, err := fit.Wald(hypothesis.Equal("x0", 0.2), hypothesis.Equal("x1", 0))
	testkit.NoError(t, err)
	testkit.NearRel(t, "Wald", test.Statistic, 8.076328492, 1e-8)
}

func TestLongHorizonMatchesR(t *testing.T) {
	r, x := sample(t)
	fit, err := regress.LongHorizon(r, x, 6, regress.Options{})
	testkit.NoError(t, err)
	nearAll(t, "Coef", fit.Coef, []float64{-0.370559545, 0.2542458961, 0.06037130252}, 1e-8)
	nearAll(t, "Hodrick 1B", fit.StdErr, []float64{1.300836944, 0.3085664977, 0.2954314155}, 1e-8)
	fit, err = regress.LongHorizon(r, x, 6, regress.Options{Errors: regress.HansenHodrick})
	testkit.NoError(t, err)
	nearAll(t, "Hansen-Hodrick", fit.StdErr, []float64{1.024792911, 0.2445249967, 0.3709018865}, 1e-8)
	if fit.Lags != 5 || fit.N != 234 {
		t.Errorf("Lags, N = %d, %d, want 5, 234", fit.Lags, fit.N)
	}
}

// Stock and Watson's monthly returns on the dividend yield. The values are from
// R's sandwich, and for Hodrick 1B from an independent NumPy computation.
func TestStockReturnsMatchR(t *testing.T) {
	data := testkit.Columns(t, testkit.Shared(t, "methods/fixtures/hac_stocks.csv"))
	for _, c := range []struct {
		opts      regress.Options
		bandwidth float64
		want      []float64
	}{
		{regress.Options{Errors: regress.NeweyWest, Lags: 12}, 13, []float64{18.24866, 0.05370765}},
		{regress.Options{Errors: regress.NeweyWest, Lags: 12, SmallSample: true}, 13, []float64{18.27012, 0.05377080}},
		{regress.Options{Errors: regress.NeweyWest}, 22, []float64{18.37307, 0.05478629}},
		{regress.Options{Errors: regress.NeweyWest, Prewhiten: true}, 6, []float64{26.10059, 0.07560525}},
		{regress.Options{Errors: regress.QuadraticSpectral}, 52.16680, []float64{17.18663, 0.05358234}},
		{regress.Options{Errors: regress.QuadraticSpectral, Prewhiten: true}, 3.181044, []float64{29.51751, 0.08570247}},
		{regress.Options{Errors: regress.HansenHodrick}, 11, []float64{21.19448, 0.06272017}},
		{regress.Options{}, 0, []float64{25.15397, 0.07433914}},
	} {
		fit, err := regress.LongHorizon(data["returns"], [][]float64{data["dividend"]}, 12, c.opts)
		testkit.NoError(t, err)
		nearAll(t, "Coef", fit.Coef, []float64{47.93166, 0.1269148}, 1e-6)
		nearAll(t, fit.Method, fit.StdErr, c.want, 1e-6)
		testkit.NearRel(t, "Bandwidth", fit.Bandwidth, c.bandwidth, 1e-6)
	}
}

func TestHansenHodrickAtHorizonOneIsWhite(t *testing.T) {
	r, x := sample(t)
	long, err := regress.LongHorizon(r, x, 1, regress.Options{Errors: regress.HansenHodrick})
	testkit.NoError(t, err)
	last := len(r) - 1
	white, err := regress.Fit(r[1:], [][]float64{x[0][:last], x[1][:last]}, regress.Options{Errors: regress.White})
	testkit.NoError(t, err)
	nearAll(t, "StdErr", long.StdErr, white.StdErr, 1e-12)
}

// Returns that nothing predicts, on a persistent regressor. An independent NumPy
// simulation rejected 4.9% and 14.3% of the time.
func TestHodrickKeepsItsSize(t *testing.T) {
	const samples = 2000
	var hodrick, neweyWest float64
	rng := process.Seeded(1)
	for range samples {
		r, err := process.AR1{Sigma: 1}.Simulate(rng, 460)
		testkit.NoError(t, err)
		x, err := process.AR1{Rho: 0.98, Sigma: 1}.Simulate(rng, 460)
		testkit.NoError(t, err)
		for rate, opts := range map[*float64]regress.Options{&hodrick: {}, &neweyWest: {Errors: regress.NeweyWest, Lags: 12}} {
			fit, err := regress.LongHorizon(r, [][]float64{x}, 12, opts)
			testkit.NoError(t, err)
			if fit.PValue[1] < 0.05 {
				*rate += 100.0 / samples
			}
		}
	}
	testkit.Near(t, "Hodrick 1B", hodrick, 4.9, 2)
	testkit.Near(t, "Newey-West", neweyWest, 14.3, 3.3) // three standard errors of the gap
}

func TestDistantRegressorKeepsItsDigits(t *testing.T) {
	y, x := sample(t)
	near, err := regress.Fit(y, x, regress.Options{Lags: 4})
	testkit.NoError(t, err)
	floats.AddConst(1e7, x[0])
	far, err := regress.Fit(y, x, regress.Options{Lags: 4})
	testkit.NoError(t, err)
	nearAll(t, "StdErr", far.StdErr[1:], near.StdErr[1:], 1e-7)
}

func TestBadInputIsNamed(t *testing.T) {
	y, x := sample(t)
	with := func(v float64) []float64 { return append([]float64{v}, y[1:]...) }
	for phrase, c := range map[string]struct {
		y    []float64
		x    [][]float64
		opts regress.Options
	}{
		"too short":        {},
		"y[0] is NaN":      {y: with(math.NaN())},
		"rescale":          {y: y, x: [][]float64{with(1e300)}},
		"x[0] has 3":       {y: y, x: [][]float64{y[:3]}},
		"not a row":        {y: y, x: slices.Repeat([][]float64{{1, 2}}, len(y))},
		"constant":         {y: make([]float64, 9)},
		"Lags is -1":       {y: y, opts: regress.Options{Lags: -1}},
		"Errors is 99":     {y: y, opts: regress.Options{Errors: 99}},
		"call LongHorizon": {y: y, opts: regress.Options{Errors: regress.Hodrick1B}},
		"need Lags":        {y: y, opts: regress.Options{Errors: regress.HansenHodrick}},
		"no effect":        {y: y, opts: regress.Options{Errors: regress.White, Lags: 2}},
		"set Bandwidth":    {y: y, opts: regress.Options{Errors: regress.QuadraticSpectral, Lags: 2}},
		"twice":            {y: y, x: x, opts: regress.Options{Names: []string{"a", "a"}}},
		"nothing":          {y: y, opts: regress.Options{NoIntercept: true}},
	} {
		_, err := regress.Fit(c.y, c.x, c.opts)
		testkit.Fails(t, err, fault.ErrBadInput, phrase)
	}
	_, err := regress.LongHorizon(y, x, 0, regress.Options{})
	testkit.Fails(t, err, fault.ErrBadInput, "horizon is 0")
	_, err = regress.Fit(y, [][]float64{x[0], x[1], x[0]}, regress.Options{})
	testkit.Fails(t, err, fault.ErrNotIdentified, "x2")
	_, err = regress.Fit([]float64{1, -1, 1, -1, 1, -1}, nil, regress.Options{Errors: regress.HansenHodrick, Lags: 1})
	testkit.Fails(t, err, fault.ErrNotIdentified, "negative")
}

func TestDoubtsAreWarnings(t *testing.T) {
	r, x := sample(t)
	for phrase, opts := range map[string]regress.Options{
		"ignore it":     {Errors: regress.White},
		"stop at lag 2": {Errors: regress.NeweyWest, Lags: 2},
		"quarter":       {Errors: regress.NeweyWest, Lags: 100},
	} {
		fit, err := regress.LongHorizon(r, x, 12, opts)
		testkit.NoError(t, err)
		if got := strings.Join(fit.Summary().Warnings, " "); !strings.Contains(got, phrase) {
			t.Errorf("warnings %q lack %q", got, phrase)
		}
	}
	exact, err := regress.Fit(x[0], x[:1], regress.Options{})
	testkit.NoError(t, err)
	if !strings.Contains(exact.Warnings[0], "exact") {
		t.Errorf("warnings %q do not mention the exact fit", exact.Warnings)
	}
	testkit.RoundTrips(t, exact) // JSON refuses NaN
}

func TestResultIsPlainData(t *testing.T) {
	r, x := sample(t)
	fit, err := regress.LongHorizon(r, x, 4, regress.Options{Errors: regress.NeweyWest, Prewhiten: true})
	testkit.NoError(t, err)
	for format, back := range testkit.RoundTrips(t, fit) {
		if diff := cmp.Diff(fit.CoefTable(), back.CoefTable()) + cmp.Diff(fit.Figure(), back.Figure()); diff != "" {
			t.Errorf("%s: %s", format, diff)
		}
	}
	freshR, freshX := sample(t)
	if !cmp.Equal(r, freshR) || !cmp.Equal(x, freshX) {
		t.Error("the inputs were modified")
	}
}

func ExampleFit() {
	y := []float64{1.1, 2.9, 5.2, 6.8, 9.1, 11.0}
	x := []float64{0, 1, 2, 3, 4, 5}
	fit, err := regress.Fit(y, [][]float64{x}, regress.Options{Errors: regress.White})
	if err != nil {
		panic(err)
	}
	fmt.Printf("slope %.3f, R² %.3f\n", fit.Coef[1], fit.R2)
	// Output: slope 1.991, R² 0.998
}

func ExampleLongHorizon() {
	var yield, returns []float64
	for t := range 120 {
		yield = append(yield, math.Sin(float64(t)/10))
		returns = append(returns, 0.1*math.Sin(float64(t-1)/10)+0.2*math.Cos(float64(t*t)))
	}
	fit, err := regress.LongHorizon(returns, [][]float64{yield}, 4, regress.Options{Names: []string{"yield"}})
	if err != nil {
		panic(err)
	}
	fmt.Println(fit.N, "rows,", fit.Method, "errors, predictable:", fit.PValue[1] < 0.05)
	// Output: 116 rows, Hodrick 1B errors, predictable: true
}
