package learning_test

import (
	"context"
	"sync"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/learning"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// Unless a test says otherwise, reference values come from an independent NumPy
// computation on dense lattices and grids, with many more backward steps.

const (
	mu       = 0.0045
	sigma    = 0.0165
	variance = sigma * sigma
)

var (
	near, nearRel = testkit.Near, testkit.NearRel

	short = learning.Grid{Horizon: 40}
	rough = learning.Grid{Horizon: 40, Fineness: 0.5}
)

func prefs(gamma, psi float64) utility.EpsteinZin {
	return utility.EpsteinZin{Beta: 0.994, Gamma: gamma, Psi: psi}
}

type model[E any] interface {
	Solve(context.Context) (E, error)
}

func solve[E any](t testing.TB, m model[E]) E {
	t.Helper()
	economy, err := m.Solve(context.Background())
	testkit.NoError(t, err)
	return economy
}

// must unwraps a call that the test relies on, not one that it examines.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// shared solves a costly model once for all tests.
func shared[E any](m model[E]) func() E {
	return sync.OnceValue(func() E { return must(m.Solve(context.Background())) })
}

func meanModel(psi float64) learning.UnknownMean {
	return learning.UnknownMean{Prefs: prefs(10, psi), Sigma: sigma, Prior: learning.Normal{Mean: mu, A: 1, Lo: -0.003, Hi: 0.012}, Leverage: 1.5}
}

func unitModel(a float64) learning.UnknownMean {
	return learning.UnknownMean{Prefs: prefs(10, 1), Sigma: 0.0135, Prior: learning.Normal{Mean: mu, A: a}}
}

func varianceModel(a float64) learning.UnknownVariance {
	return learning.UnknownVariance{
		Prefs: prefs(10, 2), Mean: learning.Normal{Mean: mu, A: a, Lo: -0.003, Hi: 0.012}, Leverage: 1.5,
		Variance: learning.InverseGamma{Mean: variance, DF: 5, Lo: variance / 100, Hi: 100 * variance},
		Grid:     learning.Grid{Horizon: 440},
	}
}

func regimes(timing learning.Timing) learning.Regimes {
	return learning.Regimes{
		Good: learning.Growth{Mean: 0.0054, Sigma: 0.0098}, Depression: learning.Growth{Mean: -0.0115, Sigma: 0.0147},
		StayGood: 383.0 / 384, StayDepressed: 15.0 / 16, Timing: timing,
	}
}

func transitionModel() learning.UnknownTransitions {
	return learning.UnknownTransitions{
		Prefs: prefs(4, 2), Regimes: regimes(learning.NewRegime), Dividend: learning.Dividend{Leverage: 2.5, Sigma: 0.066, Jensen: true},
		StayGood: learning.Beta{Stays: 383, Exits: 1}, StayDepressed: learning.Beta{Stays: 15, Exits: 1},
	}
}

const depressionMean, depressionVariance = -0.0115, 0.0147 * 0.0147

func depressionModel(mean, variance bool) learning.UnknownDepression {
	m := learning.UnknownDepression{
		Prefs: prefs(3.9, 2), Regimes: regimes(learning.OldRegime), Dividend: learning.Dividend{Leverage: 2.5, Sigma: 0.0511},
		Grid: learning.Grid{Horizon: 400},
	}
	if mean {
		m.Mean = learning.Normal{Mean: depressionMean, A: 1.0 / 16, Lo: depressionMean - 0.0147, Hi: depressionMean + 0.0147}
	}
	if variance {
		m.Variance = learning.InverseGamma{Mean: depressionVariance, DF: 16, Lo: 1e-6, Hi: 9 * depressionVariance}
	}
	return m
}

func doubtModel() learning.UnknownModel {
	return learning.UnknownModel{
		Prefs: prefs(10, 2), Growth: learning.Growth{Mean: mu, Sigma: 0.0135}, Persistence: 0.94, Loading: 0.05, Probability: 0.5,
		Dividend: learning.Dividend{Leverage: 3, Sigma: 0.045, Jensen: true},
	}
}

var (
	meanEconomy         = shared(meanModel(2))
	varianceOnlyEconomy = shared(varianceModel(0))
	bothEconomy         = shared(varianceModel(1))
	transitionEconomy   = shared(transitionModel())
	depressionEconomy   = shared(depressionModel(true, false))
	doubtEconomy        = shared(doubtModel())
)

// samePrices requires every number to agree: ratios and volatilities relatively, rates absolutely.
func samePrices(t testing.TB, what string, got, want learning.Prices, tolerance float64) {
	t.Helper()
	near(t, what+" value", got.Value, want.Value, tolerance)
	nearRel(t, what+" PC", got.WealthConsumption, want.WealthConsumption, tolerance)
	nearRel(t, what+" PD", got.PriceDividend, want.PriceDividend, tolerance)
	nearRel(t, what+" price of risk", got.PriceOfRisk, want.PriceOfRisk, tolerance)
	nearRel(t, what+" kernel volatility", got.KernelVolatility, want.KernelVolatility, tolerance)
	nearRel(t, what+" volatility", got.Volatility, want.Volatility, tolerance)
	near(t, what+" growth", got.ExpectedGrowth, want.ExpectedGrowth, tolerance/10)
	near(t, what+" rf", got.RiskFree, want.RiskFree, tolerance/10)
	near(t, what+" premium", got.Premium, want.Premium, tolerance/10)
	near(t, what+" log premium", got.LogPremium, want.LogPremium, tolerance/10)
}
