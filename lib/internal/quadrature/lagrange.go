package quadrature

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
