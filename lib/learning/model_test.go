package learning_test

import (
	"math"
	"testing"

	"github.com/pricingkernel/pricingkernel/lib/learning"
)

// The reference here is good to about 1e-4.
func TestUnknownModel(t *testing.T) {
	for p, want := range map[float64][3]float64{0.01: {228.941, 0.0065486, 0.16399}, 0.5: {203.184, 0.0056165, 0.22233}, 0.99: {197.630, 0.0053664, 0.23646}} {
		now := doubtEconomy().At(p, 0)
		nearRel(t, "PC", now.WealthConsumption, want[0], 2e-4)
		near(t, "rf", now.RiskFree, want[1], 3e-6)
		nearRel(t, "sd(M)/E(M)", now.PriceOfRisk, want[2], 6e-4)
	}
}

func TestCertainIIDGrowthIsLognormal(t *testing.T) {
	const s2 = 0.0135 * 0.0135
	adjusted := mu - 4.5*s2
	wealth := 0.994 * math.Exp(adjusted/2)                // eq. 134
	market := 0.994 * math.Exp(9.5*adjusted-9*mu+49*s2/2) // E[M·exp(Δd)]
	for _, x := range []float64{0, 0.003} {
		now := doubtEconomy().At(0, x)
		nearRel(t, "PC", now.WealthConsumption, wealth/(1-wealth), 1e-8)
		nearRel(t, "PD", now.PriceDividend, market/(1-market), 1e-7)
		near(t, "premium", now.Premium, 3*10*s2, 1e-9)
	}
}

// At ψ = 1 log value is linear in x, and each dividend strip is log-linear in it.
func TestCertainLongRunRiskHasAClosedForm(t *testing.T) {
	m := doubtModel()
	m.Prefs.Psi = 1
	e := solve(t, m)
	const beta, rho, phi, s = 0.994, 0.94, 0.05, 0.0135
	slope := beta / (1 - beta*rho)
	shock := (1 + slope*phi) * s
	risk := s + 9*shock
	for _, x := range []float64{-0.004, 0, 0.003} {
		rate := -math.Log(beta) + mu + s*s/2 - risk*s // at x = 0
		var ratio, level, loading float64
		for range 20_000 {
			exposure := 3*s + loading*phi*s
			level += mu - rate + exposure*(exposure/2-risk)
			loading = rho*loading + 3 - 1
			ratio += math.Exp(level + loading*x)
		}
		now := e.At(1, x)
		near(t, "value", now.Value, beta/(1-beta)*(mu-4.5*shock*shock)+slope*x, 1e-6)
		near(t, "rf", now.RiskFree, rate+x, 1e-8)
		nearRel(t, "sd(ln M)", now.KernelVolatility, risk, 1e-6)
		nearRel(t, "PD", now.PriceDividend, ratio, 1e-5)
	}
}

func TestDoubtFadesIntoCertainty(t *testing.T) {
	e := doubtEconomy()
	samePrices(t, "p near 0", e.At(1e-11, 0.001), e.At(0, 0.001), 2e-5)
	samePrices(t, "p near 1", e.At(1-1e-9, 0.001), e.At(1, 0.001), 2e-5)
}

func TestTimeSeparableDoubtAveragesTheTwoModels(t *testing.T) {
	m := doubtModel()
	m.Prefs = prefs(2, 0.5)
	e := solve(t, m)
	nearRel(t, "PD", e.At(0.3, 0.002).PriceDividend, 0.3*e.At(1, 0.002).PriceDividend+0.7*e.At(0, 0.002).PriceDividend, 1e-5)
}

func TestTheTrueModelIsLearned(t *testing.T) {
	for _, truth := range []learning.GrowthModel{learning.IID, learning.LongRunRisk} {
		path := must(doubtEconomy().Simulator(truth).Path(learning.Simulation{Quarters: 2, Skip: 20_000}))
		near(t, "probability", path.Beliefs[0].Values[0], float64(truth), 1e-6)
	}
}
