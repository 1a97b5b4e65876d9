package lucas_test

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/bayes"
	"github.com/pricingkernel/pricingkernel/lib/economy"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/internal/quadrature"
	"github.com/pricingkernel/pricingkernel/lib/lucas"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/pspline"
	"github.com/pricingkernel/pricingkernel/lib/series"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// levered returns log growth g, and the discount of a dividend whose log growth is
// 3g − 0.04 plus noise, at γ = 1.5. The noise has mean 1 in levels, so the ratio is that of
// a consumption claim with 1 − γ = 1.5, or of one on −g with γ = 2.5.
func levered(periods int, seed uint64) (growth, discount []float64, truth func(g float64) float64) {
	const noise = 0.05
	law, rng := process.AR1{Mean: 0.02, Rho: 0.4, Sigma: 0.02}, process.Seeded(seed)
	growth = must(law.Simulate(rng, periods+1))
	for _, g := range growth[1:] {
		discount = append(discount, 0.96*math.Exp(-1.5*g+3*g-0.04+noise*rng.NormFloat64()-noise*noise/2))
	}
	law.Mean = -law.Mean
	exact := must(lucas.Exact(law, utility.CRRA{Beta: 0.96 * math.Exp(-0.04), Gamma: 2.5}, lucas.PriceDividend))
	return growth, discount, func(g float64) float64 { return exact.AtLogGrowth(-g) }
}

func TestEveryMethodPricesALeveredDividend(t *testing.T) {
	growth, discount, truth := levered(3000, 1)
	for _, method := range methods {
		result := must(lucas.FitDiscounted([][]float64{growth}, discount, lucas.Options{Method: method}))
		band := must(result.Band(0.95, []float64{-0.01, 0.05}))
		for i, point := range band.Points {
			want := truth(point[0])
			testkit.NearRel(t, method.String(), result.At(point...), want, 0.05)
			if band.Credible || want < band.Lower[i] || want > band.Upper[i] {
				t.Errorf("%v: the %s, %v to %v, misses %v", method, band.Name(), band.Lower[i], band.Upper[i], want)
			}
		}
		testkit.NearRel(t, method.String()+" rise", result.At(0.05)-result.At(-0.01), truth(0.05)-truth(-0.01), 0.4)
	}
}

func TestAGivenDiscountMatchesPreferences(t *testing.T) {
	gross := simulate(t, logGrowth, 300, 1)
	var discount []float64
	for _, y := range gross[1:] {
		discount = append(discount, growthPrefs.Beta*math.Pow(y, 1-growthPrefs.Gamma))
	}
	for _, method := range methods {
		opts := lucas.Options{Method: method, Form: lucas.PriceDividend}
		want, got := fit(t, gross, growthPrefs, opts), must(lucas.FitDiscounted([][]float64{gross}, discount, opts))
		tolerance := 0.01 // the adjoint, and the default's prior, differ a little
		if method == lucas.Classical {
			tolerance = 1e-9
		}
		for _, back := range testkit.RoundTrips(t, got) {
			testkit.NearRel(t, method.String(), back.At(1.03), want.At(1.03), tolerance)
			testkit.NearRel(t, method.String()+" error", back.StdErr(1.03), want.StdErr(1.03), 10*tolerance)
		}
	}
}

func TestADiscountedStateTakesAnyUnits(t *testing.T) {
	growth, discount, _ := levered(200, 1)
	want := must(lucas.FitDiscounted([][]float64{growth}, discount, lucas.Options{}))
	testkit.Property(t, func(r *rapid.T) {
		unit, origin := math.Pow(10, rapid.Float64Range(-6, 6).Draw(r, "digits")), rapid.Float64Range(-100, 100).Draw(r, "origin")
		state := slices.Clone(growth)
		for i, g := range growth {
			state[i] = unit * (g - origin)
		}
		got := must(lucas.FitDiscounted([][]float64{state}, discount, lucas.Options{}))
		testkit.NearRel(t, "ratio", got.At(state[3]), want.At(growth[3]), 1e-6)
	})
}

func TestDiscountedMistakes(t *testing.T) {
	growth, discount, _ := levered(200, 1)
	states := [][]float64{growth}
	_, err := lucas.FitDiscounted(states, append(discount, 1), lucas.Options{})
	testkit.Fails(t, err, fault.ErrBadInput, "discount[1:]")
	_, err = lucas.FitDiscountedSeries(nil, series.New("m", series.Year(1800), discount), lucas.Options{})
	testkit.Fails(t, err, fault.ErrBadInput, "columns in states")
	result := must(lucas.FitDiscounted(states, discount, lucas.Options{}))
	_, err = result.Rates()
	testkit.Fails(t, err, fault.ErrBadInput, "apart from dividend growth")
	_, err = result.Transition(0.02)
	testkit.Fails(t, err, fault.ErrBadInput, "apart from dividend growth")

	three := must(lucas.FitDiscounted([][]float64{growth, simulate(t, logOutput, 200, 2), simulate(t, logOutput, 200, 3)}, discount, lucas.Options{}))
	if band := must(three.Band(0.95)); !strings.Contains(strings.Join(band.Warnings, " "), "more than two states") {
		t.Error("a credible band passes for a confidence band")
	}
	if !warns(must(lucas.FitDiscounted(states, discount, lucas.Options{Method: lucas.GPrior})), "overstate what is known") {
		t.Error("the g-prior's StdErr passes in silence")
	}

	dated := series.New("m", series.Year(1801), discount)
	byDate := must(lucas.FitDiscountedSeries([]series.Series{series.New("g", series.Year(1800), growth)}, dated, lucas.Options{}))
	testkit.Near(t, "dated", byDate.At(0), must(lucas.FitDiscounted([][]float64{growth[1:]}, discount[1:], lucas.Options{})).At(0), 0)
	if !warns(must(lucas.FitDiscounted(states, dated.Scale(0.02).Values, lucas.Options{})), "not near 1") {
		t.Error("a net rate of dividend growth passes in silence")
	}
	for _, method := range methods {
		opts := lucas.Options{Method: method}
		_, err = lucas.FitDiscounted(states, dated.Scale(100).Values, opts)
		testkit.Fails(t, err, fault.ErrNoFinitePrice, "gross factors")
		if logs, err := lucas.FitDiscounted(states, dated.Log().Values, opts); err == nil && !warns(logs, "not logs") {
			t.Errorf("%v takes logs in silence", method)
		}
	}
}

func fitHabit(habit economy.Habit, years int) (*economy.Economy, *lucas.Result) {
	solved := must(habit.Solve(context.Background()))
	path := must(solved.Path(economy.Simulation{Years: years}))
	s, logDelta := path.States[0], habit.Gamma*(habit.Mean-(1-habit.Phi)/2)+habit.B/2-habit.RiskFree
	var discount []float64
	for i := 1; i < len(s); i++ {
		discount = append(discount, math.Exp(logDelta-habit.Gamma*(s[i]-s[i-1]+path.Growth[i])+path.Dividends[i]))
	}
	return solved, must(lucas.FitDiscounted(path.States, discount, lucas.Options{}))
}

func TestHabitEconomy(t *testing.T) {
	// With so large a B, the state is stationary under the risk-neutral law too.
	solved, result := fitHabit(economy.Habit{Gamma: 2, Mean: 0.0189, Sigma: 0.015, Phi: 0.87, RiskFree: 0.04, B: 0.24, PerYear: 1}, 5000)
	steady := solved.UsualState()[0]
	for _, s := range []float64{steady - 0.2, steady, steady + 0.15} {
		want := solved.At(s).PriceDividend
		testkit.Near(t, "ratio", result.At(s), want, min(3*result.StdErr(s), 0.08*want))
	}
	annual := economy.Habit{Gamma: 2, Mean: 0.0189, Sigma: 0.015, Phi: 0.87, RiskFree: 0.0094, PerYear: 1}
	_, runaway := fitHabit(annual, 300)
	if warns(result, "never reached") || !warns(runaway, "never reached") {
		t.Errorf("warnings %q, and at Campbell and Cochrane's calibration %q", result.Warnings, runaway.Warnings)
	}
	spline, err := pspline.FitDiscounted(runaway.State.Data, runaway.Discount, pspline.Options{})
	testkit.NoError(t, err)
	if !strings.Contains(strings.Join(spline.Warnings, " "), "never reached") {
		t.Errorf("the splines warn only of %q", spline.Warnings)
	}
}

// treePrice sums the expected discounted output of one of two independent trees, each
// date's by Gauss-Hermite quadrature.
func treePrice(laws []process.AR1, prefs utility.CRRA, tree int, y ...float64) (price float64) {
	rule := quadrature.Normal(10)
	for j := 1.0; j < 400; j++ {
		output := func(k, node int) float64 {
			law, memory := laws[k], math.Pow(laws[k].Rho, j)
			return math.Exp(law.Mean + memory*(math.Log(y[k])-law.Mean) + rule.Nodes[node]*law.StdDev()*math.Sqrt(1-memory*memory))
		}
		for a, first := range rule.Weights {
			for b, second := range rule.Weights {
				next := []float64{output(0, a), output(1, b)}
				price += first * second * math.Pow(prefs.Beta, j) * math.Pow((next[0]+next[1])/(y[0]+y[1]), -prefs.Gamma) * next[tree]
			}
		}
	}
	return price
}

func TestEachTreeHasItsExactPrice(t *testing.T) {
	laws, prefs := []process.AR1{{Rho: 0.5, Sigma: 0.1}, {Mean: -0.7, Rho: 0.8, Sigma: 0.1}}, utility.CRRA{Beta: 0.95, Gamma: 2}
	outputs := [][]float64{simulate(t, laws[0], 600, 1), simulate(t, laws[1], 600, 2)}
	trees := must(lucas.FitTrees(outputs, prefs, lucas.Options{}))
	for i, price := range trees.Prices {
		for _, y := range [][]float64{{1, 0.5}, {0.9, 0.58}, {1.1, 0.45}} {
			want := treePrice(laws, prefs, i, y...)
			testkit.Near(t, "price", price.At(y...), want, min(3*price.StdErr(y...), 0.04*want))
		}
	}
	if figure := trees.Figure(); len(figure.Panels) != 4 || len(trees.Summary().Rows) != 2 {
		t.Error("the figure or the summary leaves out a tree")
	}

	// The order of the columns is no part of the economy.
	outputs = [][]float64{outputs[0][:80], outputs[1][:80]}
	for _, method := range methods {
		opts := lucas.Options{Method: method}
		second, swapped := must(lucas.FitTrees(outputs, prefs, opts)).Prices[1], must(lucas.FitStates([][]float64{outputs[1], outputs[0]}, prefs, opts))
		testkit.NearRel(t, method.String(), second.At(1, 0.5), swapped.At(0.5, 1), 1e-5)
		if method == lucas.Classical {
			testkit.NearRel(t, "premium", must(second.Rates()).Premium.At(1, 0.5), must(swapped.Rates()).Premium.At(0.5, 1), 0.1)
			if !strings.Contains(swapped.Summary().String(), "tree 1 of 2") {
				t.Error("FitStates does not say which tree it priced")
			}
		}
	}
	level := series.New("a", series.Year(1800), outputs[0])
	_, err := lucas.FitTreesSeries([]series.Series{level.Named("a", "tons"), level.Named("b", "kilograms")}, prefs, lucas.Options{})
	testkit.Fails(t, err, fault.ErrBadInput, "one unit")
	_, err = lucas.FitTreesSeries([]series.Series{level.GrossGrowth()}, prefs, lucas.Options{})
	testkit.Fails(t, err, fault.ErrBadInput, "is a level")
}

// Tilting a lognormal law by y^−γ lowers the mean of its log by γσ².
func TestRiskNeutralDensityIsLognormal(t *testing.T) {
	for form, law := range map[lucas.Form]process.AR1{lucas.Price: {Rho: 0.9, Sigma: 0.1}, lucas.PriceDividend: {Mean: 0.05, Rho: -0.3, Sigma: 0.03}} {
		prefs, x := utility.CRRA{Beta: 0.9, Gamma: 0.5 / law.Sigma}, law.Mean+law.StdDev()
		result := fit(t, simulate(t, law, 20_000, 1), prefs, lucas.Options{Form: form, MaxRank: 20})
		actual := distuv.LogNormal{Mu: law.Mean + law.Rho*(x-law.Mean), Sigma: law.Sigma}
		neutral := distuv.LogNormal{Mu: actual.Mu - prefs.Gamma*law.Sigma*law.Sigma, Sigma: law.Sigma}
		for _, got := range testkit.RoundTrips(t, must(result.Transition(math.Exp(x)))) {
			for _, p := range []float64{0.05, 0.3, 0.5, 0.9} {
				y, peak := neutral.Quantile(p), neutral.Prob(neutral.Mode())
				testkit.Near(t, "f", got.Actual.At(y), actual.Prob(y), 0.06*peak)
				testkit.Near(t, "f*", got.RiskNeutral.At(y), neutral.Prob(y), 0.06*peak)
				testkit.Near(t, "F*", got.RiskNeutral.Below(y), p, 0.025)
			}
		}
		_, err := result.Transition(0.005)
		testkit.Fails(t, err, fault.ErrBadInput, "not within the data")
		if edge := must(result.Transition(result.Range().Hi...)); !strings.Contains(edge.Summary().String(), "equivalent of only") {
			t.Error("no warning at the edge of the data")
		}
	}
}

func TestPriceTestHasSizeAndPower(t *testing.T) {
	const samples = 24
	truth := must(lucas.Exact(logOutput, prefs, lucas.Price))
	tilted := must(lucas.Exact(logOutput, utility.CRRA{Beta: prefs.Beta, Gamma: prefs.Gamma + 0.05}, lucas.Price))
	var meanP, tiltedRejected, over float64
	for seed := range uint64(samples) {
		result := fit(t, simulate(t, logOutput, 250, seed+1), prefs, lucas.Options{})
		meanP += must(result.Test(truth.At)).PValue / samples
		if seed >= 8 {
			continue
		}
		if must(result.Test(tilted.At)).PValue < 0.05 {
			tiltedRejected++
		}
		if high := must(result.Test(func(y ...float64) float64 { return 1.06 * truth.At(y...) })); high.Over > 20 && high.Under == 0 && high.ProbTooHigh > 0.99 {
			over++
		}
	}
	testkit.Near(t, "mean p-value", meanP, 0.5, 0.18) // three standard errors
	testkit.Near(t, "wrong slopes rejected", tiltedRejected, 8, 1)
	testkit.Near(t, "overpricing found", over, 8, 1)
}

func TestPriceTestOwnsUpToItsLimits(t *testing.T) {
	exact := fit(t, simulate(t, logGrowth, 200, 1), utility.CRRA{Beta: 0.95, Gamma: 1}, lucas.Options{Form: lucas.PriceDividend})
	if right, wrong := must(exact.Test(bayes.Polynomial(19))), must(exact.Test(bayes.Polynomial(18.9))); right.PValue < 1 || right.Over+right.Under > 0 || wrong.PValue > 1e-6 || wrong.Under != 25 {
		t.Errorf("under log utility:\n%v\n%v", right.Summary(), wrong.Summary())
	}
	result := fit(t, sample(t), prefs, lucas.Options{Method: lucas.GPrior})
	for _, test := range testkit.RoundTrips(t, must(result.Test(bayes.Polynomial(32)))) {
		if !strings.Contains(strings.Join(test.Figure().Warnings, " "), "not calibrated") {
			t.Error("no warning of an uncalibrated posterior")
		}
	}
	_, err := result.Test(func(x ...float64) float64 { return x[1] })
	testkit.Fails(t, err, fault.ErrBadInput, "price panicked")
}

func TestALogDiscountFactorIsNamedAsTheCause(t *testing.T) {
	growth, err := process.AR1{Mean: 0.005, Rho: 0.3, Sigma: 0.005}.Simulate(process.Seeded(1), 291)
	testkit.NoError(t, err)
	_, err = lucas.FitDiscounted([][]float64{growth}, floats.ScaleTo(make([]float64, 290), -1.5, growth[1:]), lucas.Options{})
	testkit.Fails(t, err, fault.ErrNotIdentified, "gross factors near 1, not logs")
}
