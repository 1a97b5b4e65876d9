// Package quadrature gives Gaussian rules in the scaling that the models use,
// normal probabilities, and the weights of polynomial interpolation.
package quadrature

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mat"
)

// Rule approximates an integral by Σ Weights[i]·f(Nodes[i]). Nodes ascend.
type Rule struct {
	Nodes, Weights []float64
}

// Normal is the n-node Gauss-Hermite rule for E f(Z), Z standard normal.
func Normal(n int) Rule {
	rule := locate(quad.Hermite{}, n, math.Inf(-1), math.Inf(1))
	for i := range n {
		rule.Nodes[i] *= math.Sqrt2
		rule.Weights[i] /= math.SqrtPi
	}
	return rule
}

// Legendre is the n-node Gauss-Legendre rule for the integral from lo to hi.
func Legendre(n int, lo, hi float64) Rule { return locate(quad.Legendre{}, n, lo, hi) }

func locate(family quad.FixedLocationer, n int, lo, hi float64) Rule {
	rule := Rule{Nodes: make([]float64, n), Weights: make([]float64, n)}
	family.FixedLocations(rule.Nodes, rule.Weights, lo, hi)
	if rule.Nodes[0] > rule.Nodes[n-1] {
		slices.Reverse(rule.Nodes)
		slices.Reverse(rule.Weights)
	}
	return rule
}

// ChiSquared is the n-node Gauss-Laguerre rule for a χ² variable, by Golub and
// Welsch's method.
func ChiSquared(n int, degrees float64) Rule {
	jacobi := mat.NewSymDense(n, nil)
	for i := range n {
		k := float64(i)
		jacobi.SetSym(i, i, 4*k+degrees)
		if i > 0 {
			jacobi.SetSym(i-1, i, 2*math.Sqrt(k*(k+degrees/2-1)))
		}
	}
	var eigen mat.EigenSym
	var vectors mat.Dense
	eigen.Factorize(jacobi, true) // cannot fail for a small, finite tridiagonal matrix
	eigen.VectorsTo(&vectors)
	rule := Rule{Nodes: eigen.Values(nil), Weights: mat.Row(nil, 0, &vectors)}
	for i, first := range rule.Weights {
		rule.Weights[i] = first * first
	}
	return rule
}
