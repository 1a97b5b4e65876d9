package quadrature

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Lagrange sets the weights with which the polynomial through values at the
// nodes takes its value at x.
func Lagrange(weights, nodes []float64, x float64) {
	for j, node := range nodes {
		above, below := 1.0, 1.0
		for i, other := range nodes {
			if i != j {
				above *= x - other
				below *= node - other
			}
		}
		weights[j] = above / below
	}
}

// Barycentric is [Lagrange] in one pass, for nodes whose barycentric factors are
// known, as Chebyshev's are.
func Barycentric(weights, nodes, factors []float64, x float64) {
	if i := slices.Index(nodes, x); i >= 0 {
		clear(weights)
		weights[i] = 1
		return
	}
	for i, node := range nodes {
		weights[i] = factors[i] / (x - node)
	}
	floats.Scale(1/floats.Sum(weights), weights)
}
