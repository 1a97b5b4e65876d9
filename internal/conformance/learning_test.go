package conformance_test

import "github.com/pricingkernel/pricingkernel/lib/learning"

func moreLearningSubjects() []subject {
	return []subject{
		withOptions("learning.UnknownGrowth.Solve", lawOfGrowth, func(e economy, a float64) (*learning.GrowthEconomy, error) {
			return learning.UnknownGrowth{
				Prefs: recursive, Grid: learning.Grid{Horizon: 20},
				Regimes: learning.Regimes{
					Good: learning.Growth{Mean: e.law.Mean, Sigma: e.law.Sigma}, StayGood: 0.99,
					Depression: learning.Growth{Mean: -0.01, Sigma: 0.02}, StayDepressed: 0.8,
				},
				Depression: learning.GrowthPrior{Mean: learning.Normal{Mean: -0.01, A: a, Lo: -0.02, Hi: 0}},
			}.Solve(ctx)
		}, 0.025, new(0.0), nil),
		{name: "learning.MeanEconomy.FollowSeries", takes: datedGrowth, call: func(e economy) (result, error) {
			model := learning.UnknownMean{Prefs: recursive, Sigma: 0.01, Prior: learning.Normal{Mean: 0.005, A: 0.025}}
			model.Prefs.Psi = 1
			return must(model.Solve(ctx)).FollowSeries(e.growth)
		}},
	}
}
