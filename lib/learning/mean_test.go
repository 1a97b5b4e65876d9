package learning_test

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"pgregory.net/rapid"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/learning"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

func TestUnknownMean(t *testing.T) {
	for _, c := range []struct {
		psi                     float64
		wealth, risk            [2]float64 // at 0 and 400
		yield, sensitivity      float64
		risk200, premium        float64
		spreads, sensitivityRun [3]float64
	}{
		{2, [2]float64{140.73532, 204.27664}, [2]float64{0.54803385, 0.24218918}, 0.0010799980, 1799.839,
			0.607, 11.64, [3]float64{1.745, 0.212, -0.004}, [3]float64{23.0, 1335.6, 1616.1}},
		{0.5, [2]float64{365.47093, 115.85650}, [2]float64{0.54031054, 0.20937638}, 0.0022283995, 1027.491,
			0.581, -8.80, [3]float64{-4.168, -1.106, -0.123}, [3]float64{22.2, 1597.3, 1458.5}},
	} {
		t.Run(fmt.Sprint("ψ=", c.psi), func(t *testing.T) {
			e := solve(t, meanModel(c.psi))
			for i, date := range []int{0, 400} {
				nearRel(t, "PC", e.At(date, mu).WealthConsumption, c.wealth[i], 1e-5)
				nearRel(t, "sd(M)/E(M)", e.At(date, mu).PriceOfRisk, c.risk[i], 1e-5)
			}
			near(t, "yield", must(e.Yield(0, mu, 40)), c.yield, 1e-8)
			nearRel(t, "sensitivity", must(e.Sensitivity(400, mu)), c.sensitivity, 1e-5)
			near(t, "annual price of risk", e.At(200, mu).Annual().PriceOfRisk, c.risk200, 0.002)
			near(t, "annual premium", 100*e.At(0, mu).Annual().Premium, c.premium, 0.02)
			for i, date := range []int{0, 100, 400} {
				near(t, "spread", 400*(must(e.Yield(date, mu, 40))-e.At(date, mu).RiskFree), c.spreads[i], 0.002)
				near(t, "sensitivity", must(e.Sensitivity(100*i, mu)), c.sensitivityRun[i], 0.1)
			}
		})
	}
}

func TestPremiumAndVolatilityAfterACentury(t *testing.T) {
	now := meanEconomy().At(400, mu).Annual()
	near(t, "premium", now.Premium, 0.0292186918, 1e-7)
	near(t, "volatility", now.Volatility, 0.0611875345, 1e-7)
	low := solve(t, meanModel(0.5))
	if before, after := low.At(180, mu).Premium, low.At(200, mu).Premium; before >= 0 || after <= 0 {
		t.Errorf("at ψ = 0.5 the premium goes from %v to %v between quarters 180 and 200, and should turn positive", before, after)
	}
}

func TestTruncatedUnitElasticity(t *testing.T) {
	m := unitModel(1.0 / 40)
	m.Prior.Hi = 0.01
	e := solve(t, m)
	near(t, "value", e.At(0, mu).Value, 0.19759709, 1e-5)
	near(t, "rf", e.At(0, mu).RiskFree, 0.0059039508, 1e-6)
	near(t, "Figure 1 at 0", e.At(0, mu).Annual().KernelVolatility, 0.709, 0.002)
	near(t, "Figure 1 at 100", e.At(100, mu).Annual().KernelVolatility, 0.533, 0.002)
}

func TestKnownMeanIsLognormal(t *testing.T) {
	m := meanModel(2)
	m.Prior.A = 0
	now := solve(t, m).At(1_000_000, mu)
	discount := 0.994 * math.Exp((mu-4.5*variance)/2)
	nearRel(t, "PC", now.WealthConsumption, discount/(1-discount), 1e-10)
	nearRel(t, "price of risk", now.PriceOfRisk, math.Sqrt(math.Expm1(100*variance)), 1e-10)
	nearRel(t, "premium", now.Premium, 1.5*10*variance, 1e-10)
	nearRel(t, "volatility", now.Volatility, 1.5*sigma, 1e-10)
	if now.Outside {
		t.Errorf("known parameters have no horizon, but got %q", now.Warnings)
	}
}

// Under time-separable utility, prices are the posterior's average of the
// known-parameter prices, which needs no recursion.
func TestTimeSeparableUtilityAveragesKnownPrices(t *testing.T) {
	testkit.Property(t, func(r *rapid.T) {
		gamma := rapid.SampledFrom([]float64{0.6, 1, 2, 4}).Draw(r, "gamma")
		s := rapid.Float64Range(0.007, 0.02).Draw(r, "sigma")
		prior := learning.Normal{Mean: 0.004, A: 1 / rapid.Float64Range(0.5, 300).Draw(r, "quarters"),
			Lo: rapid.Float64Range(0, 0.003).Draw(r, "lo"), Hi: rapid.Float64Range(0.005, 0.01).Draw(r, "hi")}
		date, m := rapid.IntRange(0, 60).Draw(r, "t"), rapid.Float64Range(0.002, 0.006).Draw(r, "m")
		const beta = 0.98
		e := solve(t, learning.UnknownMean{Prefs: utility.EpsteinZin{Beta: beta, Gamma: gamma, Psi: 1 / gamma}, Sigma: s, Prior: prior, Grid: learning.Grid{Horizon: 100}})
		integral := func(f func(mean float64) float64) float64 {
			return quad.Fixed(func(x float64) float64 {
				return f(x) * math.Exp(-(x-m)*(x-m)*(1/prior.A+float64(date))/(2*s*s))
			}, prior.Lo, prior.Hi, 200, nil, 0)
		}
		total := integral(func(float64) float64 { return 1 })
		wealth := integral(func(x float64) float64 { return 1 / (math.Exp(-(1-gamma)*(x+(1-gamma)*s*s/2))/beta - 1) })
		bond := integral(func(x float64) float64 { return math.Pow(beta*math.Exp(-gamma*x+gamma*gamma*s*s/2), 40) })
		nearRel(t, "PC", e.At(date, m).WealthConsumption, wealth/total, 1e-5)
		near(t, "expected growth", e.At(date, m).ExpectedGrowth, integral(func(x float64) float64 { return x })/total, 1e-7)
		near(t, "yield", must(e.Yield(date, m, 40)), -math.Log(bond/total)/40, 1e-7)
	})
}

func TestPricesAreContinuousAtLogUtilityAndUnitElasticity(t *testing.T) {
	at := func(gamma, psi float64) learning.Prices {
		m := meanModel(psi)
		m.Prefs.Gamma, m.Grid = gamma, rough
		return solve(t, m).At(10, mu)
	}
	samePrices(t, "γ near 1", at(1+1e-10, 1.5), at(1, 1.5), 1e-7)
	samePrices(t, "ψ near 1", at(5, 1+1e-10), at(5, 1), 1e-7)
	samePrices(t, "both near 1", at(1-1e-10, 1-1e-10), at(1, 1), 1e-7)
}

func TestDefaultGridAtOtherCalibrations(t *testing.T) {
	for name, m := range map[string]learning.UnknownMean{
		"smooth growth":  {Prefs: prefs(10, 1.5), Sigma: 0.005, Prior: learning.Normal{Mean: 0.005, A: 0.1, Lo: -0.003, Hi: 0.012}},
		"very averse":    {Prefs: prefs(30, 1.5), Sigma: 0.0165, Prior: learning.Normal{Mean: mu, A: 0.05, Lo: 0, Hi: 0.01}},
		"flat prior":     {Prefs: prefs(5, 0.8), Sigma: 0.01, Prior: learning.Normal{Mean: mu, A: 1000, Lo: -0.005, Hi: 0.02}},
		"confident":      {Prefs: prefs(10, 2), Sigma: 0.0165, Prior: learning.Normal{Mean: mu, A: 1e-4, Lo: -0.003, Hi: 0.012}},
		"late resolvers": {Prefs: prefs(0.5, 0.7), Sigma: 0.03, Prior: learning.Normal{Mean: mu, A: 0.1, Lo: -0.003, Hi: 0.012}},
	} {
		accuracy := must(solve(t, m).Accuracy(t.Context()))
		// A confident prior is all but never at a bound, where the grid is less exact.
		if accuracy.AtLikelyBeliefs > 1e-5 || accuracy.WealthConsumption > 1e-3 || accuracy.KernelVolatility > 1e-3 || accuracy.RiskFree > 1e-6 {
			t.Errorf("%s: %+v", name, accuracy)
		}
	}
}

func TestAccuracyTracksTheTrueError(t *testing.T) {
	m := meanModel(0.5)
	m.Grid.Fineness = 0.5
	e := solve(t, m)
	truth, estimate := math.Abs(e.At(0, mu).WealthConsumption/365.47093-1), must(e.Accuracy(t.Context())).WealthConsumption
	if truth < 1e-5 || estimate < truth/2 || estimate > 100*truth {
		t.Errorf("a coarse grid is off by %v, and estimates %v", truth, estimate)
	}
}

// centuryPremium is the mean excess return, in percent a year, over quarters 40 to 439.
func centuryPremium(average func(int, learning.Growth) (learning.Average, error)) (simple, logs float64) {
	for date := 40; date < 440; date++ {
		a := must(average(date, learning.Growth{Mean: mu, Sigma: sigma})).Annual()
		simple, logs = simple+a.ExcessReturn/4, logs+a.LogExcessReturn/4
	}
	return simple, logs
}

func TestAveragesAgreeWithSimulation(t *testing.T) {
	simple, logs := centuryPremium(meanEconomy().Average)
	near(t, "simple", simple, 4.41, 0.01)
	near(t, "logs", logs, 4.21, 0.01)
	moments := must(meanEconomy().Simulator(learning.Growth{Mean: mu, Sigma: sigma}).Moments(t.Context(), learning.Simulation{Reps: 600, Skip: 40}))
	near(t, "simulated", 100*moments.ExcessReturn.Value, simple, 300*moments.ExcessReturn.StdErr)
	near(t, "simulated logs", 100*moments.Premium.Value, logs, 300*moments.Premium.StdErr)
}

func TestFollowUpdatesByBayesRule(t *testing.T) {
	growth := []float64{0.01, -0.02, 0.004, 0.03}
	path := must(varianceOnlyEconomy().Follow(growth))
	squares := 3 * variance
	for _, g := range growth {
		squares += (g - mu) * (g - mu)
	}
	nearRel(t, "variance", path.Beliefs[1].Values[4], squares/7, 1e-12)
	samePrices(t, "variance only", path.Prices[4], varianceOnlyEconomy().At(4, mu, squares/7), 1e-10)

	path = must(meanEconomy().Follow(growth))
	m := (mu + 0.024) / 5
	near(t, "mean", path.Beliefs[0].Values[4], m, 1e-15)
	before, after := path.Prices[3], meanEconomy().At(4, m)
	near(t, "return", path.ExcessReturns[3], 1.5*(0.03+math.Log((1+after.WealthConsumption)/before.WealthConsumption)-before.RiskFree), 1e-10)
}
