package npiv_test

import (
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/bayes"
	"github.com/pricingkernel/pricingkernel/lib/npiv"
	"github.com/pricingkernel/pricingkernel/lib/process"
)

// The paper's priors.
var (
	near       = bayes.Prior{Mean: bayes.Polynomial(0.25, 0, 0.95), Variance: 0.5, Length: []float64{1}}
	far        = bayes.Prior{Mean: bayes.Polynomial(4.0/9, -7.0/9, 7.0/9), Variance: 200, Length: []float64{1}}
	noisePrior = bayes.InverseGamma{DF: 5, SumSquares: 0.12}
)

// sample is 200 simulated rows of the paper's design.
func sample(t testing.TB) npiv.Data {
	c := testkit.Columns(t, "testdata/sample.csv")
	return npiv.Data{Y: c["y"], Z: [][]float64{c["z"]}, W: [][]float64{c["w1"], c["w2"]}}
}

// simulate draws from the paper's design, in which φ(z) = z², with the given
// first-stage slope.
func simulate(n int, slope float64, seed uint64) npiv.Data {
	rng := process.Seeded(seed)
	d := npiv.Data{Z: make([][]float64, 1), W: make([][]float64, 2)}
	for range n {
		w1, v := rng.NormFloat64(), 0.27*rng.NormFloat64()
		w2 := 0.3*w1 + 0.9539392014169456*rng.NormFloat64()
		z := slope*(w1+w2) + v
		d.Y, d.Z[0] = append(d.Y, z*z-0.5*v+0.05*rng.NormFloat64()), append(d.Z[0], z)
		d.W[0], d.W[1] = append(d.W[0], w1), append(d.W[1], w2)
	}
	return d
}

func trueFirstStage(d npiv.Data) npiv.FirstStage {
	mean := make([]float64, len(d.Y))
	for i := range mean {
		mean[i] = 0.1 * (d.W[0][i] + d.W[1][i])
	}
	return npiv.FirstStage{Mean: [][]float64{mean}, Covariance: [][]float64{{0.0729}}}
}

func fit(t testing.TB, data npiv.Data, opts npiv.Options) *npiv.Result {
	t.Helper()
	result, err := npiv.Fit(data, opts)
	testkit.NoError(t, err)
	return result
}

// The values come from an independent dense NumPy computation on the sample, at
// z = −0.3, 0 and 0.4.
func TestReferenceValues(t *testing.T) {
	data := sample(t)
	known := trueFirstStage(data)
	for _, c := range []struct {
		name         string
		opts         npiv.Options
		mean, stdDev [3]float64
		noise        float64
	}{
		{"conjugate near", npiv.Options{Method: npiv.Conjugate, Prior: near, Alpha: 0.3, FirstStage: known, NoisePrior: noisePrior},
			[3]float64{0.18553921, 0.092592426, 0.26842541}, [3]float64{0.087466424, 0.080870169, 0.091250208}, 0.030498412},
		{"conjugate far", npiv.Options{Method: npiv.Conjugate, Prior: far, Alpha: 0.3, FirstStage: known, NoisePrior: noisePrior},
			[3]float64{-0.010453306, 0.020574076, 0.23497149}, [3]float64{0.24502495, 0.22987288, 0.30748067}, 0.028886736},
		{"independent", npiv.Options{Method: npiv.Independent, Prior: near, FirstStage: known, NoisePrior: noisePrior},
			[3]float64{0.0084590414, 0.046357361, 0.19825365}, [3]float64{0.044650768, 0.038068084, 0.050012423}, 0.029373040},
		{"kernel", npiv.Options{Method: npiv.Kernel, Prior: far, Alpha: 0.3, Bandwidth: []float64{0.4}, Noise: 0.039},
			[3]float64{0.12361742, -0.051202697, 0.16468299}, [3]float64{1.5602744, 1.2467336, 1.7821398}, 0.039},
		{"default", npiv.Options{},
			[3]float64{0.049928828, 0.072346412, 0.17371400}, [3]float64{0.062789687, 0.065766158, 0.069827120}, 0.036512838},
	} {
		t.Run(c.name, func(t *testing.T) {
			result := fit(t, data, c.opts)
			for i, z := range []float64{-0.3, 0, 0.4} {
				testkit.NearRel(t, "mean", result.At(z), c.mean[i], 1e-6)
				testkit.NearRel(t, "standard deviation", result.StdErr(z), c.stdDev[i], 1e-6)
			}
			testkit.NearRel(t, "σ²", result.Noise, c.noise, 1e-6)
		})
	}
}

func TestNormalWishartUpdate(t *testing.T) {
	// From the same NumPy computation.
	prior := npiv.NormalWishart{Mean: []float64{0, 0, 0}, Rows: 1, Scatter: [][]float64{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, DF: 5}
	got := fit(t, sample(t), npiv.Options{Method: npiv.TwoStep, FirstStagePrior: prior, Draws: 2}).FirstStagePosterior
	for k, want := range []float64{0.012851987, -0.051072336, 0.088239263} {
		testkit.NearRel(t, "mean", got.Mean[k], want, 1e-6)
	}
	for k, want := range []float64{21.007544, 28.754896, 26.953221} {
		testkit.NearRel(t, "scatter", got.Scatter[0][k], want, 1e-6)
	}
	testkit.Near(t, "rows", got.Rows, 201, 0)
	testkit.Near(t, "degrees of freedom", got.DF, 205, 0)
}

// The Engel curves of British households with children in 1995, fitted at log
// expenditure 5, 5.5 and 6 with log earnings as the instrument.
func TestEngelCurves(t *testing.T) {
	columns := testkit.Columns(t, testkit.Shared(t, "data/public/engel95.csv"))
	withChildren := func(name string) (kept []float64) {
		for i, v := range columns[name] {
			if columns["nkids"][i] == 1 {
				kept = append(kept, v)
			}
		}
		return kept
	}
	for _, c := range []struct {
		good     string
		numpy, r [3]float64 // the same rule in NumPy, and R's npiv 0.1.3
	}{
		{"food", [3]float64{0.2572, 0.2245, 0.1823}, [3]float64{0.2594, 0.2203, 0.1857}},
		{"fuel", [3]float64{0.0854, 0.0625, 0.0458}, [3]float64{0.0865, 0.0555, 0.0555}},
		{"leisure", [3]float64{0.0751, 0.1036, 0.2534}, [3]float64{0.0687, 0.1139, 0.2257}},
	} {
		data := npiv.Data{Y: withChildren(c.good), Z: [][]float64{withChildren("logexp")}, W: [][]float64{withChildren("logwages")}}
		result := fit(t, data, npiv.Options{})
		for i, z := range []float64{5, 5.5, 6} {
			testkit.Near(t, c.good, result.At(z), c.numpy[i], 0.5e-4)
			testkit.Near(t, c.good+" against R", result.At(z), c.r[i], 1.96*result.StdErr(z))
		}
	}
}
