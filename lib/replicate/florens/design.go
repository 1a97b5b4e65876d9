package florens

import (
	"math"
	"math/rand/v2"

	"github.com/pricingkernel/pricingkernel/lib/bayes"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/npiv"
)

const (
	paperRows  = 1000
	paperAlpha = 0.3

	instrumentCorrelation = 0.3
	firstStageNoise       = 0.27
	// reducedFormNoise is the variance of y − E[y | w] in the paper's design,
	// 4·Var(μ)·τ² + 2τ⁴ + τ²/4 + 0.05² with μ = E[z | w] and τ = 0.27.
	reducedFormNoise = 0.0389
)

// Design is the paper's design, with a choice of curve and of instrument strength.
type Design struct {
	Truth func(z float64) float64
	Slope float64 // of z on each instrument
}

// Paper is the design as the paper has it.
func Paper() Design { return Design{Truth: func(z float64) float64 { return z * z }, Slope: 0.1} }

// Simulate returns n independent rows.
func (d Design) Simulate(rng *rand.Rand, n int) (npiv.Data, error) {
	if d.Truth == nil || rng == nil {
		return npiv.Data{}, check.BadInput("a simulation needs the design's Truth and a generator; start from florens.Paper() and process.Seeded(1)")
	}
	if err := check.First(check.Count("n", n, 1, 10_000_000), check.Number("Slope", d.Slope)); err != nil {
		return npiv.Data{}, err
	}
	y, z, w1, w2 := make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
	for i := range n {
		w1[i], w2[i] = correlated(rng, instrumentCorrelation)
		v := firstStageNoise * rng.NormFloat64()
		z[i] = d.Slope*(w1[i]+w2[i]) + v
		if cause := check.Guard(func() { y[i] = d.Truth(z[i]) - 0.5*v + 0.05*rng.NormFloat64() }); cause != nil {
			return npiv.Data{}, check.BadInput("the design's Truth panicked at %v: %v", z[i], cause)
		}
	}
	return npiv.Data{Y: y, Z: [][]float64{z}, W: [][]float64{w1, w2}}, nil
}

// correlated returns two standard normal values with the given correlation.
func correlated(rng *rand.Rand, rho float64) (a, b float64) {
	a = rng.NormFloat64()
	return a, rho*a + math.Sqrt(1-rho*rho)*rng.NormFloat64()
}

// stdDev is that of z.
func (d Design) stdDev() float64 {
	return math.Sqrt(d.Slope*d.Slope*(2+2*instrumentCorrelation) + firstStageNoise*firstStageNoise)
}

// NearPrior has the mean 0.95z² + 0.25 and the covariance 0.5·exp(−(z − z′)²).
func NearPrior() bayes.Prior {
	return bayes.Prior{Mean: bayes.Polynomial(0.25, 0, 0.95), Variance: 0.5, Length: []float64{1}}
}

// FarPrior has the mean (7z² − 7z + 4)/9 and the covariance 200·exp(−(z − z′)²).
func FarPrior() bayes.Prior {
	return bayes.Prior{Mean: bayes.Polynomial(4.0/9, -7.0/9, 7.0/9), Variance: 200, Length: []float64{1}}
}

type namedPrior struct {
	name  string
	prior bayes.Prior
}

func priors() []namedPrior {
	return []namedPrior{{"near prior", NearPrior()}, {"far prior", FarPrior()}}
}

// Options returns the paper's settings for one of its estimators, on data from the
// [Paper] design. npiv.Conjugate and npiv.Independent get the true first stage
// and the inverse gamma (5, 0.12) as the prior on σ². The others get the true σ².
func Options(data npiv.Data, method npiv.Method, prior bayes.Prior, alpha float64) npiv.Options {
	opts := npiv.Options{Method: method, Prior: prior, Alpha: alpha}
	if method != npiv.Conjugate && method != npiv.Independent {
		opts.Noise = reducedFormNoise
		return opts
	}
	mean, slope := make([]float64, len(data.Y)), Paper().Slope
	for _, w := range data.W {
		for i := range min(len(mean), len(w)) {
			mean[i] += slope * w[i]
		}
	}
	opts.FirstStage = npiv.FirstStage{Mean: [][]float64{mean}, Covariance: [][]float64{{firstStageNoise * firstStageNoise}}}
	opts.NoisePrior = bayes.InverseGamma{DF: 5, SumSquares: 0.12}
	return opts
}
