package learning_test

import (
	"math"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/learning"
)

func TestWelfare(t *testing.T) {
	m := unitModel(1.0 / 40)
	open := solve(t, m)
	m.Prior.Hi = 0.01
	bounded := solve(t, m)
	near(t, "full", must(open.Welfare(0, mu)).Learning, 0.52765183, 1e-8)
	near(t, "revealed", must(open.Welfare(0, mu)).Revealed, 0.43227269, 1e-8)
	near(t, "truncated", must(bounded.Welfare(0, mu)).Revealed, 0.29470360, 1e-8)
	for quarters, want := range map[int][3]float64{100: {28.68, 20.26, 19.38}, 200: {16.82, 10.70, 10.70}, 400: {9.42, 5.50, 5.50}, 800: {5.08, 2.79, 2.79}} {
		near(t, "full", 100*must(open.Welfare(quarters-40, mu)).Learning, want[0], 0.01)
		near(t, "revealed", 100*must(open.Welfare(quarters-40, mu)).Revealed, want[1], 0.01)
		near(t, "truncated", 100*must(bounded.Welfare(quarters-40, mu)).Revealed, want[2], 0.01)
	}
}

func TestRevelationBoundsTheCostOfLearning(t *testing.T) {
	for _, date := range []int{0, 40, 400} {
		if w := must(meanEconomy().Welfare(date, mu)); w.Revealed <= 0 || w.Revealed >= w.Learning {
			t.Errorf("at quarter %d: %+v", date, w)
		}
	}
}

func unitValue(p []float64) (float64, error) {
	return 0.994 / 0.006 * (p[0] - 4.5*0.0135*0.0135), nil
}

func TestRevelationGivesTheRevealedColumn(t *testing.T) {
	for _, quarters := range []float64{40, 100, 200, 400, 800} {
		m := unitModel(1 / quarters)
		got := solve(t, learning.Revelation{Prefs: m.Prefs, Prior: must(m.Prior.Scenarios(m.Sigma)), Value: unitValue})
		near(t, "premium", got.Premium, must(solve(t, m).Welfare(0, mu)).Revealed, 1e-10)
	}
	// With bounds the benchmark is the prior's true mean, where Table 1 uses m.
	prior := learning.Normal{Mean: mu, A: 1.0 / 40, Hi: 0.01}
	got := solve(t, learning.Revelation{Prefs: prefs(10, 1), Prior: must(prior.Scenarios(0.0135)), Value: unitValue})
	near(t, "truncated", -math.Expm1(got.Revealed-must(unitValue([]float64{mu}))), 0.29470360, 1e-8)
}

// Eq. 97 and 99, in levels.
func TestRevelationWithTwoPoints(t *testing.T) {
	const beta, rho, alpha = 0.994, 0.5, -9.0
	growth := func(mean float64) float64 { return math.Exp(mean + alpha*variance/2) }
	level := func(mean float64) float64 { return math.Pow((1-beta)/(1-beta*math.Pow(growth(mean), rho)), 1/rho) }
	certain := math.Pow(0.25*math.Pow(level(0.002)*growth(0.002), alpha)+0.75*math.Pow(level(0.006)*growth(0.006), alpha), 1/alpha)
	got := solve(t, learning.Revelation{
		Prefs: prefs(10, 2), Prior: []learning.Scenario{{Weight: 1, Parameters: []float64{0.002}}, {Weight: 3, Parameters: []float64{0.006}}},
		Value: func(p []float64) (float64, error) { return math.Log(level(p[0])), nil },
	})
	near(t, "premium", got.Premium, 1-math.Pow(1-beta+beta*math.Pow(certain, rho), 1/rho)/level(0.005), 1e-12)
}

func TestScenariosHaveTheirPriorsMoments(t *testing.T) {
	moments := func(scenarios []learning.Scenario, i int) (mean, stdDev float64) {
		var squares float64
		for _, s := range scenarios {
			mean, squares = mean+s.Weight*s.Parameters[i], squares+s.Weight*s.Parameters[i]*s.Parameters[i]
		}
		return mean, math.Sqrt(squares - mean*mean)
	}
	joint := must(learning.Independent(must(learning.Beta{Stays: 15, Exits: 1}.Scenarios()), must(varianceModel(0).Variance.Scenarios())))
	mean, stdDev := moments(joint, 0)
	near(t, "Beta mean", mean, 15.0/16, 1e-9)
	near(t, "Beta sd", stdDev, math.Sqrt(15.0/(16*16*17)), 1e-9)
	_, stdDev = moments(joint, 1)
	near(t, "root sd of σ², section 3.3", 100*math.Sqrt(stdDev), 1.853, 0.001)
	_, stdDev = moments(must(depressionModel(false, true).Variance.Scenarios()), 0)
	near(t, "root sd of σ², section 6.1", 100*math.Sqrt(stdDev), 0.939, 0.001)
}

func TestRevelationRefuses(t *testing.T) {
	one := []learning.Scenario{{Weight: 1, Parameters: []float64{mu}}}
	for phrase, r := range map[string]learning.Revelation{
		"Value or Prior":      {Prior: one},
		"Prior[0].Weight":     {Prior: []learning.Scenario{{Weight: -1}}, Value: unitValue},
		"Prior[1].Parameters": {Prior: append(one, learning.Scenario{Weight: 1}), Value: unitValue},
		"sum of the Prior":    {Prior: []learning.Scenario{{}}, Value: unitValue},
		"Value returned NaN":  {Prior: one, Value: func([]float64) (float64, error) { return math.NaN(), nil }},
		"Value returned -100": {Prior: one, Value: func([]float64) (float64, error) { return -100, nil }},
	} {
		r.Prefs = prefs(10, 2)
		_, err := r.Solve(t.Context())
		testkit.Fails(t, err, fault.ErrBadInput, phrase)
	}
}
