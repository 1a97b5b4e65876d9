package recursive

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/fitted"
	"github.com/pricingkernel/pricingkernel/lib/hypothesis"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/coef"
	"github.com/pricingkernel/pricingkernel/lib/internal/dated"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/longrun"
	"github.com/pricingkernel/pricingkernel/lib/internal/penalized"
	"github.com/pricingkernel/pricingkernel/lib/internal/premium"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/internal/simd"
	"github.com/pricingkernel/pricingkernel/lib/internal/stack"
	"github.com/pricingkernel/pricingkernel/lib/series"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// Result holds functions of the state, and the long-run features of the discount factor.
// Rates are logs over one period, and ratios are to one period's flow.
type Result struct {
	Prefs utility.EpsteinZin
	Dates []series.Period // those of the Data

	Value                            *fitted.Curve // ln(V/C)
	WealthConsumption, PriceDividend *fitted.Curve
	RiskFree, Premium                *fitted.Curve // the premium is ln E[R] less the risk-free rate
	// Eigenfunction prices very long bonds, and has a mean square of 1.
	Eigenfunction *fitted.Curve

	// Discount is M from each row to the next. It is the product of a Permanent part,
	// which is a martingale's growth, and a Transitory one.
	Discount, Permanent, Transitory []float64

	Stability, StabilityStdErr float64 // Λ; utility exists if it is below 1
	Radius, RadiusStdErr       float64 // the dividends have a price if it is below 1
	LongYield, LongYieldStdErr float64 // of a bond that never matures
	// Entropy, of the permanent part, bounds any asset's mean log return over that bond's.
	Entropy, EntropyStdErr float64

	Knots                 int
	Lambda, PremiumLambda float64
	EDF                   float64
	// EffectiveRows is (ΣN)²/ΣN²: the rows that count, once risk aversion has weighted them.
	EffectiveRows float64
	// Serial tests that the states hold all that forecasts growth.
	Serial   hypothesis.Test
	Warnings []string
}

// finish adds the standard errors, the warnings and the curves.
func (e *estimator) finish(r *Result) error {
	r.Lambda, r.PremiumLambda, r.EDF = e.lambda, e.excess.Lambda, e.EDF(e.lambda)
	r.EffectiveRows = floats.Sum(e.n) * floats.Sum(e.n) / floats.Dot(e.n, e.n)
	r.Stability, r.Radius, r.LongYield = e.prefs.Discount(e.longRun.Mean), math.Exp(e.radius.Mean), -e.bond.Mean
	r.StabilityStdErr = r.Stability * math.Abs(e.prefs.Time) * e.MeanStdErr(e.longRun)
	r.RadiusStdErr, r.LongYieldStdErr = r.Radius*e.MeanStdErr(e.radius), e.MeanStdErr(e.bond)
	r.Entropy, r.EntropyStdErr = e.entropy()
	r.Discount, r.Permanent = slices.Clone(e.logDiscount), e.permanent
	simd.Exp(r.Discount)
	r.Transitory = floats.DivTo(e.Column(), r.Discount, r.Permanent)
	e.warn(r)

	value := e.Function(e.certain, stack.Utility)
	value.Prefs = *e.prefs
	// ln PC = ln(β/(1 − β)) + ρ·ce, and ln PD adds step 4's function.
	rho, wealth := e.prefs.Time, value
	wealth.Scale, wealth.Coef, wealth.Cov = stack.Exp, make([]float64, len(value.Coef)), value.Cov.Clone().Scale(rho*rho)
	simd.Line(wealth.Coef, e.prefs.LogBeta-math.Log1p(-e.prefs.Beta), rho, value.Coef)
	ratio := stack.Function{
		Basis: e.Basis, Coef: floats.AddTo(make([]float64, len(value.Coef)), wealth.Coef, e.claim.Coef), Scale: stack.Exp, Errors: e.claim.Errors,
		Cov: e.Covariance(map[*stack.Step]float64{e.certain: rho, e.claim: 1}),
	}
	named := premium.Sample{Labels: e.labels, Warnings: r.Warnings}
	for _, state := range e.states {
		named.States = append(named.States, slices.Clone(state.Values))
	}
	r.Value = named.Curve(value, "log value", "ln(utility / consumption)")
	r.WealthConsumption = named.Curve(wealth, "wealth-consumption ratio", "wealth / one period's consumption")
	r.PriceDividend = named.Curve(ratio, "price-dividend ratio", "price / one period's dividend")
	r.RiskFree = named.Curve(e.Function(e.bill, stack.Plain), "risk-free rate", stack.RateLabel)
	r.Premium = named.Curve(e.Function(e.excess.Step, stack.Log1p), "premium", stack.RateLabel)
	r.Eigenfunction = named.Curve(e.eigenfunction(), "eigenfunction", "relative price of a long bond")
	for _, c := range []*fitted.Curve{r.Value, r.PriceDividend, r.RiskFree, r.Premium, r.Eigenfunction} {
		if !c.State.Finite() || !check.IsFinite(r.StabilityStdErr+r.RadiusStdErr+r.EntropyStdErr+r.EDF) {
			return check.NotIdentified("the standard errors overflow; use fewer Knots or a larger Lambda")
		}
	}
	return nil
}

// entropy is −mean(ln Mᴾ). Its terms alone are autocorrelated, so it takes Newey and West's lags.
func (e *estimator) entropy() (entropy, stdErr float64) {
	periods, ones := float64(e.Periods), slices.Repeat([]float64{1}, e.Periods)
	negated := floats.ScaleTo(e.Column(), -1, ones)
	influence := e.Influence(map[*stack.Step][]float64{
		e.certain: e.Gradient(e.byUtility(func(int) (float64, float64, float64) { return 1, -1, 0 })),
		e.bond:    e.Gradient(stack.Partials{Now: negated, Next: ones, Mean: negated}),
	})
	logs := slices.Clone(e.permanent)
	simd.Log(logs)
	influence = sample.Centred(floats.AddTo(influence, influence, logs))
	if length := dense.Length(influence); length > 0 {
		floats.Scale(1/length, influence)
		stdErr = length * math.Sqrt(longrun.Ratio(influence, int(4*math.Pow(periods/100, 2.0/9)))) / periods
	}
	return -floats.Sum(logs) / periods, stdErr
}

// eigenfunction scales step 7's to a mean square of 1, which takes the level out of its errors.
func (e *estimator) eigenfunction() stack.Function {
	squares := floats.ScaleTo(e.Column(), 2, e.bond.Now)
	simd.Exp(squares)
	total, f := floats.Sum(squares), e.Function(e.bond, stack.Exp)
	f.Coef = slices.Clone(f.Coef)
	floats.AddConst(-math.Log(total/float64(e.Periods))/2, f.Coef)
	// The covariance of a − level′a.
	level := floats.ScaleTo(make([]float64, len(f.Coef)), 1/total, e.Project(squares))
	shared := f.Cov.Apply(level)
	variance := floats.Dot(level, shared)
	for i, row := range f.Cov.Slices() {
		floats.Sub(row, shared)
		floats.AddConst(variance-shared[i], row)
	}
	return f
}

func (e *estimator) warn(r *Result) {
	warn := func(when bool, format string, args ...any) {
		if when {
			r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
		}
	}
	const tooNear = "%s may not exist: %s is %.5f (standard error %.2g), too near 1 to tell. Levels are poorly determined, and their bands cover less than they claim."
	warn(penalized.NearOne(r.Stability, r.StabilityStdErr), tooNear, "Utility", "the stability coefficient", r.Stability, r.StabilityStdErr)
	warn(penalized.NearOne(r.Radius, r.RadiusStdErr), tooNear, "A finite price", "the dividends' radius", r.Radius, r.RadiusStdErr)
	warn(r.EffectiveRows < float64(e.Periods)/2, "Risk aversion puts most of the weight on a few bad periods: only %.0f of the %d count. "+
		"Premia are likely too low, and bands too narrow.", r.EffectiveRows, e.Periods)
	for _, state := range e.states {
		rho, persistent := state.Persistent()
		warn(persistent, "%s has autocorrelation %.3f, too persistent for a sample of this length. Premia are likely too low, and bands too narrow.", state.Name, rho)
	}
	// The surprise in utility is ln N over α, and is there at γ = 1 too.
	surprises := e.certain.Errors
	if e.prefs.Risk != 0 {
		surprises = floats.ScaleTo(e.Column(), 1/e.prefs.Risk, sample.Centred(e.logN))
	}
	test := longrun.PortmanteauOf(surprises, 1e-3, e.labels.Growth)
	r.Warnings = append(r.Warnings, test.Warnings("Under recursive utility that can hide most of the premium; add a second state, such as lagged growth.")...)
	r.Serial = hypothesis.Test{Name: "Test of serial correlation", Null: test.Null(), Statistic: test.Statistic, DF: test.DF, PValue: test.PValue, Warning: check.Text(r.Warnings)}
}

// Intervals are those of Stability, Radius, LongYield and Entropy, at a level such as 0.95.
// The entropy's is formed in logs.
func (r *Result) Intervals(level float64) (hypothesis.Intervals, error) {
	intervals, err := coef.Estimates{
		Names:  []string{"stability", "radius", "long-run yield", "entropy"},
		Values: []float64{r.Stability, r.Radius, r.LongYield, r.Entropy},
		StdErr: []float64{r.StabilityStdErr, r.RadiusStdErr, r.LongYieldStdErr, r.EntropyStdErr}, Warnings: r.Warnings,
	}.Intervals(level)
	if err == nil && r.Entropy > r.EntropyStdErr/10 {
		factor := math.Exp(intervals.Upper[3]/r.Entropy - 1)
		intervals.Lower[3], intervals.Upper[3] = r.Entropy/factor, r.Entropy*factor
	}
	return intervals, err
}

// FittedSeries is the discount factor M, dated at the end of its step, after [DataFrom].
func (r *Result) FittedSeries() series.Series {
	return dated.Series("Discount factor", "", r.Dates, r.Discount, r.Warnings)
}
