package main

import (
	"context"

	"github.com/pricingkernel/pricingkernel/lib/learning"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// The calibration of peers/learning.py.
const growthSigma = 0.0165

var (
	learnerPrefs = utility.EpsteinZin{Beta: 0.994, Gamma: 10, Psi: 2}
	meanPrior    = learning.Normal{Mean: 0.0045, A: 1, Lo: -0.003, Hi: 0.012}
	quarters     = []int{0, 100, 200, 400}
	grid         = learning.Grid{Horizon: 400}
)

func learningRaces() []race {
	mean := numpy("Numba", "learning.race_mean", 5, 1e-4)
	transitions := numpy("Numba", "learning_transitions.race_transitions", 10, 1e-5)
	variance := numpy("Numba", "learning_variance.race_variance", 10, 1e-3)
	variance.slow = true
	return []race{
		{name: "learning-mean", title: "learning, mean", ours: unknownMean, peers: []peer{mean}},
		{name: "learning-transitions", title: "learning, transitions", ours: unknownTransitions, peers: []peer{transitions}},
		{name: "learning-variance", title: "learning, mean and variance", ours: unknownVariance, peers: []peer{variance}},
	}
}

func priceAnswer(answer []float64, p learning.Prices) []float64 {
	return append(answer, p.WealthConsumption, p.RiskFree, p.KernelVolatility)
}

func unknownMean(ctx context.Context, _ columns) (answer []float64, err error) {
	economy, err := learning.UnknownMean{Prefs: learnerPrefs, Sigma: growthSigma, Prior: meanPrior, Grid: grid}.Solve(ctx)
	if err != nil {
		return nil, err
	}
	for _, t := range quarters {
		answer = priceAnswer(answer, economy.At(t, meanPrior.Mean))
	}
	return answer, nil
}

func unknownVariance(ctx context.Context, _ columns) (answer []float64, err error) {
	const variance = growthSigma * growthSigma
	prior := learning.InverseGamma{Mean: variance, DF: 5, Lo: variance / 100, Hi: variance * 100}
	economy, err := learning.UnknownVariance{Prefs: learnerPrefs, Mean: meanPrior, Variance: prior, Grid: grid}.Solve(ctx)
	if err != nil {
		return nil, err
	}
	for _, t := range quarters {
		answer = priceAnswer(answer, economy.At(t, meanPrior.Mean, variance))
	}
	return answer, nil
}

func unknownTransitions(ctx context.Context, _ columns) (answer []float64, err error) {
	prefs := learnerPrefs
	prefs.Gamma = 4
	economy, err := learning.UnknownTransitions{
		Prefs: prefs,
		Regimes: learning.Regimes{
			Good: learning.Growth{Mean: 0.0054, Sigma: 0.0098}, StayGood: 383.0 / 384,
			Depression: learning.Growth{Mean: -0.0115, Sigma: 0.0147}, StayDepressed: 15.0 / 16,
		},
		Dividend: learning.Dividend{Leverage: 2.5, Sigma: 0.066, Jensen: true},
		StayGood: learning.Beta{Stays: 383, Exits: 1}, StayDepressed: learning.Beta{Stays: 15, Exits: 1},
	}.Solve(ctx)
	if err != nil {
		return nil, err
	}
	for _, regime := range []learning.Regime{learning.Good, learning.Depression} {
		p := economy.At(regime, learning.Counts{})
		answer = append(answer, p.WealthConsumption, p.PriceDividend, p.RiskFree)
	}
	return answer, nil
}
