package learning_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/learning"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

// With i.i.d. growth the kernel and the return are lognormal in one shock, whatever ψ.
func TestTheKnownMeanOfFigure3IsItsClosedForm(t *testing.T) {
	for _, psi := range []float64{0.5, 1, 2} {
		known := solve(t, meanModel(psi).Known()).OverTime("known")
		for field, want := range map[learning.Field]float64{
			learning.Premium: 400 * 1.5 * 10 * variance, learning.Volatility: 200 * 1.5 * sigma, learning.YieldSpread: 0,
			learning.PriceOfRisk: 2 * math.Sqrt(math.Expm1(100*variance)), learning.KernelVolatility: 2 * 10 * sigma,
			learning.RiskFree: 400 * (-math.Log(0.994) + mu/psi + variance/2*(-9/psi-10)),
		} {
			line := known.Line(field)
			near(t, "last date", line.X[100], 400, 0)
			for _, got := range line.Y {
				near(t, field.String(), got, want, 1e-7)
			}
		}
		if len(known.Warnings) > 0 {
			t.Error(known.Warnings)
		}
	}
}

func TestProfilesHoldTheFiguresOfThePaper(t *testing.T) {
	e := meanEconomy()
	p := e.OverTime("ψ = 2")
	near(t, "price of risk", p.Line(learning.PriceOfRisk).Y[0], 2*0.54803385, 2e-5)
	near(t, "wealth in years", p.Line(learning.WealthConsumption).Y[100], 204.27664/4, 1e-3)
	near(t, "sensitivity", p.Line(learning.Sensitivity).Y[100], 1799.839, 0.05)
	near(t, "spread", p.Line(learning.YieldSpread).Y[25], 0.212, 0.002)
	near(t, "Figure 4", e.Averaged("", learning.Growth{Mean: mu, Sigma: sigma}).Line(learning.KernelVolatility).Y[10], 0.943, 0.003)
	across := e.OverBeliefs("", 400).Line(learning.WealthConsumption)
	near(t, "belief", across.X[50], 400*mu, 1e-12)
	near(t, "wealth by belief", across.Y[50], 204.27664/4, 1e-3)
	curve := must(solve(t, unitModel(1.0/40)).YieldCurve("", 0, 10))
	if len(curve.X) != 40 || curve.X[39] != 10 {
		t.Errorf("maturities are %v", curve.X)
	}
	near(t, "ten-year yield", curve.Y[39], 400*0.0012479530, 1e-6)
	survives(t, p)
}

func TestProfilesWarnOfWhatTheyCannotDraw(t *testing.T) {
	e := solve(t, unitModel(1.0/40))
	for phrase, figure := range map[string][]string{
		"truth.Sigma":   e.Averaged("", learning.Growth{Sigma: 1.65}).Figure().Warnings,
		"but the axis":  learning.Profiles{e.OverTime("a"), e.OverBeliefs("b", 0)}.Draw("").Warnings,
		"has no ten":    learning.Profiles{e.OverBeliefs("b", 0)}.Draw("", learning.YieldSpread).Warnings,
		"Field(-1)":     learning.Profiles{e.OverTime("a")}.Draw("", -1).Warnings,
		"0 or more":     e.OverBeliefs("", -1).Summary().Warnings,
		"model's Solve": new(learning.MeanEconomy).OverTime("").Warnings,
	} {
		if !strings.Contains(fmt.Sprint(figure), phrase) {
			t.Errorf("%q lacks %q", figure, phrase)
		}
	}
}

func TestTheFigureOfTransitionsShowsTheMarketHalving(t *testing.T) {
	ratio := transitionEconomy().Figure().Panels[0].Lines[0].Y
	near(t, "at the onset", ratio[81]/ratio[80], 0.5, 0.05)
	near(t, "after recovery", ratio[97], transitionEconomy().At(learning.Good, learning.Counts{GoodStays: 80, DepressionStays: 15, Recoveries: 1}).PriceDividend/4, 1e-12)
}

func TestADatedHistory(t *testing.T) {
	start, rates := series.Quarter(1929, 1), []float64{0.01, 0.002, -0.02, -0.01, 0.007}
	growth := series.New("g", start, rates)
	path := must(meanEconomy().FollowSeries(growth))
	belief, wealth := path.Belief(0), path.Series(learning.WealthConsumption)
	near(t, "the prior", must(belief.At(start.Add(-1))), mu, 1e-15)
	near(t, "belief", must(belief.At(start)), (mu+0.01)/2, 1e-15)
	near(t, "wealth", must(wealth.At(start)), meanEconomy().At(1, (mu+0.01)/2).WealthConsumption/4, 1e-9)
	survives(t, path)

	// The regimes begin earlier than growth, and are joined to it by date.
	depressed := series.New("d", start.Add(-1), []float64{1, 0, 1, 1, 0, 0})
	got, want := must(depressionEconomy().FollowSeries(growth, depressed)), must(depressionEconomy().Follow(rates, []learning.Regime{0, 1, 1, 0, 0}))
	if !slices.Equal(got.ExcessReturns, want.ExcessReturns) {
		t.Errorf("dated returns are %v, and undated %v", got.ExcessReturns, want.ExcessReturns)
	}

	_, err := meanEconomy().FollowSeries(series.New("g", series.Year(1929), rates))
	testkit.Fails(t, err, fault.ErrBadInput, "quarter")
	_, err = depressionEconomy().FollowSeries(growth, depressed.Scale(2))
	testkit.Fails(t, err, fault.ErrBadInput, "1929Q2")
	testkit.Fails(t, want.Series(learning.Premium).Err(), fault.ErrBadInput, "FollowSeries")
	testkit.Fails(t, path.Series(learning.YieldSpread).Err(), fault.ErrBadInput, "only")
	testkit.Fails(t, path.Belief(2).Err(), fault.ErrBadInput, "from 0")
}
