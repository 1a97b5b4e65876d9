package learning_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/learning"
)

const good, depression = learning.Good, learning.Depression

// checkRatios compares PC in both regimes, then PD in both.
func checkRatios(t *testing.T, at func(learning.Regime) learning.Prices, want [4]float64, tolerance float64) {
	t.Helper()
	for _, regime := range []learning.Regime{good, depression} {
		nearRel(t, regime.String()+" PC", at(regime).WealthConsumption, want[regime], tolerance)
		nearRel(t, regime.String()+" PD", at(regime).PriceDividend, want[2+regime], tolerance)
	}
}

func atPrior(e *learning.DepressionEconomy) func(learning.Regime) learning.Prices {
	return func(r learning.Regime) learning.Prices { return e.At(r, 0, depressionMean, depressionVariance) }
}

func knownModel() learning.KnownRegimes {
	m := transitionModel()
	return learning.KnownRegimes{Prefs: m.Prefs, Regimes: m.Regimes, Dividend: m.Dividend}
}

func TestKnownRegimes(t *testing.T) {
	e := solve(t, knownModel())
	checkRatios(t, e.At, [4]float64{237.2032139, 200.3378757, 148.7034513, 73.6389196}, 2e-9)
	near(t, "rf", e.At(good).RiskFree, 0.0077476526, 1e-10)
	m := depressionModel(false, false)
	e = solve(t, learning.KnownRegimes{Prefs: m.Prefs, Regimes: m.Regimes, Dividend: m.Dividend})
	checkRatios(t, e.At, [4]float64{239.6673177, 201.3727690, 191.6842646, 91.3795883}, 2e-9)
}

func TestTimeSeparableRegimesSolveALinearSystem(t *testing.T) {
	testkit.Property(t, func(r *rapid.T) {
		m := learning.KnownRegimes{Regimes: regimes(learning.NewRegime)}
		gamma := rapid.SampledFrom([]float64{0.5, 1, 1.01, 3}).Draw(r, "gamma")
		m.Prefs, m.Regimes.StayDepressed = prefs(gamma, 1/gamma), rapid.Float64Range(0.1, 0.95).Draw(r, "stay")
		price := func(g learning.Growth) float64 {
			return 0.994 * math.Exp((1-gamma)*(g.Mean+(1-gamma)*g.Sigma*g.Sigma/2))
		}
		p, q, a, b := m.Regimes.StayGood, m.Regimes.StayDepressed, price(m.Regimes.Good), price(m.Regimes.Depression)
		var want mat.VecDense
		if err := want.SolveVec(mat.NewDense(2, 2, []float64{1 - p*a, -(1 - p) * b, -(1 - q) * a, 1 - q*b}),
			mat.NewVecDense(2, []float64{p*a + (1-p)*b, (1-q)*a + q*b})); err != nil {
			t.Fatal(err)
		}
		checkRatios(t, solve(t, m).At, [4]float64{want.AtVec(0), want.AtVec(1), want.AtVec(0), want.AtVec(1)}, 1e-9)
	})
}

func TestUnknownTransitions(t *testing.T) {
	now := transitionEconomy().At(good, learning.Counts{})
	nearRel(t, "PC", now.WealthConsumption, 153.16271, 2e-6)
	nearRel(t, "PD", now.PriceDividend, 74.46685, 2e-6)
	near(t, "rf", now.RiskFree, 0.00154271, 1e-7)
	nearRel(t, "sd(M)/E(M)", now.PriceOfRisk, 0.597281, 2e-6)
}

// Counts added to the prior must give the same prices, though on another grid.
func TestCountsAndPriorAreInterchangeable(t *testing.T) {
	testkit.Property(t, func(r *rapid.T) {
		c := learning.Counts{GoodStays: rapid.IntRange(0, 400).Draw(r, "good"), DepressionStays: rapid.IntRange(0, 100).Draw(r, "bad"), Recoveries: rapid.IntRange(0, 6).Draw(r, "k")}
		m := transitionModel()
		m.StayGood = learning.Beta{Stays: 383 + float64(c.GoodStays), Exits: 1 + float64(c.Recoveries)}
		m.StayDepressed = learning.Beta{Stays: 15 + float64(c.DepressionStays), Exits: 1 + float64(c.Recoveries)}
		later := solve(t, m)
		for _, regime := range []learning.Regime{good, depression} {
			samePrices(t, regime.String(), transitionEconomy().At(regime, c), later.At(regime, learning.Counts{}), 3e-4)
		}
	})
}

// Time-separable prices average the known-parameter prices over the prior.
func TestTimeSeparableTransitionsWithABound(t *testing.T) {
	m := transitionModel()
	m.Prefs, m.Dividend = prefs(2, 0.5), learning.Dividend{}
	m.StayGood, m.StayDepressed = learning.Beta{}, learning.Beta{Stays: 15, Exits: 1, Hi: 0.97}
	want := 0.0
	for _, s := range must(m.StayDepressed.Scenarios()) {
		known := learning.KnownRegimes{Prefs: m.Prefs, Regimes: m.Regimes}
		known.Regimes.StayDepressed = s.Parameters[0]
		want += s.Weight * solve(t, known).At(depression).WealthConsumption
	}
	nearRel(t, "PC", solve(t, m).At(depression, learning.Counts{}).WealthConsumption, want, 1e-5)
}

func TestTimeSeparableTransitionsWithBothUnknown(t *testing.T) {
	m := transitionModel()
	m.Prefs, m.Dividend = prefs(2, 0.5), learning.Dividend{}
	m.StayGood, m.StayDepressed = learning.Beta{Stays: 200, Exits: 2, Lo: 0.985}, learning.Beta{Stays: 15, Exits: 2, Lo: 0.8, Hi: 0.95}
	want := 0.0
	for _, s := range must(learning.Independent(must(m.StayGood.Scenarios()), must(m.StayDepressed.Scenarios()))) {
		known := learning.KnownRegimes{Prefs: m.Prefs, Regimes: m.Regimes}
		known.Regimes.StayGood, known.Regimes.StayDepressed = s.Parameters[0], s.Parameters[1]
		want += s.Weight * solve(t, known).At(good).WealthConsumption
	}
	nearRel(t, "PC", solve(t, m).At(good, learning.Counts{}).WealthConsumption, want, 1e-5)
}

func TestTransitionsAtOtherCalibrations(t *testing.T) {
	for name, change := range map[string]func(*learning.UnknownTransitions){
		"log utility": func(m *learning.UnknownTransitions) { m.Prefs, m.Dividend = prefs(1, 1), learning.Dividend{} },
		"very averse": func(m *learning.UnknownTransitions) { m.Prefs.Gamma = 15 },
		"old regime":  func(m *learning.UnknownTransitions) { m.Regimes.Timing = learning.OldRegime },
		"recessions": func(m *learning.UnknownTransitions) {
			m.Prefs.Gamma, m.Regimes.Depression.Mean = 10, -0.002
			m.StayGood, m.StayDepressed = learning.Beta{Stays: 95, Exits: 5}, learning.Beta{Stays: 15, Exits: 5}
		},
		"short regimes and a long view": func(m *learning.UnknownTransitions) {
			m.Prefs.Beta, m.Prefs.Gamma, m.Prefs.Psi, m.Regimes.Depression.Mean = 0.998, 10, 1.1, -0.002
			m.StayGood, m.StayDepressed = learning.Beta{Stays: 9, Exits: 1}, learning.Beta{Stays: 4, Exits: 1}
		},
		"hardly any discounting": func(m *learning.UnknownTransitions) {
			m.Prefs.Beta, m.Prefs.Psi, m.Regimes.Depression.Mean = 0.9994, 1, -0.002
			m.StayGood, m.StayDepressed = learning.Beta{Stays: 9, Exits: 1}, learning.Beta{Stays: 4, Exits: 1}
		},
		"flat priors": func(m *learning.UnknownTransitions) {
			m.StayGood, m.StayDepressed = learning.Beta{Stays: 1, Exits: 1}, learning.Beta{Stays: 1, Exits: 1}
		},
	} {
		m := transitionModel()
		change(&m)
		accuracy := must(solve(t, m).Accuracy(t.Context()))
		if accuracy.WealthConsumption > 3e-5 || accuracy.PriceDividend > 1e-4 || accuracy.RiskFree > 1e-6 {
			t.Errorf("%s: %+v", name, accuracy)
		}
	}
}

func TestUnknownDepression(t *testing.T) {
	checkRatios(t, atPrior(depressionEconomy()), [4]float64{226.28665, 184.17234, 153.25147, 64.092006}, 1e-5)
	checkRatios(t, atPrior(solve(t, depressionModel(false, true))), [4]float64{239.65290, 201.35351, 191.63213, 91.33900}, 1e-6)
	checkRatios(t, atPrior(solve(t, depressionModel(true, true))), [4]float64{225.590, 183.311, 151.516, 62.928}, 2e-4)
}

func TestUnknownDepressionUnderTheOtherTiming(t *testing.T) {
	m := depressionModel(true, false)
	m.Regimes.Timing, m.Dividend.Jensen = learning.NewRegime, true
	at := atPrior(solve(t, m))
	checkRatios(t, at, [4]float64{225.52288, 185.02365, 127.66604, 56.232807}, 1e-5)
	near(t, "rf, good", at(good).RiskFree, 0.0073428557, 1e-7)
	near(t, "rf, depression", at(depression).RiskFree, -0.0128140229, 1e-7)
	nearRel(t, "price of risk, good", at(good).PriceOfRisk, 0.1773137055, 1e-5)
	nearRel(t, "price of risk, depression", at(depression).PriceOfRisk, 0.3827228705, 1e-5)
}

func TestEmptyPriorsGiveKnownRegimes(t *testing.T) {
	for _, timing := range []learning.Timing{learning.NewRegime, learning.OldRegime} {
		for _, p := range [][2]float64{{4, 2}, {1, 1}, {2, 0.5}} {
			m := knownModel()
			m.Prefs, m.Regimes.Timing = prefs(p[0], p[1]), timing
			known := solve(t, m)
			transitions := solve(t, learning.UnknownTransitions{Prefs: m.Prefs, Regimes: m.Regimes, Dividend: m.Dividend})
			deep := solve(t, learning.UnknownDepression{Prefs: m.Prefs, Regimes: m.Regimes, Dividend: m.Dividend})
			for _, regime := range []learning.Regime{good, depression} {
				samePrices(t, "transitions", transitions.At(regime, learning.Counts{GoodStays: 9, Recoveries: 2}), known.At(regime), 1e-6)
				samePrices(t, "depression", atPrior(deep)(regime), known.At(regime), 1e-6)
			}
		}
	}
}

func TestFollowCountsRegimes(t *testing.T) {
	growth := []float64{0.005, 0.004, -0.03, -0.01, 0.006}
	states := []learning.Regime{good, depression, depression, good, good}
	path := must(transitionEconomy().Follow(growth, states))
	samePrices(t, "transitions", path.Prices[5], transitionEconomy().At(good, learning.Counts{GoodStays: 2, DepressionStays: 1, Recoveries: 1}), 1e-14)
	near(t, "chance of a depression once in one", path.Beliefs[0].Values[2], 2.0/386, 1e-15)

	// Under the old regime's timing, the quarters that start in a depression teach.
	path = must(depressionEconomy().Follow(growth, states))
	m := (16*depressionMean - 0.03 - 0.01) / 18
	near(t, "mean", path.Beliefs[0].Values[5], m, 1e-15)
	samePrices(t, "depression", path.Prices[5], depressionEconomy().At(good, 2, m, depressionVariance), 1e-10)
}
