package recursive_test

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"github.com/pricingkernel/pricingkernel/datasets"
	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/pspline"
	"github.com/pricingkernel/pricingkernel/lib/recursive"
	"github.com/pricingkernel/pricingkernel/lib/series"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func usGrowth() []float64 {
	return datasets.USQuarterly().NondurablesServices.Between(series.Quarter(1947, 1), series.Quarter(2016, 1)).LogDiff().Values
}

func levered(growth []float64) recursive.Data {
	data := recursive.Data{Growth: growth}
	for _, g := range growth {
		data.Dividends = append(data.Dividends, 3*g-0.01)
	}
	return data
}

func prefs(gamma, psi float64) utility.EpsteinZin {
	return utility.EpsteinZin{Beta: 0.99, Gamma: gamma, Psi: psi}
}

// The figures are from the project's NumPy peer, which takes its derivatives by complex steps.
func TestMatchesNumPy(t *testing.T) {
	g := usGrowth()
	lagged := levered(g[1:])
	lagged.States = [][]float64{g[1:], g[:len(g)-1]}
	type estimate = [2]float64
	for _, c := range []struct {
		data                                 recursive.Data
		prefs                                utility.EpsteinZin
		opts                                 recursive.Options
		k, premiumK                          float64
		stability, radius, value             float64
		ratio, rate, premium, yield, entropy estimate
	}{
		{levered(g), prefs(25, 1), recursive.Options{}, 21, 32, 0.99, 0.9882139, 0.4613779,
			estimate{83.93568, 7.0046}, estimate{0.01463025, 3.6395e-4}, estimate{0.003021698, 5.3751e-4}, estimate{0.01406931, 5.0389e-4}, estimate{0.01567285, 3.3197e-3}},
		{levered(g), prefs(25, 1.5), recursive.Options{}, 21, 33, 0.9915375, 0.9897469, 0.5013112,
			estimate{96.64965, 10.665}, estimate{0.01296187, 2.7761e-4}, estimate{0.003200823, 5.8643e-4}, estimate{0.01251164, 3.6191e-4}, estimate{0.01569950, 3.3306e-3}},
		{levered(g), prefs(10, 0.5), recursive.Options{Lambda: 1e4}, 0, 0, 0.9850141, 0.9847811, 0.4043841,
			estimate{64.70051, 1.8989}, estimate{0.01984534, 5.8333e-4}, estimate{0.0009133291, 1.4597e-4}, estimate{0.01990824, 8.7180e-4}, estimate{0.002382237, 5.4759e-4}},
		{lagged, prefs(25, 1.5), recursive.Options{}, -6, 70, 0.9914849, 0.9890854, 0.4826268,
			estimate{90.68991, 10.724}, estimate{0.01274469, 3.1210e-4}, estimate{0.004303017, 8.9096e-4}, estimate{0.01224019, 4.2039e-4}, estimate{0.02072323, 4.9569e-3}},
	} {
		fit := must(recursive.Fit(c.data, c.prefs, c.opts))
		x := slices.Repeat([]float64{0.005}, max(len(c.data.States), 1))
		density := float64(len(fit.Discount)) / math.Pow(float64(fit.Knots), float64(len(x)))
		testkit.NearRel(t, "Lambda", fit.Lambda, cmp.Or(c.opts.Lambda, density*math.Pow(10, c.k/10)), 1e-9)
		testkit.NearRel(t, "PremiumLambda", fit.PremiumLambda, cmp.Or(c.opts.Lambda, density*math.Pow(10, c.premiumK/10)), 1e-9)
		testkit.NearRel(t, "Stability", fit.Stability, c.stability, 1e-6)
		testkit.NearRel(t, "Radius", fit.Radius, c.radius, 1e-6)
		testkit.NearRel(t, "Value", fit.Value.At(x...), c.value, 1e-6)
		for name, pair := range map[string][2]estimate{
			"PriceDividend": {{fit.PriceDividend.At(x...), fit.PriceDividend.StdErr(x...)}, c.ratio},
			"RiskFree":      {{fit.RiskFree.At(x...), fit.RiskFree.StdErr(x...)}, c.rate},
			"Premium":       {{fit.Premium.At(x...), fit.Premium.StdErr(x...)}, c.premium},
			"LongYield":     {{fit.LongYield, fit.LongYieldStdErr}, c.yield},
			"Entropy":       {{fit.Entropy, fit.EntropyStdErr}, c.entropy},
		} {
			testkit.NearRel(t, name, pair[0][0], pair[1][0], 1e-6)
			testkit.NearRel(t, name+"'s error", pair[0][1], pair[1][1], 1e-4)
		}
	}
}

func TestPowerUtilityAgreesWithTheSpline(t *testing.T) {
	fit := must(recursive.Fit(recursive.Data{Growth: usGrowth()}, prefs(5, 0.2), recursive.Options{}))
	spline := must(pspline.Fit(usGrowth(), utility.CRRA{Beta: 0.99, Gamma: 5}, pspline.Options{}))
	testkit.Near(t, "ratio", fit.PriceDividend.At(0.005), 32.091, 5e-4)
	testkit.Near(t, "its error", fit.PriceDividend.StdErr(0.005), 1.779, 5e-4)
	testkit.NearRel(t, "spline", spline.At(0.005), fit.PriceDividend.At(0.005), 1e-3)
	testkit.NearRel(t, "wealth", fit.WealthConsumption.At(0.005), fit.PriceDividend.At(0.005), 1e-8)
}

// Growth is an AR(1) and ψ = 1, so that everything is linear in growth.
func TestALongSampleGivesTheClosedForm(t *testing.T) {
	const mu, r, sigma, beta = 0.005, 0.3, 0.005, 0.99
	growth := must(process.AR1{Mean: mu, Rho: r, Sigma: sigma}.Simulate(process.Seeded(1), 100_000))
	for _, gamma := range []float64{25, 1} {
		fit, alpha, a := must(recursive.Fit(levered(growth), prefs(gamma, 1), recursive.Options{})), 1-gamma, 1/(1-beta*r)
		for _, g := range []float64{0, 0.01} {
			testkit.Near(t, "value", fit.Value.At(g), beta*((mu+alpha*a*a*sigma*sigma/2)/(1-beta)+r*a*(g-mu)), 3*fit.Value.StdErr(g))
			testkit.Near(t, "rate", fit.RiskFree.At(g), -math.Log(beta)+mu+r*(g-mu)+(alpha*a-0.5)*sigma*sigma, 3*fit.RiskFree.StdErr(g))
			testkit.NearRel(t, "eigenfunction's slope", fit.Eigenfunction.Derivative(g)/fit.Eigenfunction.At(g), -r/(1-r), 0.1)
		}
		testkit.Near(t, "wealth", fit.WealthConsumption.At(0), 99, 1e-9)
		testkit.Near(t, "yield", fit.LongYield, -math.Log(beta)+mu+alpha*a*sigma*sigma/(1-r)-sigma*sigma/(2*(1-r)*(1-r)), 3*fit.LongYieldStdErr)
		exposure := (alpha*a - 1/(1-r)) * sigma
		testkit.Near(t, "entropy", fit.Entropy, exposure*exposure/2, 3*fit.EntropyStdErr)
		if gamma == 25 {
			testkit.Near(t, "ratio", fit.PriceDividend.At(mu), 80.30925, 3*fit.PriceDividend.StdErr(mu))
		}
	}
}
