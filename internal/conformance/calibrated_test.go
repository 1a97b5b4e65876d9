package conformance_test

import (
	"math"

	calibrated "github.com/pricingkernel/pricingkernel/lib/economy"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

func calibratedSubjects() []subject {
	habit := func(e economy, series bool) (*calibrated.Economy, error) {
		return calibrated.Habit{Gamma: 2, Mean: e.law.Mean, Sigma: e.law.Sigma, Phi: 0.96, RiskFree: 0.003, Series: series, PerYear: 4}.Solve(ctx)
	}
	// The quarters pass for years, with the market's return for the growth of dividends.
	years := func(e economy) (columns []series.Series) {
		ratio := e.signal.Map(func(x float64) float64 { return 30 * math.Exp(0.1*x) })
		levered := e.stock.Map(func(r float64) float64 { return r * r })
		for _, s := range []series.Series{e.growth, e.stock, levered, e.bill, ratio} {
			columns = append(columns, series.New(s.Name, series.Year(1700), s.Values))
		}
		return columns
	}
	return []subject{
		{name: "economy.LongRunRisk.Solve", takes: lawOfGrowth, call: func(e economy) (result, error) {
			return calibrated.LongRunRisk{Prefs: recursive, Mean: e.law.Mean, Sigma: e.law.Sigma, Rho: 0.9, PhiE: 0.1, Leverage: 3, PerYear: 4}.Solve(ctx)
		}},
		withOptions("economy.Habit.Solve", lawOfGrowth, habit, false, new(true), nil),
		{name: "economy.Markov.Solve", takes: lawOfGrowth, call: func(e economy) (result, error) {
			return calibrated.Markov{Prefs: recursive, Growth: must(e.law.Rouwenhorst(3)), PerYear: 4}.Solve(ctx)
		}},
		{name: "economy.Observed", takes: grossGrowth, call: func(e economy) (result, error) {
			c := years(e)
			return calibrated.Observed(c[0].Values, c[1].Values, c[2].Values, c[3].Values, c[4].Values)
		}},
		{name: "economy.ObservedSeries", takes: grossGrowth, call: func(e economy) (result, error) {
			c := years(e)
			return calibrated.ObservedSeries(c[0], c[1], c[2], c[3], c[4])
		}},
	}
}
