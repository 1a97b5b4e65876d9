package learning

import (
	"cmp"
	"context"
	"math"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/recursion"
	"github.com/pricingkernel/pricingkernel/lib/learning/internal/conjugate"
	"github.com/pricingkernel/pricingkernel/lib/learning/internal/march"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// iid is the economy of i.i.d. growth, whichever of its mean and variance are
// unknown. Its one table holds the log value.
type iid struct {
	prefs    *recursion.Prefs
	prior    normalPrior
	leverage float64
	tables   *beliefTables
	warnings []string // the economy's
}

// checkSteady requires finite utility when adjusted growth is constant.
func checkSteady(prefs *recursion.Prefs, adjusted float64, where string) error {
	discount := prefs.Discount(adjusted)
	if discount < 1 {
		return nil
	}
	remedy := "growth is too high for Psi above 1"
	if prefs.Time < 0 {
		remedy = "growth is too low or too risky for Psi below 1"
	}
	return check.NoFinitePrice("the consumption claim has no finite price at %s, where the growth-adjusted discount factor "+
		"is %.6f and must be below 1: %s; change that, lower Beta, or move Psi towards 1", where, discount, remedy)
}

func (e iid) adjusted(g Growth) float64   { return e.prefs.Adjusted(g.Mean, g.Sigma) }
func (e iid) knownValue(g Growth) float64 { return e.prefs.Steady(e.adjusted(g)) }

// exact reports whether the closed forms of a unit elasticity apply.
func (e iid) exact() bool {
	return e.prefs.Time == 0 && e.prior.mean.unbounded() && e.prior.variance.known()
}

func (e iid) solved() bool { return e.tables.Grid.Unit > 0 && (e.exact() || e.tables.solved()) }

// horizon is the last accurate date. A closed form or known parameters have none.
func (e iid) horizon() int {
	if e.exact() || e.prior.known() {
		return math.MaxInt
	}
	return e.tables.Horizon
}

// solve fills the tables.
func (e iid) solve(ctx context.Context, options Grid) (warnings []string, err error) {
	if e.exact() {
		*e.tables = beliefTables{Grid: e.prior.coordinates()}
		if options != (Grid{}) {
			warnings = []string{check.Ignored("Grid", "a closed form")}
		}
		return warnings, ctx.Err()
	}
	if err := e.prior.checkBounds(e.prefs); err != nil {
		return nil, err
	}
	slowest := 0.0
	for _, c := range e.prior.corners() {
		if err := checkSteady(e.prefs, e.adjusted(c.Growth), c.name); err != nil {
			return nil, err
		}
		slowest = max(slowest, e.prefs.Discount(e.adjusted(c.Growth)))
	}
	size, plan, warnings := e.design(options, slowest)
	grid := e.prior.grid(e.prefs, options, size, e.knownValue)
	growth, err := terminalGrowth(ctx, &grid, plan.End)
	if err != nil {
		return nil, err
	}
	terminal := make([]float64, len(growth))
	for node, g := range growth {
		terminal[node] = e.knownValue(e.prior.clamp(g))
	}
	plan.Step = e.step(ctx, &grid)
	history, err := plan.Back(ctx, terminal)
	*e.tables = beliefTables{Grid: grid, History: history, Horizon: plan.Horizon}
	return warnings, err
}

// design chooses the grid, the last date and the march's tolerance.
func (e iid) design(options Grid, slowest float64) (resolution, march.Plan, []string) {
	// The mean alone is cheap, so its grid is fine and reaches far.
	width := 2 * e.prior.coordinates().Half
	size, tolerance, folds, longest := resolution{columns: 200 * max(1, min(width, 5))}, 1e-6, 14.0, 40_000.0
	if !e.prior.variance.known() {
		size, tolerance, folds, longest = resolution{rows: 240}, 1e-6, 10, 20_000
		if !e.prior.mean.known() {
			size, tolerance, folds, longest = resolution{columns: 40, rows: 60}, 1e-4, 6, 8_000
		}
	}
	// Risk aversion weights the worst parameters. With ψ < 1 those discount least.
	discount := e.prefs.Discount(e.adjusted(e.prior.centre()))
	if e.prefs.Time < 0 || e.prefs.Risk > 0 {
		discount = max(discount, 1-2*(1-slowest))
	}
	// Beliefs near a bound discount least whatever the preferences. Where the mean
	// alone is unknown, the tail can afford to serve them too.
	if e.prior.variance.known() && !e.prior.mean.known() {
		const foldsAtBound = 3
		discount = max(discount, 1-(1-slowest)*folds/foldsAtBound)
	}
	end, warnings := options.end(discount, folds, longest)
	return size, march.Plan{End: end, Horizon: options.horizon(), Tolerance: tolerance / math.Pow(options.fineness(), 4)}, warnings
}

// step is the recursion of eq. 86 and 88 on the grid.
func (e iid) step(ctx context.Context, grid *conjugate.Grid) march.Step {
	sweeper, slopes := grid.Sweeper(), make([]float64, grid.Nodes())
	return func(t int, next, now []float64) ([][]float64, error) {
		value := grid.Fit(next)
		err := sweeper.Sweep(ctx, t, func(_, first int, f *conjugate.Forecast) error {
			values := now[first : first+f.Beliefs()]
			f.Means(values, e.prefs.Risk, f.Outcomes(grid.Shape, 1, value))
			e.prefs.Values(values, slopes[first:][:len(values)], values)
			return nil
		})
		return [][]float64{grid.Fit(now)}, err
	}
}

// iidDate prices the beliefs of one date.
type iidDate struct {
	iid
	t           int
	*beliefDate // nil under the closed forms
}

func (e iid) date(t int) iidDate {
	if e.exact() {
		return iidDate{iid: e, t: t}
	}
	return iidDate{e, t, e.tables.date(t)}
}

// layer gives the coordinates of this date's beliefs.
func (d iidDate) layer() *conjugate.Layer {
	if d.beliefDate == nil {
		return d.tables.Grid.Layer(d.t)
	}
	return d.Now
}

// outcomes fills the workspace's lottery.
func (d iidDate) outcomes(w *workspace, b conjugate.Belief) (inside bool) {
	inside = d.look(w, b)
	w.lottery.Reset()
	f := &w.forecast
	for i, value := range f.Outcomes(d.Next.Shape, 0, d.next[0]) {
		w.lottery.Add(recursion.Outcome{Weight: f.Weights[i], Growth: f.Growth[i], Value: value, Payoff: d.prefs.WealthPayoff(value)})
	}
	return inside
}

func (d iidDate) prices(w *workspace, b conjugate.Belief) Prices {
	var p Prices
	if d.beliefDate == nil {
		mean, _ := d.layer().Hyperparameters(b)
		p = d.unit(d.t).prices(mean)
	} else {
		inside := d.outcomes(w, b)
		p = priced(d.prefs, &w.lottery, Dividend{}).flaggedUnless(inside)
		p = p.noting(d.tailWarnings(p))
	}
	p.Premium, p.LogPremium, p.Volatility = d.leverage*p.Premium, d.leverage*p.LogPremium, d.leverage*p.Volatility
	return p
}

// tailWarnings flags a price that owes much to the last date, at which learning is
// taken to stop. The wealth-consumption ratio is the claim's duration, so that
// date has a weight of exp(-quarters left/ratio). A weight of 0.1 leaves an error
// of about 0.3%.
func (d iidDate) tailWarnings(p Prices) []string {
	left := float64(d.tables.History.Last() - d.t)
	if d.horizon() == math.MaxInt || d.t > d.tables.Horizon || !(left < math.Ln10*p.WealthConsumption) {
		return nil
	}
	return []string{"At this belief the future is hardly discounted, so prices depend on learning beyond the last date solved and may be off by 1% or more. Raise Grid.Horizon and Grid.Fineness."}
}

// nextValues are next quarter's log values after each of the given growth rates.
// Under the closed forms, where no payoff depends on them, they are 0.
func (d iidDate) nextValues(w *workspace, b conjugate.Belief, growth []float64) []float64 {
	if d.beliefDate == nil {
		return make([]float64, len(growth))
	}
	d.Follow(&w.forecast, b, growth)
	return w.forecast.Outcomes(d.Next.Shape, 0, d.next[0])
}

func (e iid) checkState(t int, mean, variance float64) error {
	if !e.solved() {
		return errUnsolved
	}
	return e.prior.checkBelief(t, mean, variance)
}

func (e iid) at(t int, mean, variance float64) Prices {
	if err := e.checkState(t, mean, variance); err != nil {
		return unanswered(err)
	}
	d := e.date(t)
	return e.prior.flagKnown(d.prices(new(workspace), d.layer().Belief(mean, variance)), mean, variance).flaggedAfter(t, e.horizon()).
		noting(e.beliefDoubts(mean)).noting(e.warnings)
}

// beliefDoubts are for the closed forms, which have no range to flag a percentage.
func (e iid) beliefDoubts(mean float64) []string {
	if !e.exact() || mean == e.prior.mean.Mean {
		return nil
	}
	return sizeDoubts("the mean m", mean, usualRate)
}

// usable lets a closed form through even if its price of risk overflows, which At flags.
func (e iid) usable() error {
	if e.exact() {
		return nil
	}
	return usable(e.at(0, e.prior.mean.Mean, e.prior.variance.Mean))
}

func (e iid) probes() (likely, atBounds []Prices) {
	return e.prior.probes([]int{0, 10, 40, 100, 400}, min(e.horizon(), cmp.Or(e.tables.Horizon, defaultHorizon)), e.at)
}

func (e iid) summary(title string, settings ...setting) report.Table {
	method := e.tables.describe()
	if e.exact() {
		method = "none: closed form"
	}
	return summary(title, "at the prior", e.at(0, e.prior.mean.Mean, e.prior.variance.Mean),
		append(settings, setting{"leverage", report.Number(e.leverage).String()}, setting{"grid", method})...)
}

// figure draws prices against time at the prior's centre, beside those of known parameters.
func (e iid) figure(title string, risk Field) report.Figure {
	centre := e.prior.centre()
	var lottery recursion.Lottery
	value := e.knownValue(centre)
	lottery.Add(recursion.Outcome{Weight: 1, Growth: centre.Mean, Sigma: centre.Sigma, Value: value, Payoff: e.prefs.WealthPayoff(value)})
	known := priced(e.prefs, &lottery, Dividend{})
	known.Premium *= e.leverage
	learning := e.overTime("learning")
	return Profiles{learning, trace("known", sincePrior, e.dates(), func(float64) Prices { return known })}.Draw(title, risk, Premium, RiskFree, WealthConsumption)
}
