package learning_test

import (
	"math"
	"testing"

	"github.com/pricingkernel/pricingkernel/lib/learning"
)

func checkFigure4(t *testing.T, e *learning.VarianceEconomy, want map[int]float64) {
	t.Helper()
	for date, volatility := range want {
		near(t, "Figure 4", must(e.Average(date, learning.Growth{Mean: mu, Sigma: sigma})).Annual().KernelVolatility, volatility, 0.003)
	}
}

func TestUnknownVariance(t *testing.T) {
	e := varianceOnlyEconomy()
	for date, want := range map[int][3]float64{0: {29.96860, -0.5357114, 0.938464}, 40: {224.7701, 0.0054343, 0.195130}} {
		now := e.At(date, mu, variance)
		nearRel(t, "PC", now.WealthConsumption, want[0], 1e-5)
		near(t, "rf", now.RiskFree, want[1], 1e-6)
		near(t, "sd(ln M)", now.KernelVolatility, want[2], 1e-5)
	}
	nearRel(t, "sd(M)/E(M), set by the far tail", e.At(0, mu, variance).PriceOfRisk, 912, 1e-3)
	checkFigure4(t, e, map[int]float64{0: 1.877, 20: 1.459, 40: 0.389, 100: 0.338, 400: 0.330})
	simple, _ := centuryPremium(e.Average)
	near(t, "mean premium", simple, 1.749, 0.01)
}

func TestUpperBoundSetsEarlyPrices(t *testing.T) {
	for bound, want := range map[float64]float64{9: 153, 200: 17} {
		m := varianceModel(0)
		m.Variance.Hi, m.Grid = bound*variance, rough
		near(t, "PC", solve(t, m).At(0, mu, variance).WealthConsumption, want, 0.5)
	}
}

func TestUnknownMeanAndVariance(t *testing.T) {
	e := bothEconomy()
	nearRel(t, "PC at 0", e.At(0, mu, variance).WealthConsumption, 33.458, 5e-4)
	for date, want := range map[int][3]float64{40: {152.853, -0.002556, 0.44207}, 400: {203.686, 0.004843, 0.23867}} {
		now := e.At(date, mu, variance)
		nearRel(t, "PC", now.WealthConsumption, want[0], 1e-4)
		near(t, "rf", now.RiskFree, want[1], 2e-6)
		near(t, "sd(ln M)", now.KernelVolatility, want[2], 1e-4)
	}
	checkFigure4(t, e, map[int]float64{0: 1.772, 20: 0.980, 40: 0.871, 400: 0.477})
	simple, logs := centuryPremium(e.Average)
	near(t, "mean premium", simple, 4.648, 0.01)
	near(t, "mean premium in logs", logs, 4.448, 0.01)
}

func TestAConfidentVariancePriorGivesTheUnknownMean(t *testing.T) {
	m := varianceModel(1)
	m.Variance, m.Grid = learning.InverseGamma{Mean: variance, DF: 1e6, Lo: variance / 4, Hi: 4 * variance}, short
	e := solve(t, m)
	for _, date := range []int{0, 40} {
		samePrices(t, "b = 1e6", e.At(date, mu, variance), meanEconomy().At(date, mu), 2e-4)
	}
}

// As for the mean, time-separable prices average the known-parameter prices.
// Here both bounds on the variance bind.
func TestTimeSeparableUnknownVariance(t *testing.T) {
	m := learning.UnknownVariance{Prefs: prefs(4, 0.25), Mean: learning.Normal{Mean: mu}, Grid: short,
		Variance: learning.InverseGamma{Mean: variance, DF: 8, Lo: 0.6 * variance, Hi: 6 * variance}}
	want := 0.0
	for _, s := range must(m.Variance.Scenarios()) {
		want += s.Weight / (math.Exp(3*(mu-1.5*s.Parameters[0]))/0.994 - 1)
	}
	nearRel(t, "PC", solve(t, m).At(0, mu, variance).WealthConsumption, want, 1e-5)
}
