package npiv_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/bayes"
	"github.com/pricingkernel/pricingkernel/lib/npiv"
)

func TestGibbsChainsReachTheExactLimit(t *testing.T) {
	data := sample(t)
	opts := npiv.Options{Method: npiv.Independent, Prior: near, FirstStage: trueFirstStage(data), NoisePrior: noisePrior, Draws: 5000}
	exact := fit(t, data, opts)
	// The smallest α leaves the chains as they are, and takes the posterior from them.
	opts.Alpha = 1e-15
	sampled := fit(t, data, opts)
	testkit.NearRel(t, "σ²", stat.Mean(exact.Gibbs.Kept(), nil), exact.Noise, 0.003)
	testkit.NearRel(t, "mean", sampled.At(0.4), exact.At(0.4), 1e-3)
	testkit.NearRel(t, "standard deviation", sampled.StdErr(0.4), exact.StdErr(0.4), 2e-3)
	g := exact.Gibbs
	for i, point := range g.Points {
		testkit.NearRel(t, "variance of the draws of φ", g.Curve[i].Total, math.Pow(exact.StdErr(point...), 2), 0.04)
	}
	testkit.Near(t, "largest √R̂", g.Largest, 1, 1e-3)
	testkit.Near(t, "eigenvalue ratio", g.EigenvalueRatio, 1, 1e-3)
}

func TestConvergenceStatisticsFollowThePaper(t *testing.T) {
	const kept = 4
	g := fit(t, sample(t), npiv.Options{Method: npiv.Independent, Draws: kept, Chains: 3}).Gibbs
	var means []float64
	var within float64
	for _, chain := range g.Chains {
		mean, variance := stat.MeanVariance(chain[1+kept:], nil)
		means, within = append(means, mean), within+variance/3
	}
	between := kept * stat.Variance(means, nil)
	testkit.NearRel(t, "B", g.Noise.Between, between, 1e-10)
	testkit.NearRel(t, "WW", g.Noise.Within, within, 1e-10)
	testkit.NearRel(t, "√R̂", g.Noise.Reduction, math.Sqrt(((kept-1)*within+between)/kept/within), 1e-10)
}

func TestTwoStepTendsToTheKnownFirstStage(t *testing.T) {
	data := sample(t)
	opts := npiv.Options{Method: npiv.TwoStep, Prior: near, Noise: 0.04, SecondSample: simulate(100_000, 0.1, 5), Draws: 20}
	learned := fit(t, data, opts)
	// An inverse gamma with very many degrees of freedom fixes σ² at 0.04.
	known := fit(t, data, npiv.Options{Method: npiv.Independent, Prior: near, FirstStage: trueFirstStage(data), NoisePrior: bayes.InverseGamma{DF: 1e9, SumSquares: 4e7}})
	for _, z := range []float64{-0.3, 0, 0.4} {
		testkit.Near(t, "mean", learned.At(z), known.At(z), 0.003)
		testkit.NearRel(t, "standard deviation", learned.StdErr(z), known.StdErr(z), 0.02)
	}
}

// With two regressors, correlated given W, the closed-form operator must agree
// with one made of explicit normal densities.
func TestConjugateMatchesDenseAlgebra(t *testing.T) {
	const n, variance, alpha = 60, 3.0, 0.01
	d := simulate(n, 0.3, 1)
	data := npiv.Data{Y: d.Y, Z: [][]float64{d.Z[0], d.W[1]}, W: d.W}
	first := npiv.FirstStage{Mean: [][]float64{apply(d.W[0], math.Tanh), d.W[1]}, Covariance: [][]float64{{0.09, 0.06}, {0.06, 0.2}}}
	lengths := []float64{0.8, 2}
	prior := bayes.Prior{Mean: func(z ...float64) float64 { return z[0] * z[1] }, Variance: variance, Length: lengths}
	result := fit(t, data, npiv.Options{Method: npiv.Conjugate, Prior: prior, Alpha: alpha, FirstStage: first})

	// E exp(−e′Λ⁻¹e) for e ~ N(gap, times·Σ).
	expect := func(gap0, gap1, times float64) float64 {
		a, b, c := lengths[0]*lengths[0]+2*times*0.09, 2*times*0.06, lengths[1]*lengths[1]+2*times*0.2
		det := a*c - b*b
		return variance * lengths[0] * lengths[1] / math.Sqrt(det) * math.Exp(-(c*gap0*gap0-2*b*gap0*gap1+a*gap1*gap1)/det)
	}
	mu, x := first.Mean, []float64{0.2, -0.4}
	gram, cross, gap := mat.NewDense(n, n, nil), make([]float64, n), make([]float64, n)
	for i := range n {
		for j := range n {
			gram.Set(i, j, expect(mu[0][i]-mu[0][j], mu[1][i]-mu[1][j], 2))
		}
		cross[i], gap[i] = expect(x[0]-mu[0][i], x[1]-mu[1][i], 1), d.Y[i]-mu[0][i]*mu[1][i]-0.06
	}
	solve := func(lambda float64, v []float64) []float64 {
		c := mat.DenseCopyOf(gram)
		for i := range n {
			c.Set(i, i, c.At(i, i)+lambda)
		}
		var solution mat.VecDense
		testkit.NoError(t, solution.SolveVec(c, mat.NewVecDense(n, v)))
		return solution.RawVector().Data
	}
	noise, gain := floats.Dot(gap, solve(1, gap))/(n-2), solve(1+n*alpha, cross)
	testkit.NearRel(t, "σ²", result.Noise, noise, 1e-9)
	testkit.NearRel(t, "mean", result.At(x...), x[0]*x[1]+floats.Dot(gain, gap), 1e-6)
	testkit.NearRel(t, "standard deviation", result.StdErr(x...), math.Sqrt(noise*(variance-floats.Dot(gain, cross))), 1e-6)
}

// From R 4: with q = qnorm(rank(w)/201), the 2SLS of y on poly(z, 3) given
// polym(q1, q2, degree = 4), with sandwich's HC0 and NeweyWest(lag = 3,
// prewhite = FALSE); summary(lm(z ~ the instruments)); and weighted.mean with
// dnorm weights of the rule-of-thumb bandwidth.
func TestComparisonsMatchR(t *testing.T) {
	data := sample(t)
	sieve := fit(t, data, npiv.Options{Method: npiv.Sieve})
	testkit.NearRel(t, "2SLS", sieve.At(0.4), 0.1982114543, 1e-7)
	testkit.NearRel(t, "its standard error", sieve.StdErr(0.4), 0.04140485343, 1e-7)
	testkit.NearRel(t, "with lags", fit(t, data, npiv.Options{Method: npiv.Sieve, Lags: 3}).StdErr(0.4), 0.04293021354, 1e-7)
	testkit.NearRel(t, "first-stage F", sieve.Strength.F, 6.427061246, 1e-7)
	naive := fit(t, npiv.Data{Y: data.Y, Z: data.Z}, npiv.Options{Method: npiv.Naive})
	testkit.NearRel(t, "kernel regression", naive.At(0.4), 0.008304743958, 1e-7)
}
