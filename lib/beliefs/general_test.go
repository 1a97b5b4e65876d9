package beliefs_test

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distmv"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/beliefs"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/quadrature"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/process"
)

// known simulates two stocks of the given standard deviation, correlated 0.6. The
// believed mean of growth, the believed means of the stocks, and their believed
// variances exceed the true ones by the given sentiments.
func known(rows int, sd, growth float64, means [2]float64, variance float64) beliefs.Data {
	rng, data := process.Seeded(3), beliefs.Data{Assets: make([][]float64, 1)}
	bill := -math.Log(truth.Beta) + truth.Gamma*(0.002+growth) - truth.Gamma*truth.Gamma*0.004*0.004/2
	for range rows {
		first, second, mean := rng.NormFloat64(), rng.NormFloat64(), bill-(sd*sd+variance)/2
		data.Growth, data.Bill = append(data.Growth, math.Exp(0.002+0.004*rng.NormFloat64())), append(data.Bill, math.Exp(bill))
		data.Return = append(data.Return, math.Exp(mean-means[0]+sd*first))
		data.Assets[0] = append(data.Assets[0], math.Exp(mean-means[1]+sd*(0.6*first+0.8*second)))
	}
	return data
}

func supTest(t testing.TB, result *beliefs.Result, draws int) *beliefs.SupResult {
	t.Helper()
	verdict, err := result.SupTest(t.Context(), beliefs.TestOptions{Draws: draws})
	testkit.NoError(t, err)
	return verdict
}

func powerUtility(o beliefs.Outcome) float64 { return truth.Beta*o.Return/(o.Growth*o.Growth) - 1 }

func TestKnownSentimentsAreRecovered(t *testing.T) {
	const rows = 40_000
	data := known(rows, 0.03, 0.001, [2]float64{0.004, -0.002}, 0)
	for _, horizon := range []int{1, 5} {
		result, k := fit(t, data, beliefs.Options{System: beliefs.SystemCR, Prefs: truth, Horizon: horizon}), float64(horizon)
		for v, want := range []struct{ sentiment, sd float64 }{{0.004, 0.03}, {-0.002, 0.03}, {0.001, 0.004}} {
			got := result.Variables[v]
			testkit.Near(t, got.Name, stat.Mean(got.Sentiment, nil), k*want.sentiment, 4*k*want.sd/math.Sqrt(rows))
			testkit.NearRel(t, got.Name+", standard deviation", stat.Mean(got.StdDev, nil), want.sd*math.Sqrt(k), 0.03)
		}
	}
	for _, v := range fit(t, known(rows, 0.3, 0, [2]float64{}, 0.05), beliefs.Options{System: beliefs.SystemV, Prefs: truth}).Variables {
		testkit.Near(t, "variance of "+v.Name, stat.Mean(v.Sentiment, nil), 0.05, 4*2*0.3/math.Sqrt(rows))
	}
}

// Each row of the window is fitted again by QR, on the sums that were complete.
func TestLearningUsesOnlyThePast(t *testing.T) {
	data := economy(t)
	c, r, last := sample.Logs(data.Growth), sample.Logs(data.Return), len(data.Growth)-1
	const horizon = 3
	forecast := func(now, known int) float64 {
		var y []float64
		for s := 0; s+horizon <= known; s++ {
			y = append(y, floats.Sum(r[s+1:s+1+horizon]))
		}
		qr, _ := dense.NewQR([][]float64{slices.Repeat([]float64{1}, len(y)), c[:len(y)], r[:len(y)]})
		coef, _ := qr.Solve(y)
		return coef[0] + coef[1]*c[now] + coef[2]*r[now]
	}
	for _, learning := range []beliefs.Learning{beliefs.WholeSample, beliefs.LeastSquares, beliefs.BeforeWindow} {
		result := fit(t, data, beliefs.Options{Horizon: horizon, Learning: learning})
		first := last - horizon - result.Window + 1
		for row, s := range result.Stationary {
			known := map[beliefs.Learning]int{beliefs.WholeSample: last, beliefs.LeastSquares: first + row, beliefs.BeforeWindow: first}[learning]
			testkit.Near(t, learning.String(), s.MeanReturn, forecast(first+row, known), 1e-12)
		}
		testkit.Near(t, "last outcome", result.Actual[result.Window-1], floats.Sum(r[last-2:]), 1e-15)
		// Preferences are of one period, on all but the last two rows.
		short := beliefs.Data{Growth: data.Growth[:last-1], Return: data.Return[:last-1], Bill: data.Bill[:last-1]}
		testkit.NearRel(t, "γ", result.Prefs.Gamma, fit(t, short, beliefs.Options{}).Prefs.Gamma, 1e-8)
	}
}

func TestLeastDeviationsIgnoreHowFarAnOutlierIs(t *testing.T) {
	after := func(outlier float64, learning beliefs.Learning) float64 {
		data := economy(t)
		data.Return[len(data.Return)-2] = outlier // the last outcome that is learnt from
		return fit(t, data, beliefs.Options{Learning: learning}).Stationary[64].MeanReturn
	}
	// The outlier is also the forecast's regressor, so a fixed plane is linear in it.
	bend := func(l beliefs.Learning) float64 {
		return math.Abs(after(math.Exp(0.2), l) - 2*after(math.Exp(0.4), l) + after(math.Exp(0.6), l))
	}
	if robust, usual := bend(beliefs.LeastDeviations), bend(beliefs.LeastSquares); robust > 1e-9 || usual < 1e-5 {
		t.Errorf("the forecast bends by %g under least deviations, and by %g under least squares", robust, usual)
	}
}

func TestAModelRepeatsTheClosedForms(t *testing.T) {
	for _, system := range []beliefs.System{beliefs.SystemR, beliefs.SystemC, beliefs.SystemV, beliefs.SystemCR} {
		data := known(300, 0.3, 0.001, [2]float64{0.004, -0.002}, 0.02)
		want := fit(t, data, beliefs.Options{System: system, Prefs: truth})
		got := fit(t, data, beliefs.Options{System: system, Model: &beliefs.Model{Euler: powerUtility}})
		for v, variable := range want.Variables {
			testkit.Near(t, system.String(), floats.Distance(got.Variables[v].Sentiment, variable.Sentiment, math.Inf(1)), 0, 1e-6)
		}
	}
	want := fit(t, economy(t), beliefs.Options{})
	got := fit(t, economy(t), beliefs.Options{Model: &beliefs.Model{Family: func(z, s float64) float64 { return 7 + 3*(z+s) }}})
	testkit.Near(t, "normal family", floats.Distance(got.Belief, want.Belief, math.Inf(1)), 0, 1e-8)
	opts := beliefs.TestOptions{Draws: 19}
	testkit.NearRel(t, "its StdErr", test(t, got, opts).Empiricist.StdErr, test(t, want, opts).Empiricist.StdErr, 1e-5)
	testkit.NearRel(t, "its quadratic test", test(t, got, opts).Empiricist.Quadratic.Value, test(t, want, opts).Empiricist.Quadratic.Value, 1e-3)
	testkit.NearRel(t, "its sup test", supTest(t, got, 19).Critical, supTest(t, want, 19).Critical, 1e-5)
}

// A claim to (ln R - its forecast)² that costs v reveals a believed variance of v.
func TestAnOptionRevealsTheVariance(t *testing.T) {
	data, rng := economy(t), process.Seeded(1)
	data.Conditioning = make([][]float64, 1)
	for range data.Growth {
		data.Conditioning[0] = append(data.Conditioning[0], 0.002+0.001*rng.Float64())
	}
	swap := func(o beliefs.Outcome) float64 { return math.Pow(math.Log(o.Return), 2)/o.Conditioning[0] - 1 }
	scale := func(z, s float64) float64 { return z * math.Exp(s) }
	for _, opts := range []beliefs.Options{
		{System: beliefs.SystemV, Horizon: 2, Model: &beliefs.Model{Euler: swap}},
		{Horizon: 1, Model: &beliefs.Model{Euler: swap, Family: scale}},
	} {
		result := fit(t, data, opts)
		v, prices := result.Variables[0], data.Conditioning[0][len(data.Growth)-opts.Horizon-result.Window:]
		for row, mean := range v.Mean {
			testkit.NearRel(t, "believed mean square", mean*mean+v.StdDev[row]*v.StdDev[row], prices[row], 1e-6)
		}
		// The price is twice the variance of one period.
		if verdict := test(t, result, beliefs.TestOptions{Draws: 39}); !verdict.AboutVariance || verdict.PValue < 0.05 != (opts.Horizon == 1) {
			t.Errorf("horizon %d: AboutVariance %v, PValue %v", opts.Horizon, verdict.AboutVariance, verdict.PValue)
		}
	}
}

func TestSupIsOverTheRealLine(t *testing.T) {
	data := economy(t)
	result, returns := fit(t, data, beliefs.Options{}), sample.Sorted(sample.Logs(data.Return[1:]))
	v, largest := result.Variables[0], 0.0
	for _, y := range sample.Grid(-0.05, 0.05, 20_001) {
		gap := -stat.CDF(y, stat.Empirical, returns, nil)
		for row, mean := range v.Mean {
			gap += distuv.Normal{Mu: mean, Sigma: v.StdDev[row]}.CDF(y) / float64(result.Window)
		}
		largest = max(largest, math.Abs(gap))
	}
	testkit.Near(t, "Gap", supTest(t, result, 19).Gap, largest, 1e-4)
}

func TestSupSeesWhatTheMeanMisses(t *testing.T) {
	data := known(460, 0.03, 0, [2]float64{}, 0)
	data.Assets = nil
	crash := func(z float64) float64 { return z + 4*min(z+1.3, 0) }
	rng, shocks := process.Seeded(5), make([]float64, 460)
	for i := range shocks {
		shocks[i] = crash(rng.NormFloat64())
	}
	mean, sd := stat.MeanStdDev(shocks, nil)
	for i, shock := range shocks {
		data.Return[i] = data.Bill[i] * math.Exp(0.03*(shock-mean)/sd-0.03*0.03/2)
	}
	normal := fit(t, data, beliefs.Options{Prefs: truth})
	aware := fit(t, data, beliefs.Options{Prefs: truth, Model: &beliefs.Model{Family: func(z, s float64) float64 { return crash(z) + s }}})
	byMean, bySup, withFamily := test(t, normal, beliefs.TestOptions{Draws: 99}), supTest(t, normal, 99), supTest(t, aware, 99)
	if byMean.PValue < 0.5 || bySup.PValue > 0.02 || bySup.Gap < bySup.Critical || withFamily.PValue < 0.05 {
		t.Errorf("p-values: mean %v, sup %v, sup with the true family %v", byMean.PValue, bySup.PValue, withFamily.PValue)
	}
	testkit.RoundTrips(t, bySup)
	says(t, fit(t, data, beliefs.Options{Prefs: truth, Learning: beliefs.LeastDeviations}).Summary(), "learn medians")
}

// With a constant belief the score's error is that of K times a mean of one period.
func TestOverlapKeepsTheStandardError(t *testing.T) {
	const rows, horizon, samples = 600, 12, 40
	var variance float64
	for long := range slices.Chunk(known(rows*samples, 0.03, 0, [2]float64{}, 0).Return, rows) {
		data := known(rows, 0.03, 0, [2]float64{}, 0)
		data.Return, data.Assets, data.Bill, data.Beliefs = long, nil, nil, slices.Repeat([]float64{0.08}, rows)
		stdErr := test(t, fit(t, data, beliefs.Options{Horizon: horizon}), beliefs.TestOptions{Draws: 99, Block: 10}).Empiricist.StdErr
		variance += stdErr * stdErr / samples
	}
	// Plain blocks of 10 would give 0.82 of it.
	testkit.NearRel(t, "StdErr", math.Sqrt(variance), horizon*0.03/math.Sqrt(rows), 0.07)
}

// The densities are integrated over growth and both stocks.
func TestPriceOfRiskOfSeveralAssets(t *testing.T) {
	data := known(3000, 0.3, 0.001, [2]float64{0.02, -0.01}, 0)
	for _, system := range []beliefs.System{beliefs.SystemCR, beliefs.SystemV} {
		result := fit(t, data, beliefs.Options{System: system, Prefs: truth, ConstantVariance: true})
		logs := [][]float64{sample.Logs(data.Growth), sample.Logs(data.Return), sample.Logs(data.Assets[0])}
		qr, _ := dense.NewQR([][]float64{slices.Repeat([]float64{1}, result.N), logs[0][:result.N], logs[1][:result.N], logs[2][:result.N]})
		residuals := dense.New(3, result.N)
		for i, y := range logs {
			_, e := qr.Solve(y[1:])
			copy(residuals.Row(i), e)
		}
		s := dense.Gram(residuals).Scale(1 / float64(result.N))
		believed, shift := mat.NewSymDense(3, slices.Clone(s.Data)), make([]float64, 3)
		if system == beliefs.SystemCR {
			shift = []float64{result.Variables[2].Sentiment[0], result.Variables[0].Sentiment[0], result.Variables[1].Sentiment[0]}
		} else {
			explained := func(i, j int) float64 { return s.At(0, i) * s.At(0, j) / s.At(0, 0) }
			scale := 1.0
			for j := 1; j <= 2; j++ {
				believed.SetSym(j, j, s.At(j, j)+result.Variables[j-1].Sentiment[0])
				scale *= math.Sqrt((believed.At(j, j) - explained(j, j)) / (s.At(j, j) - explained(j, j)))
			}
			believed.SetSym(1, 2, explained(1, 2)+scale*(s.At(1, 2)-explained(1, 2)))
		}
		m, _ := distmv.NewNormal(make([]float64, 3), mat.NewSymDense(3, s.Data), rand.NewPCG(1, 1))
		q, _ := distmv.NewNormal(shift, believed, nil)
		var first, second float64
		rule := quadrature.Normal(24)
		for i := range 24 * 24 * 24 {
			a, b, c := i%24, i/24%24, i/24/24
			x := m.TransformNormal(nil, []float64{rule.Nodes[a], rule.Nodes[b], rule.Nodes[c]})
			weight, delta := rule.Weights[a]*rule.Weights[b]*rule.Weights[c], math.Exp(q.LogProb(x)-m.LogProb(x)-truth.Gamma*x[0])
			first, second = first+weight*delta, second+weight*delta*delta
		}
		testkit.NearRel(t, system.String(), result.PriceOfRisk().Total[0], math.Sqrt(second/(first*first)-1), 1e-5)
	}
}

func TestCoresAndEncodingChangeNoGeneralTest(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	result := fit(t, known(200, 0.03, 0, [2]float64{}, 0), beliefs.Options{System: beliefs.SystemCR, Prefs: truth, Horizon: 2, Learning: beliefs.LeastDeviations})
	opts := beliefs.TestOptions{Draws: 60}
	want, wantSup := test(t, result, opts), supTest(t, result, 19)
	runtime.GOMAXPROCS(3)
	for format, back := range testkit.RoundTrips(t, result) {
		if diff := cmp.Diff(want, test(t, back, opts)) + cmp.Diff(wantSup, supTest(t, back, 19)) + cmp.Diff(result.Figure(), back.Figure()); diff != "" || want.Failed > 0 {
			t.Errorf("%s: %d draws failed; %s", format, want.Failed, diff)
		}
	}
}

func TestTheGeneralMethodWarns(t *testing.T) {
	two := known(460, 0.03, 0, [2]float64{-0.002, 0.002}, 0.01)
	digital := func(o beliefs.Outcome) float64 { return math.Tanh(1000*(o.Return-1)) + 1e-3*(o.Return-1) }
	for phrase, opts := range map[string]beliefs.Options{
		"so much overlap":       {Horizon: 12, Prefs: truth},
		"few for a joint test":  {Horizon: 4, Prefs: truth},
		"cannot price 2 assets": {System: beliefs.SystemC, Prefs: truth},
		"barely identified":     {System: beliefs.SystemV, Prefs: truth},
		"left at a floor":       {System: beliefs.SystemV, Prefs: truth},
		"gross rates, not logs": {Model: &beliefs.Model{Euler: func(o beliefs.Outcome) float64 { return math.Exp(o.Return-2*o.Growth) - 1 }}},
		"finer rule":            {Model: &beliefs.Model{Euler: func(o beliefs.Outcome) float64 { return powerUtility(o) + 0.01*digital(o) + 0.005 }}},
	} {
		data := two
		if phrase == "finer rule" {
			data = known(6000, 0.03, 0, [2]float64{}, 0)
			opts.Window = 20
		}
		says(t, supTest(t, fit(t, data, opts), 19).Summary(), phrase)
	}
	says(t, supTest(t, fit(t, known(150, 0.03, 0, [2]float64{}, 0), beliefs.Options{Prefs: truth}), 19).Summary(), "only 149 rows")
	for row := range two.Bill {
		two.Bill[row] += 0.002*math.Sin(float64(row)/40) + 0.002*math.Sin(float64(row*row))
	}
	says(t, fit(t, two, beliefs.Options{System: beliefs.SystemCR, Prefs: truth}).Summary(), "real rate moves slowly")
	if warnings := supTest(t, fit(t, economy(t), beliefs.Options{Horizon: 3, Learning: beliefs.LeastDeviations}), 19).Warnings; len(warnings) > 0 {
		t.Errorf("needless warnings: %s", strings.Join(warnings, " "))
	}
}

func TestTheGeneralMethodRefuses(t *testing.T) {
	type options = beliefs.Options
	euler := func(f func(beliefs.Outcome) float64) *beliefs.Model { return &beliefs.Model{Euler: f} }
	family := func(f func(z, s float64) float64) *beliefs.Model { return &beliefs.Model{Family: f} }
	data := known(460, 0.03, 0, [2]float64{-0.005, 0}, 0)
	for kind, cases := range map[error]map[string]options{
		fault.ErrBadInput: {
			"Horizon is -1":    {Horizon: -1},
			"Horizon is 400":   {Horizon: 400},
			"Learning is 7":    {Learning: 7},
			"Window":           {Learning: beliefs.LeastSquares, Window: 445},
			"neither":          {Model: &beliefs.Model{}},
			"Prefs and Method": {Model: euler(powerUtility), Prefs: truth},
			"System has no":    {Model: family(math.Max), System: beliefs.SystemC},
			"increase with z":  {Model: family(func(z, s float64) float64 { return s - z })},
			"panicked":         {Model: euler(func(o beliefs.Outcome) float64 { return o.Conditioning[0] })},
			"must be finite":   {Model: euler(func(o beliefs.Outcome) float64 { return math.Log(o.Return - 1) })},
		},
		fault.ErrNotIdentified: {
			"give Prefs":     {System: beliefs.SystemCR},
			"cannot explain": {System: beliefs.SystemV, Prefs: truth},
			"does not move":  {Model: family(func(z, _ float64) float64 { return z }), Prefs: truth},
			"M·R - 1":        {Model: euler(func(o beliefs.Outcome) float64 { return powerUtility(o) + 1 })},
		},
	} {
		for phrase, opts := range cases {
			_, err := beliefs.Fit(data, opts)
			testkit.Fails(t, err, kind, phrase)
		}
	}
	data.Bill = nil
	_, err := beliefs.Fit(data, options{System: beliefs.SystemCR, Prefs: truth})
	testkit.Fails(t, err, fault.ErrNotIdentified, "one more than the Euler equations")

	result := fit(t, data, options{Model: euler(powerUtility)})
	says(t, result.PriceOfRisk().Summary(), "a Model has none")
	result.Model.Euler = nil // as encoding leaves it
	for _, back := range testkit.RoundTrips(t, result) {
		_, err = back.SupTest(t.Context(), beliefs.TestOptions{})
		testkit.Fails(t, err, fault.ErrBadInput, "call Fit again")
	}
}
