package learning

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/learning/internal/conjugate"
	"github.com/pricingkernel/pricingkernel/lib/progress"
)

// Yield is the real yield per quarter, at date t and belief m, of a zero-coupon
// bond that matures in the given number of quarters. Maturity 1 gives the
// risk-free rate. The bond must mature within the economy's horizon.
func (e *MeanEconomy) Yield(t int, m float64, maturity int) (float64, error) {
	return e.YieldContext(context.Background(), t, m, maturity)
}

// YieldContext is [MeanEconomy.Yield] that can be cancelled, and reports its progress.
func (e *MeanEconomy) YieldContext(ctx context.Context, t int, m float64, maturity int) (float64, error) {
	economy := e.iid()
	if err := check.First(check.Count("maturity", maturity, 1, 100_000), e.checkInside(t, m), ctx.Err()); err != nil {
		return math.NaN(), err
	}
	switch {
	case economy.exact():
		return economy.unit(t).yield(m, maturity), nil
	case e.Model.Prior.known():
		return e.At(t, m).RiskFree, nil
	case t+maturity > economy.horizon():
		return math.NaN(), check.BadInput("the bond matures in quarter %d, beyond the horizon of %d; raise Grid.Horizon", t+maturity, economy.horizon())
	}
	return economy.gridYield(ctx, t, m, maturity)
}

// checkInside refuses a state that At would flag.
func (e *MeanEconomy) checkInside(t int, m float64) error {
	if err := e.iid().checkState(t, m, e.variance()); err != nil {
		return err
	}
	if now := e.At(t, m); now.Outside {
		return check.BadInput("t is %d and m is %v. %s", t, m, now.Warnings[0])
	}
	return nil
}

// gridYield works the bond's log price back from maturity: P(t) = E[M·P(t+1)].
func (e iid) gridYield(ctx context.Context, t int, mean float64, maturity int) (float64, error) {
	grid, history := &e.tables.Grid, e.tables.History
	logPrices := make([]float64, grid.Nodes())
	sweeper := grid.Sweeper()
	for date := t + maturity - 1; date > t; date-- {
		value, bond := history.At(date+1, 0), grid.Fit(logPrices)
		err := sweeper.Sweep(ctx, date, func(_, first int, f *conjugate.Forecast) error {
			e.priceBond(logPrices[first:first+f.Beliefs()], f, value, bond)
			return nil
		})
		if err != nil {
			return math.NaN(), err
		}
		progress.Report(ctx, t+maturity-date, maturity-1)
	}
	var w workspace
	d := e.date(t)
	d.look(&w, d.Now.Belief(mean, 0))
	e.priceBond(logPrices[:1], &w.forecast, d.next[0], grid.Fit(logPrices))
	return -logPrices[0] / float64(maturity), nil
}

// priceBond sets ln E[M·P'] at each belief of a forecast, given the splines of v' and ln P'.
func (e iid) priceBond(logPrices []float64, f *conjugate.Forecast, value, bond []float64) {
	shape := e.tables.Grid.Shape
	certain := make([]float64, len(logPrices))
	f.Means(certain, e.prefs.Risk, f.Outcomes(shape, 1, value))
	payoff := floats.AddScaledTo(make([]float64, len(bond)), bond, e.prefs.Timing, value)
	f.Means(logPrices, 1, f.Outcomes(shape, -e.prefs.Gamma, payoff))
	for i := range logPrices {
		logPrices[i] += e.prefs.LogKernel(0, 0, certain[i])
	}
}

// Sensitivity is the measure of Figure 2, (1-θ)·d ln PC/dm with θ = (1-γ)/(1-1/ψ):
// how far the log kernel falls, through continuation utility, as the belief
// rises. It is continuous in ψ, and (γ-1)/(1-β) at ψ = 1 without bounds.
func (e *MeanEconomy) Sensitivity(t int, m float64) (float64, error) {
	if err := e.checkInside(t, m); err != nil {
		return math.NaN(), err
	}
	economy := e.iid()
	prefs := economy.prefs
	if e.Model.Prior.known() || economy.exact() {
		return -prefs.Timing / (1 - prefs.Discount(economy.adjusted(economy.prior.centre()))), nil
	}
	const step = 1e-4 // in standard deviations of growth
	var w workspace
	d := economy.date(t)
	certain := func(shift float64) float64 {
		d.outcomes(&w, d.Now.Belief(m+shift*e.Model.Sigma, 0))
		return w.lottery.Certain(prefs)
	}
	return -prefs.Timing * (certain(step) - certain(-step)) / (2 * step * e.Model.Sigma), nil
}
