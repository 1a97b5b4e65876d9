package learning_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/pricingkernel/pricingkernel/lib/learning"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

func TestUnitElasticity(t *testing.T) {
	e := solve(t, unitModel(1.0/40))
	now := e.At(0, mu)
	near(t, "value", now.Value, -0.14040629, 1e-8)
	near(t, "sd(ln M)", now.KernelVolatility, 0.63371496, 1e-8)
	near(t, "premium", now.Premium, 0.0086614312, 1e-10)
	near(t, "rf", now.RiskFree, 0.0019500442, 1e-10)
	near(t, "40-quarter yield", must(e.Yield(0, mu, 40)), 0.0012479530, 1e-10)
	near(t, "1-quarter yield", must(e.Yield(0, mu, 1)), now.RiskFree, 1e-15)
	near(t, "Figure 1 at 0", now.Annual().KernelVolatility, 1.267, 0.002)
	near(t, "Figure 1 at 100", e.At(100, mu).Annual().KernelVolatility, 0.557, 0.002)
	near(t, "sensitivity", must(e.Sensitivity(7, mu)), 1500, 1e-9)
}

func TestUnitValueIsTheSumOfEquation15(t *testing.T) {
	for _, a := range []float64{100, 1, 1.0 / 40, 1e-6} {
		const beta, s = 0.994, 0.0135
		want := beta / (1 - beta) * mu
		for j := range 10_000 {
			now := a / (1 + a*float64(j))
			want += math.Pow(beta, float64(j+1)) * -9 / 2 * (now/(1-beta) + 1) * (now/(1-beta) + 1) * s * s / (1 + now)
		}
		nearRel(t, fmt.Sprint("A = ", a), solve(t, unitModel(a)).At(0, mu).Value, want, 1e-12)
	}
}

func TestWideBoundsGiveTheClosedForms(t *testing.T) {
	for _, gamma := range []float64{0.5, 1, 3} {
		m := unitModel(1.0 / 100)
		m.Prefs.Gamma = gamma
		exact := solve(t, m)
		m.Prior.Lo, m.Prior.Hi, m.Grid = mu-0.02, mu+0.02, learning.Grid{Horizon: 100}
		grid := solve(t, m)
		samePrices(t, fmt.Sprint("γ = ", gamma), grid.At(50, 0.004), exact.At(50, 0.004), 1e-7)
		near(t, "yield", must(grid.Yield(50, 0.004, 40)), must(exact.Yield(50, 0.004, 40)), 1e-9)
		near(t, "sensitivity", must(grid.Sensitivity(50, 0.004)), must(exact.Sensitivity(50, 0.004)), 1e-4)
		near(t, "revealed", must(grid.Welfare(50, 0.004)).Revealed, must(exact.Welfare(50, 0.004)).Revealed, 1e-9)
	}
}

func continuousModel() learning.ContinuousTime {
	return learning.ContinuousTime{Rate: 0.006, Gamma: 10, Sigma: 0.0135, Prior: learning.Normal{Mean: mu, A: 1.0 / 40}}
}

func TestContinuousTime(t *testing.T) {
	e := solve(t, continuousModel())
	now := e.At(0, mu)
	near(t, "a", -9*(now.Value-mu/0.006), 8.03906621, 1e-8)
	near(t, "r", now.RiskFree, 0.00193425, 1e-8)
	near(t, "Y(0)", must(e.Yield(0, mu, 0)), now.RiskFree, 1e-15)
	near(t, "Y(40)", must(e.Yield(0, mu, 40)), 0.0012095057, 1e-10)
	near(t, "Y(400)", must(e.Yield(0, mu, 400)), -0.0016632125, 1e-10)
}

func TestContinuousTimeIsTheLimitOfShortPeriods(t *testing.T) {
	const steps = 400 // in a quarter
	discrete := solve(t, learning.UnknownMean{
		Prefs: utility.EpsteinZin{Beta: math.Exp(-0.006 / steps), Gamma: 10, Psi: 1},
		Sigma: 0.0135 / math.Sqrt(steps), Prior: learning.Normal{Mean: mu / steps, A: 1.0 / 40 / steps},
	})
	continuous := solve(t, continuousModel())
	got, want := continuous.At(10, mu), discrete.At(10*steps, mu/steps)
	near(t, "value", got.Value, want.Value, 1e-4)
	nearRel(t, "price of risk", got.PriceOfRisk, want.KernelVolatility*math.Sqrt(steps), 1e-4)
	nearRel(t, "premium", got.Premium, want.Premium*steps, 1e-4)
	nearRel(t, "log premium", got.LogPremium, want.LogPremium*steps, 1e-4)
	near(t, "yield", must(continuous.Yield(10, mu, 100)), steps*must(discrete.Yield(10*steps, mu/steps, 100*steps)), 1e-6)
}
