package recursive_test

import (
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/pricingkernel/pricingkernel/datasets"
	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/recursive"
	"github.com/pricingkernel/pricingkernel/lib/series"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

func warns(t *testing.T, fit *recursive.Result, phrase string) {
	t.Helper()
	for name, warnings := range map[string][]string{"summary": fit.Summary().Warnings, "band": must(fit.Premium.Band(0.95)).Warnings, "intervals": must(fit.Intervals(0.9)).Warnings} {
		if !strings.Contains(strings.Join(warnings, ""), phrase) {
			t.Errorf("no warning of the %s mentions %q among %q", name, phrase, warnings)
		}
	}
}

func simulated(rho, sigma float64, rows int) recursive.Data {
	return levered(must(process.AR1{Mean: 0.005, Rho: rho, Sigma: sigma}.Simulate(process.Seeded(1), rows)))
}

func TestWarnings(t *testing.T) {
	fit := func(data recursive.Data, p utility.EpsteinZin) *recursive.Result {
		return must(recursive.Fit(data, p, recursive.Options{}))
	}
	if sound := fit(simulated(0.3, 0.005, 281), prefs(25, 1)); len(sound.Warnings) > 0 || !strings.Contains(sound.Summary().String(), "assumed to hold") {
		t.Errorf("a sound fit gives %v", sound.Summary())
	}
	warns(t, fit(levered(usGrowth()), prefs(25, 1)), "serially correlated")
	warns(t, fit(simulated(0.6, 0.01, 3000), prefs(50, 1)), "a few bad periods")
	warns(t, fit(simulated(0.95, 0.002, 281), prefs(5, 1.5)), "too persistent")
	// Growth that is a moving average shows only at lag 1, which an unrelated state cannot absorb.
	shocks, average := simulated(0, 0.005, 561).Growth, recursive.Data{}
	average.Growth, average.States = floats.AddTo(make([]float64, 280), shocks[:280], shocks[1:281]), [][]float64{shocks[281:]}
	warns(t, fit(average, prefs(5, 1)), "serially correlated")
	patient := prefs(5, 2)
	patient.Beta = 0.99 * 0.9999 / fit(recursive.Data{Growth: usGrowth()}, patient).Stability
	warns(t, fit(recursive.Data{Growth: usGrowth()}, patient), "Utility may not exist")
}

func TestWhatHasNoAnswerIsRefused(t *testing.T) {
	refused := func(data recursive.Data, p utility.EpsteinZin, kind error, phrase string) {
		t.Helper()
		_, err := recursive.Fit(data, p, recursive.Options{})
		testkit.Fails(t, err, kind, phrase)
	}
	g := usGrowth()
	refused(levered(g), utility.EpsteinZin{Beta: 0.999, Gamma: 5, Psi: 2}, fault.ErrNoFinitePrice, "utility does not exist")
	refused(recursive.Data{Growth: g, Dividends: floats.ScaleTo(make([]float64, len(g)), 4, g)}, prefs(2, 1), fault.ErrNoFinitePrice, "spectral radius")
	refused(recursive.Data{Growth: g, Dividends: g[1:]}, prefs(5, 1), fault.ErrBadInput, "Dividends")
	refused(recursive.Data{Growth: g, States: [][]float64{g, g}}, prefs(5, 1), fault.ErrNotIdentified, "move together")
	refused(recursive.Data{}, prefs(5, 1), fault.ErrBadInput, "Growth")
	pandemic := must(recursive.DataFrom(datasets.USQuarterly().NondurablesServices.GrossGrowth(), series.Series{}))
	for _, gamma := range []float64{15, 20, 25} {
		refused(pandemic, prefs(gamma, 1), fault.ErrNoConvergence, "2020Q2")
	}
}

func TestTheDiscountFactorPricesWhatItShould(t *testing.T) {
	testkit.Property(t, func(r *rapid.T) {
		p := utility.EpsteinZin{Beta: 0.97, Gamma: rapid.SampledFrom([]float64{0, 1, 1.01, 4, 15}).Draw(r, "gamma"), Psi: rapid.SampledFrom([]float64{0.3, 1, 1.02, 2}).Draw(r, "psi")}
		data := levered(must(process.AR1{Mean: 0.005, Rho: 0.4, Sigma: 0.006}.Simulate(process.Seeded(rapid.Uint64().Draw(r, "seed")), 150)))
		fit := must(recursive.Fit(data, p, recursive.Options{Knots: 12}))
		ratios, rates, eigen := fit.PriceDividend.Fitted(), fit.RiskFree.Fitted(), fit.Eigenfunction.Fitted()
		var stock, bill float64
		for i, m := range fit.Discount {
			stock += m * math.Exp(data.Dividends[i+1]) * (1 + ratios[i+1]) / ratios[i] / 149
			bill += m * math.Exp(rates[i]) / 149
			testkit.NearRel(t, "transitory part", fit.Transitory[i], math.Exp(-fit.LongYield)*eigen[i]/eigen[i+1], 1e-9)
		}
		testkit.Near(t, "mean of MR", stock, 1, 1e-8)
		testkit.Near(t, "mean of M·Rf", bill, 1, 1e-8)
		testkit.Near(t, "mean of the permanent part", stat.Mean(fit.Permanent, nil), 1, 1e-8)
		testkit.Near(t, "mean square", floats.Dot(eigen[:149], eigen[:149])/149, 1, 1e-9)
	})
}

func TestCurvesHaveTheCommonShape(t *testing.T) {
	us := datasets.USQuarterly().Aligned().Between(series.Year(1960), series.Year(2019))
	data := must(recursive.DataFrom(us.ConsumptionGrowth, us.DividendGrowth, us.ConsumptionGrowth.Log(), us.ConsumptionGrowth.Log().Lag(1)))
	fit := must(recursive.Fit(data, prefs(10, 1.5), recursive.Options{}))
	for _, c := range []curve.Estimate{fit.Value, fit.WealthConsumption, fit.PriceDividend, fit.RiskFree, fit.Premium, fit.Eigenfunction} {
		const x, step = 0.004, 1e-6
		testkit.NearRel(t, "slope", c.Gradient(x, x)[1], (c.At(x, x+step)-c.At(x, x-step))/(2*step), 1e-5)
		pointwise, uniform := must(c.Band(0.95)), must(c.UniformBand(0.95))
		if i := 220; !(uniform.Lower[i] < pointwise.Lower[i] && pointwise.Lower[i] < pointwise.Value[i] && pointwise.Value[i] < pointwise.Upper[i]) {
			t.Errorf("the bands of the %s are not nested", c.Summary().Title)
		}
		if !c.Outside(x, 1) || c.Derivative(-1, x) != 0 || !math.IsNaN(c.At(x)) || len(c.Fitted()) != len(c.Residuals())+1 {
			t.Errorf("the %s breaks the rules of package curve", c.Summary().Title)
		}
	}
	if discount := fit.FittedSeries(); discount.Start() != series.Quarter(1960, 3) || !strings.Contains(fit.Summary().String(), "1960Q2 to 2019Q4") {
		t.Errorf("the discount factor starts in %v", discount.Start())
	}
	want := fit.Summary().String()
	clear(data.States[0])
	for format, back := range testkit.RoundTrips(t, fit) {
		if back.Summary().String() != want || !reflect.DeepEqual(back.Figure(), fit.Figure()) {
			t.Errorf("%s changes the result", format)
		}
	}
}

func BenchmarkFit(b *testing.B) {
	for _, periods := range []int{280, 3000, 30_000, 300_000} {
		data := simulated(0.3, 0.005, periods+1)
		b.Run(fmt.Sprint(periods), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				must(recursive.Fit(data, prefs(25, 1.5), recursive.Options{}))
			}
		})
	}
}

func ExampleFit() {
	growth := datasets.USQuarterly().NondurablesServices.Between(series.Quarter(1947, 1), series.Quarter(2016, 1)).LogDiff()
	data := must(recursive.DataFrom(growth, series.Series{}))
	fit := must(recursive.Fit(data, utility.EpsteinZin{Beta: 0.99, Gamma: 25, Psi: 1}, recursive.Options{}))
	fmt.Printf("long-run yield %.4f (%.4f), entropy %.4f (%.4f)\n", fit.LongYield, fit.LongYieldStdErr, fit.Entropy, fit.EntropyStdErr)
	// Output: long-run yield 0.0141 (0.0005), entropy 0.0157 (0.0033)
}
