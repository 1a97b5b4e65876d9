package economy_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/economy"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/solve"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

func TestIndependentGrowthHasAClosedForm(t *testing.T) {
	const beta, mean, sigma, leverage = 0.995, 0.0015, 0.008, 2
	for _, gamma := range []float64{0, 1, 1 + 1e-9, 10} {
		for _, psi := range []float64{0.5, 1, 1 - 1e-9, 2} {
			prefs := utility.EpsteinZin{Beta: beta, Gamma: gamma, Psi: psi}
			stability := beta * math.Exp((1-1/psi)*(mean+(1-gamma)*sigma*sigma/2))
			rate := mean + sigma*sigma/2 - math.Log(stability) - gamma*sigma*sigma
			premium := gamma * leverage * sigma * sigma
			discount := math.Exp(leverage*mean + leverage*leverage*sigma*sigma/2 - rate - premium)
			constant := economy.LongRunRisk{Prefs: prefs, Mean: mean, Sigma: sigma, DividendMean: leverage * mean, Pi: leverage, PerYear: 12}
			for _, m := range []economy.Model{constant, logLinear(constant), economy.Markov{
				Prefs: prefs, Growth: process.Chain{States: []float64{mean}, Transition: [][]float64{{1}}}, Sigma: sigma, Leverage: leverage, PerYear: 12,
			}} {
				e := solved(t, m)
				p, what := e.At(), fmt.Sprint(e.Name, ", ", prefs)
				testkit.NearRel(t, what+" Λ", e.Stability, stability, 1e-12)
				testkit.NearRel(t, what+" PC", p.WealthConsumption, stability/(1-stability), 1e-6)
				testkit.NearRel(t, what+" PD", p.PriceDividend, discount/(1-discount), 1e-6)
				testkit.Near(t, what+" rf", p.RiskFree, rate, 1e-8)
				testkit.Near(t, what+" premium", p.Premium, premium, 1e-8)
			}
		}
	}
}

// At ψ = 1 the value is linear in the states, so each dividend's price is
// exponential in them, and the ratio is a sum. The variance here never nears its floor.
func TestUnitElasticityPricesAreASumOfStrips(t *testing.T) {
	for _, leverage := range []float64{3, 10} {
		m := economy.BansalYaron()
		m.Prefs.Psi, m.SigmaW, m.Pi, m.Leverage = 1, 1e-6, 1, leverage
		beta, gamma, alpha, variance := m.Prefs.Beta, m.Prefs.Gamma, 1-m.Prefs.Gamma, m.Sigma*m.Sigma
		tiltE := alpha * beta / (1 - beta*m.Rho) * m.PhiE
		tiltW := beta * (alpha*alpha + tiltE*tiltE) / 2 / (1 - beta*m.Nu) * m.SigmaW
		e := solved(t, m)
		for _, state := range [][]float64{{0, variance}, {0.006, 0.6 * variance}, {-0.008, 1.4 * variance}} {
			var ratio, level, onX, onS float64
			for range 20_000 {
				shockE, shockW := tiltE+onX*m.PhiE, tiltW+onS*m.SigmaW
				level += math.Log(beta) - m.Mean + m.DividendMean + onS*(1-m.Nu)*variance + (shockW*shockW-tiltW*tiltW)/2
				onS = onS*m.Nu + ((m.Pi-gamma)*(m.Pi-gamma)-alpha*alpha+m.PhiD*m.PhiD+shockE*shockE-tiltE*tiltE)/2
				onX = onX*m.Rho + m.Leverage - 1
				ratio += math.Exp(level + onX*state[0] + onS*state[1])
			}
			p := e.At(state...)
			testkit.NearRel(t, "PD", p.PriceDividend, ratio, 1e-4)
			testkit.NearRel(t, "PC", p.WealthConsumption, beta/(1-beta), 1e-12)
			testkit.Near(t, "rf", p.RiskFree, m.Mean+state[0]-math.Log(beta)+(alpha-0.5)*state[1], 1e-7)
		}
	}
}

func TestTheClaimToConsumptionIsWealth(t *testing.T) {
	m := with(economy.BansalKikuYaron(), func(m *economy.LongRunRisk) { m.Leverage, m.Pi, m.PhiD = 1, 1, 0 })
	p := solved(t, m).At(0.002, 1e-5)
	testkit.NearRel(t, "long-run risk", p.PriceDividend, p.WealthConsumption, 1e-5)

	crash, err := economy.MehraPrescott().WithCrash(0.02, 0.3)
	testkit.NoError(t, err)
	crash.Prefs, crash.Sigma = utility.EpsteinZin{Beta: 0.97, Gamma: 8, Psi: 1.5}, 0.01
	for _, state := range crash.Growth.States {
		p = solved(t, crash).At(state)
		testkit.NearRel(t, "chain", p.PriceDividend, p.WealthConsumption, 1e-11)
	}
}

func TestACrashAgreesWithThePowerUtilitySolver(t *testing.T) {
	calm := solved(t, economy.MehraPrescott()).At()
	for _, probability := range []float64{0, 0.01} {
		m, err := economy.MehraPrescott().WithCrash(probability, 0.4)
		testkit.NoError(t, err)
		e := solved(t, m)
		if probability == 0 {
			testkit.NearRel(t, "premium with no crashes", e.At().Premium, calm.Premium, 1e-10)
			continue
		}
		other, err := solve.Markov(m.Growth, utility.CRRA{Beta: m.Prefs.Beta, Gamma: m.Prefs.Gamma})
		testkit.NoError(t, err)
		for _, state := range m.Growth.States {
			testkit.NearRel(t, "PD", e.At(state).PriceDividend, other.At(state), 1e-10)
		}
		if p := e.At(); p.Premium < 3*calm.Premium || p.RiskFree > calm.RiskFree {
			t.Errorf("a crash gives %+v, against %+v without", p, calm)
		}
	}
}

// With RiskFree held fixed, Mean scales the price of every next dividend alike. So
// the numerical prices must explode just where the formula for Stability reaches 1.
func TestHabitStabilityMarksTheBoundary(t *testing.T) {
	for _, gamma := range []float64{1, 2} {
		m := with(consumptionHabit(), func(m *economy.Habit) { m.Gamma = gamma })
		room := -math.Log(solved(t, m).Stability)
		at := func(share float64) float64 {
			return solved(t, with(m, func(m *economy.Habit) { m.Mean += share * room })).At().PriceDividend
		}
		// A boundary further off by a five-hundredth of the room would make this 1.83.
		if growth := at(0.99) / at(0.98); growth < 1.95 {
			t.Errorf("at γ = %v, halving the distance multiplies the price by only %v", gamma, growth)
		}
		_, err := with(m, func(m *economy.Habit) { m.Mean += 1.001 * room }).Solve(t.Context())
		testkit.Fails(t, err, fault.ErrNoFinitePrice, "consumption does not sum")
	}
}

// The discount factor is built here from its definition, with no change of measure.
func TestHabitPricesSatisfyTheEulerEquations(t *testing.T) {
	m := with(economy.CampbellCochrane(), func(m *economy.Habit) { m.B, m.Correlation = 0.001, 0.5 })
	e := solved(t, m)
	steady := e.UsualState()[0]
	logDelta := -m.RiskFree + m.Gamma*m.Mean - (m.Gamma*(1-m.Phi)-m.B)/2
	for _, s := range []float64{steady - 2, steady, steady + 0.45, steady + 0.55} {
		sensitivity := max(0, math.Sqrt(max(0, 1-2*(s-steady)))/math.Exp(steady)-1)
		var bond, price, payoff float64
		for z := -7.0; z <= 7; z += 0.125 {
			weight, next := 0.125*math.Exp(-z*z/2)/math.Sqrt(2*math.Pi), steady+m.Phi*(s-steady)+sensitivity*m.Sigma*z
			discount := math.Exp(logDelta - m.Gamma*(next-s+m.Mean+m.Sigma*z))
			paid := math.Exp(m.Mean+m.DividendSigma*m.Correlation*z+m.DividendSigma*m.DividendSigma*(1-m.Correlation*m.Correlation)/2) * (1 + e.At(next).PriceDividend)
			bond, price, payoff = bond+weight*discount, price+weight*discount*paid, payoff+weight*paid
		}
		p := e.At(s)
		testkit.Near(t, "rf", p.RiskFree, -math.Log(bond), 1e-9)
		testkit.NearRel(t, "PD", p.PriceDividend, price, 1e-5)
		testkit.Near(t, "premium", p.Premium, math.Log(payoff*bond/price), 1e-5)
	}
}
