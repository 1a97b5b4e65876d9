package process

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
)

// HiddenAR1 is a persistent component h that is seen only through noise:
// x = Mean + h + Noise·η, and h' = Rho·h + Sigma·z'. It is the growth of a
// long-run-risk economy with constant volatility. Package kalman fits it.
type HiddenAR1 struct {
	Mean  float64
	Rho   float64 // first autocorrelation of the hidden component
	Sigma float64 // standard deviation of its shock
	Noise float64 // standard deviation of the noise; at 0, x is an AR(1)
}

var _ Process = HiddenAR1{}

// Validate reports parameters that give no stationary process.
func (p HiddenAR1) Validate() error {
	return check.First(p.hidden().Validate(), check.NonNegative("the size of the Noise", p.Noise))
}

// hidden is the law of Mean + h.
func (p HiddenAR1) hidden() AR1 { return AR1{Mean: p.Mean, Rho: p.Rho, Sigma: p.Sigma} }

// StdDev is the standard deviation of the stationary law of x.
func (p HiddenAR1) StdDev() float64 { return math.Hypot(p.hidden().StdDev(), p.Noise) }

// Simulate returns n successive values of x, the first from the stationary law.
func (p HiddenAR1) Simulate(rng *rand.Rand, n int) ([]float64, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	path, err := p.hidden().Simulate(rng, n)
	if err != nil {
		return nil, err
	}
	for t := range path {
		path[t] += p.Noise * rng.NormFloat64()
	}
	return finitePath(path)
}

// Filtered is the law of x and of m, the forecast of x' from a long history of x:
//
//	x' = m + v',   m' = Mean + Rho·(m - Mean) + K·v'
//
// where v' is the forecast error and K the Kalman gain. Given this VAR, solve.ExactVAR
// is the price for an investor who sees only x. That price depends on m alone.
func (p HiddenAR1) Filtered() VAR {
	// The variance P of h' given the history solves P = ρ²·P·r/(P + r) + q.
	q, r := p.Sigma*p.Sigma, p.Noise*p.Noise
	b := q - r*(1-p.Rho*p.Rho)
	doubt := (b + math.Sqrt(b*b+4*q*r)) / 2
	variance := doubt + r
	gain := p.Rho * doubt / variance
	return VAR{
		Mean: []float64{p.Mean, p.Mean},
		Coef: [][]float64{{0, 1}, {0, p.Rho}},
		Cov:  [][]float64{{variance, gain * variance}, {gain * variance, gain * gain * variance}},
	}
}

// String gives the parameters as summaries print them.
func (p HiddenAR1) String() string {
	return fmt.Sprintf("hidden %v, noise %.6g", p.hidden(), p.Noise)
}
