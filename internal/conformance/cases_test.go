package conformance_test

import (
	"context"
	"fmt"
	"io"
	"log"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/datasets"
	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/beliefs"
	"github.com/pricingkernel/pricingkernel/lib/bootstrap"
	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/gmm"
	"github.com/pricingkernel/pricingkernel/lib/learning"
	"github.com/pricingkernel/pricingkernel/lib/lucas"
	"github.com/pricingkernel/pricingkernel/lib/npiv"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/progress"
	"github.com/pricingkernel/pricingkernel/lib/pspline"
	"github.com/pricingkernel/pricingkernel/lib/regress"
	"github.com/pricingkernel/pricingkernel/lib/series"
	"github.com/pricingkernel/pricingkernel/lib/solve"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// Each test here is an ordinary call that once could give a wrong number in silence.

func warned(t *testing.T, r result, phrases ...string) {
	t.Helper()
	requireText(t, strings.Join(r.Summary().Warnings, "\n"), phrases...)
}

// announced returns what a call writes to the standard logger.
func announced(call func()) string {
	var out strings.Builder
	log.SetOutput(&out)
	defer log.SetOutput(io.Discard)
	call()
	return out.String()
}

func postwar(us datasets.US, from int) datasets.Aligned {
	return us.Aligned().Between(series.Year(from), series.Year(2019))
}

func TestAnInstrumentInPercentLeavesTheJTestAlone(t *testing.T) {
	us := postwar(datasets.USMonthly(), 1960)
	for _, unit := range []float64{1, 100} {
		opts := gmm.EulerOptions{Instruments: [][]float64{us.PriceDividend.Map(func(pd float64) float64 { return unit / pd }).Values}}
		fit := must(gmm.Euler(us.ConsumptionGrowth.Values, us.BillReturn.Values, opts))
		testkit.Near(t, "Gamma", fit.Gamma, 0.7884, 1e-4) // by NumPy, from (Z′Z)⁻¹
		testkit.Near(t, "J", fit.J, 45.299, 1e-3)
		opts.Weighting = gmm.OneStep
		warned(t, must(gmm.Euler(us.ConsumptionGrowth.Values, us.BillReturn.Values, opts)), "depends on the units")
	}
	// From the identity, J owes much to the first step.
	warned(t, must(gmm.EulerSeries(us.ConsumptionGrowth, us.BillReturn, gmm.EulerOptions{
		InstrumentSeries: []series.Series{us.PriceDividend.Map(func(pd float64) float64 { return 100 / pd })}, Weight: gmm.Identity(4),
	})), "first step's weight")
}

func TestALaggedRegressionIsLagged(t *testing.T) {
	us := postwar(datasets.USQuarterly(), 1950)
	y, x := us.StockReturn.Log(), us.PriceDividend.Log()
	testkit.Near(t, "slope", must(regress.FitSeries(y, []series.Series{x.Lag(1)}, regress.Options{})).Coef[1], -0.0203, 5e-5)
	requireText(t, must(regress.FitSeries(y, []series.Series{x.Lag(1), x.Lag(2)}, regress.Options{})).Summary().String(), "ratio (2)", "1950Q3 to 2019Q4")
	_, err := regress.Fit(y.Values, [][]float64{x.Values[1:]}, regress.Options{})
	testkit.Fails(t, err, fault.ErrBadInput, "FitSeries")
}

func TestASkewedInstrumentBreaksThePapersFirstStages(t *testing.T) {
	var y, z, w []float64
	for r := process.Seeded(1); len(y) < 200; {
		s, v := r.NormFloat64(), r.NormFloat64()
		y, z, w = append(y, s+v+0.866*r.NormFloat64()), append(z, s+0.5*v), append(w, math.Exp(s))
	}
	data := npiv.Data{Y: y, Z: [][]float64{z}, W: [][]float64{w}}
	for method := npiv.Conjugate; method <= npiv.Kernel; method++ {
		warned(t, must(npiv.Fit(data, npiv.Options{Method: method})), "break this method's first stage")
	}
	if fit := must(npiv.Fit(data, npiv.Options{})); len(fit.Warnings) > 0 || math.Abs(fit.At(1)-1) > 2*fit.StdErr(1) {
		t.Errorf("the default gives %v for 1, and warns %q", fit.At(1), fit.Warnings)
	}
}

func TestErrorsThatBreakAnAssumptionAreWarnedOf(t *testing.T) {
	e := simulate(1, 400)
	persistent, x := e.signal.Values, [][]float64{e.instrument.Values}
	walk, other := floats.CumSum(make([]float64, 400), e.outcome.Values), floats.CumSum(make([]float64, 400), e.stock.Log().Values)
	warned(t, must(regress.Fit(persistent, x, regress.Options{Errors: regress.White})), "serially correlated")
	warned(t, must(regress.LongHorizon(persistent, x, 4, regress.Options{})), "serially correlated")
	warned(t, must(regress.LongHorizon(e.stock.Values, x, 4, regress.Options{})), "gross rate")
	warned(t, must(regress.Fit(e.outcome.Times(e.instrument).Values, x, regress.Options{Errors: regress.Classical})), "one variance")
	warned(t, must(regress.Fit(walk, [][]float64{other}, regress.Options{})), "spurious")
	warned(t, must(npiv.Fit(npiv.Data{Y: persistent, Z: x, W: x}, npiv.Options{})), "serially correlated")
	warned(t, must(gmm.Fit(gmm.Model{Rows: 400, Start: []float64{0}, Moments: func(p []float64, t int) []float64 { return []float64{persistent[t] - p[0]} }},
		gmm.Options{})), "serially correlated")
	warned(t, must(bootstrap.Run(ctx, [][]float64{persistent}, func(c [][]float64) ([]float64, error) { return c[0][:1], nil },
		bootstrap.Options{Method: bootstrap.IID})), "serially correlated")
}

func TestMehraAndPrescottsStatesMustBeInLogs(t *testing.T) {
	chain, u := process.Chain{States: []float64{1.054, 0.982}, Transition: [][]float64{{0.43, 0.57}, {0.57, 0.43}}}, utility.CRRA{Beta: 0.99, Gamma: 2}
	_, err := solve.Markov(chain, u)
	testkit.Fails(t, err, fault.ErrBadInput, "gross growth")
	chain.States = []float64{math.Log(1.054), math.Log(0.982)}
	testkit.Near(t, "price", must(solve.Markov(chain, u)).At(chain.States[0]), 36.9916, 1e-4)

	rare := process.Chain{States: []float64{0.025, -0.7}, Transition: [][]float64{{0.99, 0.01}, {0.99, 0.01}}}
	if warnings := must(solve.Markov(rare, u)).Warnings; len(warnings) > 0 {
		t.Errorf("a disaster is taken for percent: %q", warnings)
	}
}

func TestTauchenHusseyOwnsItsError(t *testing.T) {
	s := must(solve.TauchenHussey(process.AR1{Mean: 0.02, Rho: 0.979, Sigma: 0.005}, utility.CRRA{Beta: 0.99, Gamma: 2}, solve.Options{}))
	if warned(t, s, "more than 1%"); s.PriceError < 1-s.At(0.02)/106.44 {
		t.Errorf("PriceError is %v at a price of %v for 106.44", s.PriceError, s.At(0.02))
	}
}

func TestADummyOfFewRowsHasNoRobustError(t *testing.T) {
	returns := postwar(datasets.USQuarterly(), 1950).StockReturn.Log().Values
	for _, length := range []int{1, 2, 6} {
		dummy := make([]float64, len(returns))
		floats.AddConst(1, dummy[100:100+length])
		warned(t, must(regress.Fit(returns, [][]float64{dummy}, regress.Options{Lags: 5})), "leverage")
		if length == 2 {
			warned(t, must(gmm.Fit(gmm.Model{Rows: len(returns), Start: []float64{0, 0}, Moments: func(p []float64, t int) []float64 {
				u := returns[t] - p[0] - p[1]*dummy[t]
				return []float64{u, u * dummy[t]}
			}}, gmm.Options{})), "dummy")
		}
	}
}

func TestSkewnessHasNoUnits(t *testing.T) {
	x := []float64{3, 19, 8, 26, 1, 12, 5, 34, 9, 7}
	for _, unit := range []float64{1, 1e-5, 1e-9, 1e7} {
		fit := must(gmm.Fit(gmm.Model{Rows: 10, Start: []float64{12 * unit, 10 * unit, 0}, Lower: []float64{0, 0, -9}, Moments: func(p []float64, t int) []float64 {
			u := x[t]*unit - p[0]
			return []float64{u, u*u - p[1]*p[1], u*u*u - p[2]*p[1]*p[1]*p[1]}
		}}, gmm.Options{}))
		testkit.Near(t, "skewness", fit.Theta[2], 0.9475, 1e-4)
		testkit.Near(t, "its error", fit.StdErr[2], 0.5895, 1e-4)
	}
}

func TestLearningNearABound(t *testing.T) {
	model := learning.UnknownMean{
		Prefs: utility.EpsteinZin{Beta: 0.994, Gamma: 2, Psi: 2}, Sigma: 0.0165, Prior: learning.Normal{Mean: 0.0045, A: 1, Lo: -0.003, Hi: 0.012},
	}
	// By a separate solver, run to 20,000 and to 60,000 quarters.
	testkit.Near(t, "wealth", must(model.Solve(ctx)).At(800, 0.012).WealthConsumption, 2329.9, 0.1)

	const variance = 0.0165 * 0.0165
	joint := must(learning.UnknownVariance{
		Prefs: model.Prefs, Mean: model.Prior, Variance: learning.InverseGamma{Mean: variance, DF: 40, Lo: variance / 4, Hi: 4 * variance},
		Grid: learning.Grid{Horizon: 400, Fineness: 0.5},
	}.Solve(ctx))
	warned(t, joint.At(400, 0.012, variance), "beyond the last date")
	if a := must(joint.Accuracy(ctx)); a.WealthConsumption < 0.003 || a.AtLikelyBeliefs > 0.003 {
		t.Errorf("Accuracy is %+v", a)
	}

	model.Prior.A = -1
	_, err := model.Solve(ctx)
	testkit.Fails(t, err, fault.ErrBadInput, "1.0/40")
}

func TestSmoothersAreRightInAGap(t *testing.T) {
	z := curve.Grid(0, 1, 200)
	y := curve.Grid(10, 11, 200)
	z[0], y[0] = 3, 13
	naive := must(npiv.Fit(npiv.Data{Y: y, Z: [][]float64{z}}, npiv.Options{Method: npiv.Naive}))
	for _, x := range curve.Grid(1, 3, 21) {
		weights := gaussianWeights(z, x, naive.Bandwidth[0])
		testkit.NearRel(t, "naive", naive.At(x), stat.Mean(y, weights), 1e-6)
		floats.Scale(1/floats.Sum(weights), weights)
		floats.Mul(weights, naive.Residuals())
		testkit.Near(t, "its error", naive.StdErr(x), floats.Norm(weights, 2), 1e-5)
	}

	growth := datasets.USQuarterly().ConsumptionGrowth.Values
	tree := must(lucas.Fit(growth, prefs, lucas.Options{Form: lucas.PriceDividend, Method: lucas.Classical}))
	var payoffs []float64
	for t, price := range tree.Fitted()[1:] {
		payoffs = append(payoffs, prefs.Beta*math.Pow(growth[t+1], 1-prefs.Gamma)*(1+price))
	}
	for _, x := range curve.Grid(0.92, 1.08, 33) {
		testkit.NearRel(t, "classical", tree.At(x), stat.Mean(payoffs, gaussianWeights(growth[:len(payoffs)], x, tree.Bandwidth[0])), 1e-6)
	}
}

func gaussianWeights(sources []float64, x, bandwidth float64) (weights []float64) {
	for _, z := range sources {
		weights = append(weights, math.Exp(-(x-z)*(x-z)/(2*bandwidth*bandwidth)))
	}
	return weights
}

func TestGrowthOnTheWrongScaleIsAnnounced(t *testing.T) {
	growth := postwar(datasets.USQuarterly(), 1950).ConsumptionGrowth
	spline, tree := must(pspline.FitSeries(growth, prefs, pspline.Options{})), must(lucas.FitSeries(growth, prefs, lucas.Options{}))
	solved, exact := must(solve.Exact(usualLaw, prefs)), must(lucas.Exact(usualLaw, prefs, lucas.PriceDividend))
	requireText(t, announced(func() { spline.At(1.005) }), "takes log growth")
	requireText(t, announced(func() { tree.At(0.005) }), "takes gross growth")
	requireText(t, announced(func() { solved.At(1.005) }), "takes log growth")
	requireText(t, announced(func() { exact.At(0.02) }), "AtLogGrowth")
	if text := announced(func() { spline.At(0.2); tree.At(1.2); solved.At(-0.3) }); text != "" {
		t.Errorf("points that are merely outside announce %q", text)
	}
	testkit.NearRel(t, "AtLogGrowth", exact.AtLogGrowth(0.02), solved.AtLogGrowth(0.02), 1e-10)
	testkit.Near(t, "Euler error", must(solve.EulerErrors(exact, usualLaw, prefs, []float64{0.01}))[0], 0, 1e-7)
}

func TestSmallerMistakesOnUSData(t *testing.T) {
	for _, all := range []datasets.US{datasets.USMonthly(), datasets.USQuarterly(), datasets.USAnnual()} {
		us := postwar(all, 1960)
		growth, stock, bill := us.ConsumptionGrowth.Values, us.StockReturn.Values, us.BillReturn.Values
		warned(t, must(lucas.Fit(growth, prefs, lucas.Options{})), "looks like gross growth")
		warned(t, must(gmm.Euler(stock, growth, gmm.EulerOptions{})), "swapped")
		warned(t, must(beliefs.Fit(beliefs.Data{Growth: growth, Return: bill, Bill: stock}, beliefs.Options{Window: 20})), "swapped")
		if text := fmt.Sprint(must(gmm.EulerSeries(all.ConsumptionGrowth.Until(series.Year(2019)), all.BillReturn, gmm.EulerOptions{})).Warnings); strings.Contains(text, "swapped") || strings.Contains(text, "growth is an outlier") {
			t.Errorf("sound %v data give %s", all.Frequency, text)
		}
		for _, from := range []int{1960, 2000, 2015} {
			for _, levels := range []series.Series{all.Consumption, all.NondurablesServices} {
				if growth := levels.LogDiff().Since(series.Year(from)); all.Frequency != series.Annual {
					warned(t, must(regress.FitSeries(growth, nil, regress.Options{})), "2020", "outlier")
				}
			}
		}
	}
	requireText(t, announced(func() { must(process.FitAR1(datasets.USQuarterly().Consumption.LogDiff().Values)) }), "outlier")
}

func TestOneRuleGivesOneStandardError(t *testing.T) {
	bill := postwar(datasets.USQuarterly(), 1950).BillReturn.Values
	for _, rules := range []struct {
		regress regress.Rule
		gmm     gmm.Rule
	}{{regress.NeweyWestRule, gmm.NeweyWestRule}, {regress.AndrewsRule, gmm.AndrewsRule}} {
		ols := must(regress.Fit(bill, nil, regress.Options{Rule: rules.regress}))
		moments := must(gmm.Fit(gmm.Model{Rows: len(bill), Start: []float64{1}, Moments: func(p []float64, t int) []float64 { return []float64{bill[t] - p[0]} }},
			gmm.Options{Covariance: gmm.Covariance{Kernel: gmm.NeweyWest, Rule: rules.gmm}}))
		testkit.NearRel(t, "standard error", moments.StdErr[0], ols.StdErr[0], 1e-7)
		testkit.NearRel(t, "interval", must(moments.Intervals(0.95)).Upper[0], moments.Theta[0]+1.959964*ols.StdErr[0], 1e-9)
		requireText(t, strings.Join(ols.CoefTable().Notes, ""), rules.gmm.String())
		requireText(t, strings.Join(moments.CoefTable().Notes, ""), rules.gmm.String())
	}
}

func TestAnEmptySSetSaysWhereItMayLie(t *testing.T) {
	e := simulate(1, 280)
	fit := must(gmm.EulerSeries(e.growth, e.bill, gmm.EulerOptions{}))
	warned(t, must(fit.SSet(ctx, gmm.SSetOptions{GammaMin: -1, GammaMax: 0.5})), "still falling at γ = 0.5")
}

func TestCancelledWorkStops(t *testing.T) {
	cancelled, cancel := context.WithCancel(ctx)
	stopAtOnce := progress.With(cancelled, func(int, int) { cancel() })
	e := simulate(1, 200)
	_, err := npiv.FitContext(stopAtOnce, must(npiv.DataFrom(e.outcome, []series.Series{e.independent}, []series.Series{e.instrument})), npiv.Options{Method: npiv.TwoStep})
	testkit.Fails(t, err, context.Canceled)
	_, err = lucas.FitContext(cancelled, e.as(grossGrowth).growth.Values, prefs, lucas.Options{})
	testkit.Fails(t, err, context.Canceled)
	economy := must(learning.UnknownMean{Prefs: recursive, Sigma: 0.01, Prior: learning.Normal{A: 1, Lo: -0.003, Hi: 0.012}}.Solve(ctx))
	_, err = economy.YieldContext(cancelled, 0, 0, 40)
	testkit.Fails(t, err, context.Canceled)
}

func TestLagsHasANewName(t *testing.T) {
	e := simulate(1, 280).as(grossGrowth)
	data := beliefs.Data{Growth: e.growth.Values, Return: e.stock.Values, Bill: e.bill.Values}
	//nolint:staticcheck // the older name must keep working
	older, olderBeliefs := gmm.EulerOptions{Lags: 2}, beliefs.Options{Lags: 2}
	testkit.Near(t, "gmm", must(gmm.Euler(data.Growth, data.Bill, gmm.EulerOptions{InstrumentLags: 2})).J, must(gmm.Euler(data.Growth, data.Bill, older)).J, 0)
	testkit.Near(t, "beliefs", must(beliefs.Fit(data, beliefs.Options{InstrumentLags: 2})).BeliefMean, must(beliefs.Fit(data, olderBeliefs)).BeliefMean, 0)
	older.InstrumentLags, olderBeliefs.InstrumentLags = 2, 2
	_, err := gmm.Euler(data.Growth, data.Bill, older)
	testkit.Fails(t, err, fault.ErrBadInput, "both")
	_, err = beliefs.Fit(data, olderBeliefs)
	testkit.Fails(t, err, fault.ErrBadInput, "both")
}
