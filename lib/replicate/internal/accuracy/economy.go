package accuracy

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/replicate/cui"
	"github.com/pricingkernel/pricingkernel/lib/solve"
	"github.com/pricingkernel/pricingkernel/lib/study"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// economy is a law of growth, or of output, whose true price is known.
type economy struct {
	name  string
	prefs utility.CRRA
	// simulate gives so many rows of each state, the first in logs.
	simulate func(rng *study.Rand, rows int) ([][]float64, error)
	truth    func() (func(x ...float64) float64, error)
}

func solved(solution func() (*solve.Solution, error)) func() (func(x ...float64) float64, error) {
	return sync.OnceValues(func() (func(x ...float64) float64, error) {
		s, err := solution()
		return s.At, err
	})
}

func oneColumn(p process.Process) func(*study.Rand, int) ([][]float64, error) {
	return func(rng *study.Rand, rows int) ([][]float64, error) {
		x, err := p.Simulate(rng, rows)
		return [][]float64{x}, err
	}
}

func crra(beta, gamma float64) utility.CRRA { return utility.CRRA{Beta: beta, Gamma: gamma} }

func published(e cui.Economy) economy {
	return economy{e.Name, e.Prefs, oneColumn(e.Growth), solved(e.Truth)}
}

func autoregressive(name string, mean, rho, sigma float64, prefs utility.CRRA) economy {
	return published(cui.Economy{Name: name, Growth: process.AR1{Mean: mean, Rho: rho, Sigma: sigma}, Prefs: prefs})
}

func twoStates(name string, law process.VAR, prefs utility.CRRA) economy {
	return economy{name, prefs, law.Simulate, solved(func() (*solve.Solution, error) { return solve.ExactVAR(law, prefs) })}
}

// firstOf shows only growth, which is then not Markov. The Euler equation involves
// only successive pairs, so its solution is that of the AR(1) with the same mean,
// variance and first autocorrelation.
func firstOf(name string, law process.VAR, prefs utility.CRRA) economy {
	simulate := func(rng *study.Rand, rows int) ([][]float64, error) {
		states, err := law.Simulate(rng, rows)
		return states[:min(len(states), 1)], err
	}
	return economy{name, prefs, simulate, solved(func() (*solve.Solution, error) {
		cov, err := law.StationaryCov()
		if err != nil {
			return nil, err
		}
		rho := floats.Dot(law.Coef[0], cov[0]) / cov[0][0]
		return solve.Exact(process.AR1{Mean: law.Mean[0], Rho: rho, Sigma: math.Sqrt(cov[0][0] * (1 - rho*rho))}, prefs)
	})}
}

// hidden is growth that is an unobserved AR(1) plus noise.
func hidden(name string, mean, rho, shock, noise float64, prefs utility.CRRA) economy {
	v := shock * shock
	return firstOf(name, process.VAR{Mean: []float64{mean, 0}, Coef: [][]float64{{0, rho}, {0, rho}}, Cov: [][]float64{{v + noise*noise, v}, {v, v}}}, prefs)
}

// likeTheUS is an AR(3) fitted by least squares to U.S. quarterly growth, 1947 to 2016.
func likeTheUS() economy {
	return firstOf("† AR(3) like U.S. growth", process.VAR{
		Mean: []float64{0.005, 0.005, 0.005}, Coef: [][]float64{{0.05, 0.32, 0.02}, {1, 0, 0}, {0, 1, 0}},
		Cov: [][]float64{{0.0077 * 0.0077, 0, 0}, {0, 0, 0}, {0, 0, 0}},
	}, crra(0.96, 2.5))
}

func longRunRisk() economy {
	law := process.VAR{Mean: []float64{0.02, 0}, Coef: [][]float64{{0, 1}, {0, 0.85}}, Cov: [][]float64{{4e-4, 0}, {0, 3.6e-5}}}
	return twoStates("long-run risk, two states", law, crra(0.96, 2.5))
}

// mixed is Markov growth whose next value is a mixture of normals.
func mixed(name string, prefs utility.CRRA, lo, hi float64, next func(x float64) []component) economy {
	law := mixture{curve.Grid(lo, hi, 201), next}
	return economy{name, prefs, law.simulate, sync.OnceValues(func() (func(x ...float64) float64, error) {
		discounts := law.tabulate(func(_ int, g float64) float64 { return prefs.Discount(g) * math.Exp(g) })
		operator := law.transition().ScaleColumns(discounts)
		payoffs, ok := dense.FixedPoint(operator, operator.RowSums())
		if !ok || floats.Min(payoffs) <= 0 {
			return nil, check.BadInput("the design %s has no finite price", name)
		}
		floats.AddConst(1, payoffs)
		floats.Mul(payoffs, discounts)
		return func(x ...float64) float64 { return floats.Dot(law.weights(x[0]), payoffs) }, nil
	})}
}

func disasters() economy {
	return mixed("disasters in 4% of periods, γ = 4", crra(0.96, 4), -0.5, 0.25, func(x float64) []component {
		mean := 0.025 + 0.2*(x-0.02)
		return []component{{0.96, mean, 0.02}, {0.04, mean - 0.12, 0.04}}
	})
}

func slumps() economy {
	return mixed("volatility high in slumps, γ = 5", crra(0.96, 5), -0.3, 0.3, func(x float64) []component {
		return []component{{1, 0.02 + 0.4*(x-0.02), 0.012 + 0.02/(1+math.Exp((x-0.01)/0.008))}}
	})
}

// recessions last, and are hard to leave from the bottom: the price is S-shaped.
func recessions() economy {
	return mixed("† lasting recessions, γ = 3", crra(0.97, 3), -0.15, 0.15, func(x float64) []component {
		bad := 0.08 + 0.6/(1+math.Exp(x/0.006))
		return []component{{1 - bad, 0.028, 0.012}, {bad, -0.02, 0.018}}
	})
}

// forecastable has a second state that forecasts growth.
func forecastable(name string, coef, cov [][]float64, beta float64) economy {
	return twoStates(name, process.VAR{Mean: []float64{0.02, 0}, Coef: coef, Cov: cov}, crra(beta, 2.5))
}
