package economy_test

import (
	"cmp"
	"math"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/economy"
	"github.com/pricingkernel/pricingkernel/lib/fault"
)

// The targets in this file are from the NumPy peer of the benchmark, which shares
// no code with this package, and solves long-run risk by dense Newton steps.

func TestPricesMatchThePeer(t *testing.T) {
	by, bky, chain := economy.BansalYaron(), economy.BansalKikuYaron(), economy.MehraPrescott()
	bad := []float64{-0.003, 2 * bky.Sigma * bky.Sigma}
	low := []float64{solved(t, consumptionHabit()).UsualState()[0] - 2}
	for _, c := range []struct {
		model                        economy.Model
		state                        []float64
		exact                        bool
		wealth, ratio, rate, premium float64
	}{
		{by, nil, false, 514.2435, 248.2658, 0.0021522, 0.0045457},
		{bky, nil, false, 835.9338, 328.2533, 0.0011474, 0.0047941},
		{bky, bad, false, 732.8191, 221.7698, -0.0014053, 0.0073353},
		{logLinear(by), nil, true, 513.75958, 241.86929, 0.0021509911, 0.0046135874},
		{logLinear(bky), nil, true, 781.50486, 280.14154, 0.0010632493, 0.0053541372},
		{logLinear(bky), bad, true, 676.91834, 176.62999, -0.0015200797, 0.0084080101},
		{consumptionHabit(), nil, false, 0, 400.0149, 0.0007833, 0.0042758},
		{consumptionHabit(), low, false, 0, 269.9989, 0.0007833, 0.0081054},
		{economy.CampbellCochrane(), nil, false, 400.0149, 370.0572, 0.0007833, 0.0053186},
		{economy.CampbellCochrane(), low, false, 269.9989, 232.1502, 0.0007833, 0.0099276},
		{chain, chain.Growth.States[:1], true, 0, 28.054471, 0.061606803, 0.0036344625},
		{chain, chain.Growth.States[1:], true, 0, 28.423857, 0.036905173, 0.0035873150},
		{economy.Barro(), nil, true, 0, 247.16142, 0.00088138226, 0.0048454779},
		{economy.Barro(), economy.Barro().Growth.States[2:], true, 0, 247.16142, 0.00088138226, 0.0048454779},
	} {
		e := solved(t, c.model)
		p, relative, rateTolerance, premiumTolerance := e.At(c.state...), 1e-4, 2e-6, 2e-6
		if c.exact {
			relative, rateTolerance, premiumTolerance = 1e-7, 1e-7*math.Abs(c.rate), 1e-7*c.premium
		}
		testkit.NearRel(t, e.Name+" PC", p.WealthConsumption, cmp.Or(c.wealth, c.ratio), relative)
		testkit.NearRel(t, e.Name+" PD", p.PriceDividend, c.ratio, relative)
		testkit.Near(t, e.Name+" rf", p.RiskFree, c.rate, rateTolerance)
		testkit.Near(t, e.Name+" premium", p.Premium, c.premium, premiumTolerance)
		if linear, _ := c.model.(economy.LongRunRisk); p.Outside || len(p.Warnings) > 0 != linear.LogLinear {
			t.Errorf("%s: Outside is %v, and the warnings are %q", e.Name, p.Outside, p.Warnings)
		}
	}
}

func TestExistence(t *testing.T) {
	testkit.Near(t, "BY", solved(t, economy.BansalYaron()).Stability, 0.99798052, 5e-9)
	testkit.Near(t, "BKY", solved(t, economy.BansalKikuYaron()).Stability, 0.99653827, 5e-9)
	_, err := with(economy.BansalKikuYaron(), func(m *economy.LongRunRisk) { m.Prefs.Psi = 0.85 }).Solve(t.Context())
	testkit.Fails(t, err, fault.ErrNoFinitePrice, "utility does not exist", "Psi")
	timid := with(economy.BansalKikuYaron(), func(m *economy.LongRunRisk) { m.Prefs.Gamma = 2.5 })
	for _, m := range []economy.Model{timid, logLinear(timid)} {
		_, err = m.Solve(t.Context())
		testkit.Fails(t, err, fault.ErrNoFinitePrice, "dividends do not sum", "Gamma")
	}
}

func TestGridsOfTheHabitModel(t *testing.T) {
	testkit.Near(t, "fixed point", solved(t, coarseHabit(false)).At().PriceDividend, 217.35, 0.005)
	testkit.Near(t, "series", solved(t, coarseHabit(true)).At().PriceDividend, 340.51, 0.005)

	// 1,000 points down to -300 bring both within 1% of the true 400.01, and still above it.
	// The spacing of the peer's points is not recorded, hence the wide tolerance.
	fine := consumptionHabit()
	top := fine.CoarseGrid()[16]
	for i := range 900 {
		fine.Grid = append(fine.Grid, -300+float64(i)*(300+top+math.Log(0.01))/900)
	}
	for j := range 100 {
		fine.Grid = append(fine.Grid, top+math.Log(float64(j+1)/100))
	}
	testkit.NearRel(t, "fine fixed point", solved(t, fine).At().PriceDividend, 403.5, 0.002)
	fine.Series = true
	testkit.NearRel(t, "fine series", solved(t, fine).At().PriceDividend, 401.7, 0.002)
}

// Barro's standard deviations are the peer's means over seeds 1 to 8. They turn on
// the count of disasters, and that of returns runs from 3.76 to 4.06 with the seed.
func TestAnnualMomentsMatchThePeer(t *testing.T) {
	by, bky := economy.BansalYaron(), economy.BansalKikuYaron()
	for _, c := range []struct {
		model economy.Model
		want  [11]float64
	}{
		{by, [11]float64{1.81, 2.82, 0.47, 11.2, 4.07, 16.3, 2.59, 1.22, 3.04, 0.184, 0.66}},
		{logLinear(by), [11]float64{1.81, 2.82, 0.47, 11.2, 4.21, 16.4, 2.58, 1.22, 3.01, 0.186, 0.66}},
		{bky, [11]float64{1.79, 2.74, 0.40, 15.4, 4.33, 20.0, 1.23, 1.08, 3.26, 0.183, 0.57}},
		{logLinear(bky), [11]float64{1.79, 2.74, 0.40, 15.4, 5.30, 20.2, 1.08, 1.08, 3.08, 0.203, 0.64}},
		{consumptionHabit(), [11]float64{1.89, 1.21, 0.23, 1.21, 3.90, 8.28, 0.94, 0, 3.54, 0.120, 0.78}},
		{economy.CampbellCochrane(), [11]float64{1.89, 1.21, 0.23, 9.08, 4.17, 15.0, 0.94, 0, 3.47, 0.157, 0.66}},
		{economy.MehraPrescott(), [11]float64{1.68, 3.55, -0.15, 3.55, 0.23, 4.13, 4.94, 1.24, 3.34, 0.0066, -0.15}},
		{economy.Barro(), [11]float64{2.00, 3.26, 0.24, 3.26, 5.79, 3.86, 1.06, 0, 3.03, 0.0211, -0.01}},
	} {
		m := simulated(t, solved(t, c.model), economy.Simulation{Years: 87, Reps: 4000})
		t.Run(m.Name, func(t *testing.T) {
			got := asPrinted(m.Median)
			for i, allowed := range [11]float64{0.2, 0, 0.02, 0, 0.2, 0, 0.2, 0, 0.015, 0, 0.02} {
				// A standard deviation is allowed 4%, and one printed as 0.00 its rounding.
				testkit.Near(t, momentNames[i], got[i], c.want[i], cmp.Or(allowed, 0.04*c.want[i], 0.005))
			}
			if m.Name == "Barro" {
				testkit.NearRel(t, "pooled s.d. of growth", m.Pooled.GrowthStdDev, 0.049, 0.04)
			}
		})
	}
}

var momentNames = [11]string{"g", "g s.d.", "g a.c.", "Δd s.d.", "r-rf", "r-rf s.d.", "rf", "rf s.d.", "p-d", "p-d s.d.", "p-d a.c."}

func asPrinted(s economy.Statistics) [11]float64 {
	return [11]float64{
		100 * s.Growth, 100 * s.GrowthStdDev, s.GrowthAutocorr, 100 * s.DividendStdDev, 100 * s.Excess, 100 * s.ExcessStdDev,
		100 * s.RiskFree, 100 * s.RiskFreeStdDev, s.LogRatio, s.LogRatioStdDev, s.LogRatioAutocorr,
	}
}

func TestMomentsOfTheUnitedStates(t *testing.T) {
	m := usMoments(t)
	got := asPrinted(m.Median)
	for i, want := range [11]float64{2.21, 1.75, 0.13, 9.73, 7.20, 17.12, 0.01, 3.46, 3.44, 0.472, 0.90} {
		testkit.Near(t, momentNames[i], got[i], want, 0.005)
	}
	if m.Years != 87 || m.Name != "Data, 1935 to 2021" || len(m.Warnings) > 0 {
		t.Errorf("%q has %d years and the warnings %q", m.Name, m.Years, m.Warnings)
	}
}
