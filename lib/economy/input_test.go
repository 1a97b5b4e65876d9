package economy_test

import (
	"context"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pricingkernel/pricingkernel/datasets"
	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/economy"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

type (
	risk  = economy.LongRunRisk
	habit = economy.Habit
	chain = economy.Markov
)

func TestMistakesAreRefused(t *testing.T) {
	by, cc, mp := economy.BansalYaron(), economy.CampbellCochrane(), economy.MehraPrescott()
	for _, c := range []struct {
		model economy.Model
		kind  error
		says  string
	}{
		{with(by, func(m *risk) { m.PerYear = 0 }), fault.ErrBadInput, "PerYear"},
		{with(by, func(m *risk) { m.Sigma = 0.78 }), fault.ErrBadInput, "percent"},
		{with(by, func(m *risk) { m.Rho = 1 }), fault.ErrBadInput, "Rho"},
		{with(by, func(m *risk) { m.Nu = math.NaN() }), fault.ErrBadInput, "Nu"},
		{with(by, func(m *risk) { m.Mean = 0.15 }), fault.ErrNoFinitePrice, "percent"},
		{with(by, func(m *risk) { m.Mean = 0.018 }), fault.ErrNoFinitePrice, "21.6% a year"},
		{with(by, func(m *risk) { m.PhiD = 30 }), fault.ErrNoFinitePrice, "dividends"},
		{with(cc, func(m *habit) { m.Correlation = 20 }), fault.ErrBadInput, "decimals"},
		{with(cc, func(m *habit) { m.Correlation = 0 }), fault.ErrNoFinitePrice, "Correlation"},
		{with(cc, func(m *habit) { m.Correlation = -0.1 }), fault.ErrNoFinitePrice, "Correlation"},
		{with(cc, func(m *habit) { m.B = -0.001 }), fault.ErrNoFinitePrice, "set B"},
		{with(cc, func(m *habit) { m.B = 0.05 }), fault.ErrBadInput, "no steady state"},
		{with(cc, func(m *habit) { m.Sigma = 0.15 }), fault.ErrBadInput, "below 1"},
		{with(cc, func(m *habit) { m.Series = true }), fault.ErrBadInput, "no meaning"},
		{with(cc, func(m *habit) { m.Grid = []float64{0.01, 0.05, 0.09} }), fault.ErrBadInput, "logs of surplus"},
		{with(cc, func(m *habit) { m.Grid = []float64{-2, -3, -4} }), fault.ErrBadInput, "sort"},
		{with(mp, func(m *chain) { m.Growth.States = []float64{0.982, 1.054} }), fault.ErrBadInput, "gross"},
		{with(mp, func(m *chain) { m.Growth.States = []float64{-1.8, 5.4} }), fault.ErrBadInput, "decimals"},
		{with(mp, func(m *chain) { m.Growth.States = []float64{0.02, 0.02} }), fault.ErrBadInput, "equal"},
		{with(mp, func(m *chain) { m.Growth.Transition = [][]float64{{1, 0}, {0, 1}} }), fault.ErrNotIdentified, "never reach"},
		{with(mp, func(m *chain) { m.Leverage = 8 }), fault.ErrNoFinitePrice, "dividends"},
		{with(economy.Barro(), func(m *chain) { m.Prefs.Gamma = 6 }), fault.ErrNoFinitePrice, "utility"},
	} {
		_, err := c.model.Solve(t.Context())
		testkit.Fails(t, err, c.kind, c.says)
	}
	_, err := mp.WithCrash(0.017, 30)
	testkit.Fails(t, err, fault.ErrBadInput, "size", "decimals")
}

func TestWarningsTravel(t *testing.T) {
	by, cc, sim := economy.BansalYaron(), economy.CampbellCochrane(), economy.Simulation{Years: 5, Reps: 2}
	for says, m := range map[string]economy.Model{
		"math.Pow(0.96, 1.0/12)":                   with(by, func(m *risk) { m.Prefs.Beta = 0.96 }),
		"Sigma comes to 9.35% a year":              with(by, func(m *risk) { m.Sigma = 0.027 }),
		"raise PerYear":                            with(by, func(m *risk) { m.PerYear = 1 }),
		"close to having no finite price":          with(by, func(m *risk) { m.Prefs.Beta = 0.9999 }),
		"its floor at 0 lifts":                     with(by, func(m *risk) { m.Sigma = 0.001 }),
		"dividends bear no risk":                   with(by, func(m *risk) { m.Leverage, m.PhiD, m.DividendMean = 0, 0, 0 }),
		"off by -2.58% and the premium by +0.08":   logLinear(by),
		"off by -45.7% and the premium by +3.38":   coarseHabit(false),
		"math.Pow(0.87, 1.0/12)":                   with(cc, func(m *habit) { m.Phi = 0.87 }),
		"RiskFree comes to 11.3% a year":           with(cc, func(m *habit) { m.RiskFree = 0.0094 }),
		"Prices have not settled":                  with(cc, func(m *habit) { m.Phi = 0 }),
		"the mean of Growth.States comes to 20.7%": with(economy.MehraPrescott(), func(m *chain) { m.PerYear = 12 }),
	} {
		e := solved(t, m)
		path, moments := drawn(t, e, sim), simulated(t, e, sim)
		for _, warnings := range [][]string{
			e.Summary().Warnings, e.Figure().Warnings, e.At().Annual().Summary().Warnings, measured(t, e).Summary().Warnings,
			path.Summary().Warnings, path.Figure().Warnings, moments.Summary().Warnings, economy.Compare(moments).Warnings,
		} {
			requireWarning(t, warnings, says)
		}
	}
}

func TestAccuracyFindsTheErrorOfAShortcut(t *testing.T) {
	// The ratios are the targets of TestPricesMatchThePeer and TestGridsOfTheHabitModel.
	linear := measured(t, solved(t, logLinear(economy.BansalKikuYaron())))
	testkit.Near(t, "log-linear PD", linear.Usual.PriceDividend, 280.14154/328.2533-1, 1e-4)
	testkit.Near(t, "log-linear premium", linear.Usual.Premium, 0.0053541372-0.0047941, 2e-6)
	testkit.Near(t, "coarse PD", measured(t, solved(t, coarseHabit(true))).Usual.PriceDividend, 340.51/400.0149-1, 1e-4)
}

func TestStatesOffRange(t *testing.T) {
	by, cc, mp := solved(t, economy.BansalYaron()), solved(t, economy.CampbellCochrane()), solved(t, economy.MehraPrescott())
	for says, p := range map[string]economy.Prices{
		"not the standard deviation": by.At(0, 0.0078),
		"range of 0 to":              by.At(0, -1e-6),
		"expected growth":            by.At(0.15, 6e-5),
		"log surplus consumption":    cc.At(0.057),
		"no state 1.054":             mp.At(1.054),
		"range of -4.9":              solved(t, coarseHabit(false)).At(-6),
	} {
		if requireWarning(t, p.Warnings, says); !p.Outside || math.IsNaN(p.PriceDividend) {
			t.Errorf("%s: %+v", says, p)
		}
	}
	testkit.Near(t, "beyond the range", by.At(0, 1).PriceDividend, by.At(0, 2).PriceDividend, 0)
	for says, p := range map[string]economy.Prices{"given 1 numbers": by.At(0), "NaN": cc.At(math.NaN()), "empty": new(economy.Economy).At()} {
		if requireWarning(t, p.Warnings, says); !p.Outside || !math.IsNaN(p.PriceDividend) {
			t.Errorf("%s: %+v", says, p)
		}
	}
	if p := solved(t, with(economy.BansalYaron(), func(m *risk) { m.SigmaW = 0 })).At(0, 0.0078*0.0078); p.Outside {
		t.Errorf("a constant variance is outside its own range: %q", p.Warnings)
	}
}

func TestAnEconomyKeepsItsOwnParameters(t *testing.T) {
	m, grid := economy.MehraPrescott(), coarseHabit(false)
	for _, e := range []*economy.Economy{solved(t, m), solved(t, grid)} {
		before := e.Summary()
		if e.PerYear == 1 {
			m.Growth.States[0], m.Growth.Transition[0][0] = 0, 1
		} else {
			clear(grid.Grid)
		}
		if !reflect.DeepEqual(e.Summary(), before) {
			t.Errorf("%s changed with the model that it came from", e.Name)
		}
	}
	if name := solved(t, with(economy.BansalYaron(), func(m *risk) { m.Prefs.Gamma = 7.5 })).Name; name != "Long-run risk" {
		t.Errorf("a changed preset is called %q", name)
	}
}

func TestCancellationAndBadSimulations(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, m := range everyKind() {
		e := solved(t, m)
		_, solving := m.Solve(ctx)
		_, measuring := e.Accuracy(ctx)
		_, simulating := e.Moments(ctx, economy.Simulation{})
		for _, err := range []error{solving, measuring, simulating} {
			testkit.Fails(t, err, context.Canceled)
		}
		_, err := e.Path(economy.Simulation{Years: 1 << 60})
		testkit.Fails(t, err, fault.ErrBadInput, "Years")
	}
	_, err := new(economy.Economy).Moments(t.Context(), economy.Simulation{})
	testkit.Fails(t, err, fault.ErrBadInput, "empty")
}

func TestObservedChecksItsData(t *testing.T) {
	us, want := usData(), usMoments(t)
	converted, err := economy.ObservedSeries(us.ConsumptionGrowth.Log(), us.DividendGrowth, us.StockReturn.Map(math.Log).Scale(100).Named("r", "log change, %"),
		datasets.USAnnual().BillReturn, datasets.USAnnual().PriceDividend)
	testkit.NoError(t, err)
	testkit.Near(t, "excess return", converted.Median.Excess, want.Median.Excess, 1e-12)

	bare := func(a datasets.Aligned, change func(columns []series.Series)) (*economy.Moments, error) {
		c := []series.Series{a.ConsumptionGrowth, a.DividendGrowth, a.StockReturn, a.BillReturn, a.PriceDividend}
		change(c)
		return economy.Observed(c[0].Values, c[1].Values, c[2].Values, c[3].Values, c[4].Values)
	}
	_, err = bare(us, func(c []series.Series) { c[2] = c[2].Log() })
	testkit.Fails(t, err, fault.ErrBadInput, "stock", "net rate")
	_, err = bare(us, func(c []series.Series) { c[4] = datasets.USAnnual().PriceDividend })
	testkit.Fails(t, err, fault.ErrBadInput, "ratio", "rows")
	for says, change := range map[string]func([]series.Series){
		"not its log":           func(c []series.Series) { c[4] = c[4].Log() },
		"more than the market":  func(c []series.Series) { slices.Reverse(c[2:4]) },
		"varies more than divi": func(c []series.Series) { slices.Reverse(c[:2]) },
	} {
		m, err := bare(us, change)
		testkit.NoError(t, err)
		requireWarning(t, m.Warnings, says)
	}
	q := datasets.USQuarterly().Aligned()
	m, err := bare(q, func([]series.Series) {})
	testkit.NoError(t, err)
	requireWarning(t, m.Warnings, "Pass annual data")
	_, err = economy.ObservedSeries(q.ConsumptionGrowth, q.DividendGrowth, q.StockReturn, q.BillReturn, q.PriceDividend)
	testkit.Fails(t, err, fault.ErrBadInput, "quarterly", "USAnnual")
}

// careless draws a model near a preset, with some parameters at the edge of their range.
func careless(r *rapid.T) economy.Model {
	near := func(usual float64, edges ...float64) float64 {
		if len(edges) > 0 && rapid.IntRange(0, 3).Draw(r, "edge") == 3 {
			return rapid.SampledFrom(edges).Draw(r, "value")
		}
		return usual * math.Pow(2, float64(rapid.IntRange(-8, 8).Draw(r, "eighths"))/8)
	}
	prefs := economy.BansalYaron().Prefs
	prefs.Beta, prefs.Gamma, prefs.Psi = 1-near(0.002, 1e-5, 0.04), near(5, 0, 1), near(1.5, 1, 0.5, 1e6)
	switch rapid.IntRange(0, 2).Draw(r, "kind") {
	case 0:
		return risk{
			Prefs: prefs, Mean: near(0.0015, 0, 0.15), Rho: 1 - near(0.04, 1, 1.5), PhiE: near(0.04, 0), Sigma: near(0.007, 1e-4, 0.78),
			Nu: 1 - near(0.03, 1), SigmaW: near(2e-6, 0, 1e-15), DividendMean: near(0.001, 0), Leverage: near(2, 0, -1), PhiD: near(3, 0), Pi: near(2, 0), PerYear: 12,
		}
	case 1:
		return habit{
			Gamma: near(2, 1, 0), Mean: near(0.0015, 0, 0.0189), Sigma: near(0.004, 0.015, 0), Phi: 1 - near(0.012, 0.13, 0), RiskFree: near(0.001, 0, -0.002),
			B: near(0.0005, 0, -1e-4), DividendSigma: near(0.03, 0), Correlation: near(0.3, 0, 1), PerYear: 12,
		}
	}
	growth, err := process.AR1{Mean: near(0.0015, 0), Rho: 1 - near(0.1, 1), Sigma: near(0.002, 0.05)}.Rouwenhorst(rapid.IntRange(2, 9).Draw(r, "states"))
	if err != nil {
		r.Fatal(err)
	}
	return chain{Prefs: prefs, Growth: growth, Sigma: near(0.005, 0), Leverage: near(2, 0), PerYear: 12}
}

func TestEveryEconomyIsRefusedOrAccurate(t *testing.T) {
	answers := 0
	testkit.Property(t, func(r *rapid.T) {
		e, err := careless(r).Solve(t.Context())
		if !testkit.Answers(r, e, err) {
			return
		}
		answers++
		moments, err := e.Moments(t.Context(), economy.Simulation{Years: 5, Reps: 2})
		testkit.Answers(r, moments, err)
		if slices.ContainsFunc(e.Warnings, func(w string) bool { return strings.HasPrefix(w, "Prices have not settled") }) {
			return
		}
		a, err := e.Accuracy(t.Context())
		if err != nil || max(a.Largest.PriceDividend, a.Largest.WealthConsumption) > 1e-3 || 12*max(a.Largest.RiskFree, a.Largest.Premium) > 3e-4 {
			r.Fatalf("Solve vouched for %+v, %v", a, err)
		}
	})
	if answers < 40 {
		t.Errorf("only %d economies had prices", answers)
	}
}
