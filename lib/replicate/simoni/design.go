package simoni

import (
	"math"
	"math/rand/v2"

	"github.com/pricingkernel/pricingkernel/lib/bayes"
	"github.com/pricingkernel/pricingkernel/lib/lucas"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// Economy is a Lucas tree whose true price is known.
type Economy struct {
	LogState process.AR1
	Prefs    utility.CRRA
	Form     lucas.Form
}

// Paper is the economy of the paper's Appendix B.
func Paper() Economy {
	return Economy{LogState: process.AR1{Rho: 0.5, Sigma: 0.1}, Prefs: utility.CRRA{Beta: 0.97, Gamma: 0.3}}
}

// Simulate returns the states, not their logs, at the start and end of the given
// number of periods.
func (e Economy) Simulate(rng *rand.Rand, periods int) ([]float64, error) {
	path, err := e.LogState.Simulate(rng, periods+1)
	return exponentiate(path), err
}

func exponentiate(logs []float64) []float64 {
	for i, x := range logs {
		logs[i] = math.Exp(x)
	}
	return logs
}

// Truth is the exact price function.
func (e Economy) Truth() (*lucas.Solution, error) { return lucas.Exact(e.LogState, e.Prefs, e.Form) }

// QuadraticPrior has the mean 525y² − 857.5y + 373 and the covariance
// exp(−|y − y′|).
func QuadraticPrior() bayes.Prior { return prior(373, -857.5, 525) }

// LinearPrior has the mean 160y − 108 and the covariance exp(−|y − y′|).
func LinearPrior() bayes.Prior { return prior(-108, 160) }

func prior(mean ...float64) bayes.Prior {
	return bayes.Prior{Mean: bayes.Polynomial(mean...), Shape: bayes.Exponential, Variance: 1, Length: []float64{1}}
}

type namedPrior struct {
	name  string
	prior bayes.Prior
}

func priors() []namedPrior {
	return []namedPrior{{"quadratic prior", QuadraticPrior()}, {"linear prior", LinearPrior()}}
}

// Options returns the paper's settings for a method: the bandwidth 0.1, and as
// much of the prior as the method takes.
func Options(method lucas.Method, prior bayes.Prior, alpha float64) lucas.Options {
	opts := lucas.Options{Method: method, Prior: prior, Alpha: alpha, Bandwidth: []float64{0.1}}
	switch method {
	case lucas.Moments:
		opts.Prior, opts.Bandwidth = bayes.Prior{Mean: prior.Mean}, nil
	case lucas.GPrior:
		opts.Prior = bayes.Prior{Mean: prior.Mean}
	case lucas.Classical:
		opts.Prior = bayes.Prior{}
	}
	return opts
}
