package lucas_test

import (
	"math"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/bayes"
	"github.com/pricingkernel/pricingkernel/lib/lucas"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/solve"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

var (
	prefs     = utility.CRRA{Beta: 0.97, Gamma: 0.3}
	logOutput = process.AR1{Rho: 0.5, Sigma: 0.1}

	growthPrefs = utility.CRRA{Beta: 0.97, Gamma: 2.5}
	logGrowth   = process.AR1{Mean: 0.01 / 0.6, Rho: 0.4, Sigma: 0.03}

	linear    = bayes.Polynomial(-108, 160)
	rough     = bayes.Prior{Mean: linear, Shape: bayes.Exponential, Variance: 1, Length: []float64{1}}
	bandwidth = []float64{0.1}
)

// sample is a simulated path of 201 levels.
func sample(t testing.TB) []float64 { return testkit.Columns(t, "testdata/sample.csv")["y"] }

func simulate(t testing.TB, law process.AR1, periods int, seed uint64) []float64 {
	t.Helper()
	path, err := law.Simulate(process.Seeded(seed), periods+1)
	testkit.NoError(t, err)
	for i, x := range path {
		path[i] = math.Exp(x)
	}
	return path
}

func fit(t testing.TB, states []float64, prefs utility.CRRA, opts lucas.Options) *lucas.Result {
	t.Helper()
	result, err := lucas.Fit(states, prefs, opts)
	testkit.NoError(t, err)
	return result
}

// references come from an independent dense NumPy computation on the sample, at
// y = 0.9, 1 and 1.1.
var references = []struct {
	name         string
	opts         lucas.Options
	mean, stdDev [3]float64
	noise        float64
}{
	{"classical", lucas.Options{Method: lucas.Classical, Bandwidth: bandwidth},
		[3]float64{31.418122, 32.455885, 33.431216}, [3]float64{0.22918555, 0.23750073, 0.24466111}, 0.0094891819},
	{"Tikhonov 0.3", lucas.Options{Prior: rough, Alpha: 0.3, Bandwidth: bandwidth, Noise: 0.0176},
		[3]float64{36.024071, 51.955912, 67.891595}, [3]float64{0.99835054, 0.99808650, 0.99823882}, 0.0176},
	{"Tikhonov 1e-5", lucas.Options{Method: lucas.Tikhonov, Prior: rough, Alpha: 1e-5, Bandwidth: bandwidth, Noise: 0.0176},
		[3]float64{44.271223, 42.615638, 40.361248}, [3]float64{0.53507608, 0.46654268, 0.50619022}, 0.0176},
	{"Hilbert", lucas.Options{Method: lucas.Hilbert, Prior: rough, Alpha: 1e-5, Bandwidth: bandwidth, Noise: 0.0176},
		[3]float64{42.607857, 42.196198, 42.497420}, [3]float64{0.57592879, 0.47801598, 0.52089947}, 0.0176},
	{"g-prior", lucas.Options{Method: lucas.GPrior, Prior: bayes.Prior{Mean: linear}, Alpha: 1e-5, Bandwidth: bandwidth, Noise: 0.0176},
		[3]float64{36.790933, 37.272719, 37.663164}, [3]float64{0.30009418, 0.30959652, 0.31826237}, 0.0176},
	{"Student", lucas.Options{Method: lucas.Student, Prior: rough, Alpha: 1e-5, Bandwidth: bandwidth, NoisePrior: bayes.InverseGamma{DF: 5, SumSquares: 0.12}},
		[3]float64{55.447555, 58.360401, 58.656903}, [3]float64{22.165037, 23.110075, 23.598965}, 682.74083},
	{"default", lucas.Options{},
		[3]float64{31.391963, 32.476125, 33.490185}, [3]float64{0.29320159, 0.30133636, 0.30967070}, 0.016327977},
}

func TestReferenceValues(t *testing.T) {
	for _, c := range references {
		t.Run(c.name, func(t *testing.T) {
			result := fit(t, sample(t), prefs, c.opts)
			for i, y := range []float64{0.9, 1, 1.1} {
				testkit.NearRel(t, "mean", result.At(y), c.mean[i], 1e-6)
				testkit.NearRel(t, "standard deviation", result.StdErr(y), c.stdDev[i], 1e-6)
			}
			testkit.NearRel(t, "σ²", result.Noise, c.noise, 1e-6)
		})
	}
}

func TestExactPrices(t *testing.T) {
	// From the series summed to 3000 terms in NumPy.
	price, err := lucas.Exact(logOutput, prefs, lucas.Price)
	testkit.NoError(t, err)
	for y, want := range map[float64]float64{0.8: 30.203284, 1: 32.438079, 1.2: 34.391862} {
		testkit.Near(t, "price", price.At(y), want, 1e-6)
		testkit.NearRel(t, "slope", price.Derivative(y), (price.At(y+1e-5)-price.At(y-1e-5))/2e-5, 1e-7)
	}
	ratio, err := lucas.Exact(logGrowth, growthPrefs, lucas.PriceDividend)
	testkit.NoError(t, err)
	other, err := solve.Exact(logGrowth, growthPrefs)
	testkit.NoError(t, err)
	for y, want := range map[float64]float64{0.97: 19.301702, 1.02: 18.385920, 1.07: 17.554738} {
		testkit.Near(t, "ratio", ratio.At(y), want, 1e-6)
		testkit.NearRel(t, "slope", ratio.Derivative(y), other.Derivative(math.Log(y))/y, 1e-8)
	}

	// Doubling output doubles the price.
	doubled, err := lucas.Exact(process.AR1{Mean: math.Ln2, Rho: 0.5, Sigma: 0.1}, prefs, lucas.Price)
	testkit.NoError(t, err)
	testkit.NearRel(t, "price of twice the output", doubled.At(2.4), 2*price.At(1.2), 1e-12)
}
