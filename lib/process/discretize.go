package process

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/quadrature"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
)

const (
	maxGridStates    = 500
	maxHermiteStates = 200 // the weights of larger rules underflow
)

// Tauchen approximates the process by a chain on n evenly spaced states, reaching
// width stationary standard deviations (usually 3) each side of the mean. Each
// state takes the probability of the values nearest to it.
func (p AR1) Tauchen(n int, width float64) (Chain, error) {
	if err := check.First(p.Validate(), checkStates(n, maxGridStates), check.Positive("the width", width)); err != nil {
		return Chain{}, err
	}
	reach := width * p.StdDev() / p.Sigma
	nodes := sample.Grid(-reach, reach, n)
	return p.chain(nodes, func(i int, row []float64) {
		lo := math.Inf(-1)
		for j := range row {
			hi := math.Inf(1)
			if j < n-1 {
				hi = (nodes[j]+nodes[j+1])/2 - p.Rho*nodes[i]
			}
			row[j], lo = quadrature.NormalMass(lo, hi), hi
		}
	})
}

// TauchenHussey approximates the process by a chain on the n Gauss-Hermite nodes
// of its shock. It is very accurate unless the process is persistent.
func (p AR1) TauchenHussey(n int) (Chain, error) {
	if err := check.First(p.Validate(), checkStates(n, maxHermiteStates)); err != nil {
		return Chain{}, err
	}
	rule := quadrature.Normal(n)
	return p.chain(rule.Nodes, func(i int, row []float64) {
		mean := p.Rho * rule.Nodes[i]
		for j, node := range rule.Nodes {
			// The weight times the ratio of the conditional density to the shock's.
			row[j] = math.Exp(math.Log(rule.Weights[j]) + mean*node - mean*mean/2)
		}
	})
}

// Rouwenhorst approximates the process by a chain on n evenly spaced states that
// has exactly its mean, variance and autocorrelation, however persistent it is.
func (p AR1) Rouwenhorst(n int) (Chain, error) {
	if err := check.First(p.Validate(), checkStates(n, maxGridStates)); err != nil {
		return Chain{}, err
	}
	reach := math.Sqrt(float64(n-1)) * p.StdDev() / p.Sigma
	stay := (1 + p.Rho) / 2
	// State i has i of n-1 independent switches on. The next state counts those
	// that stay on and those that turn on, which is a sum of two binomials.
	return p.chain(sample.Grid(-reach, reach, n), func(i int, row []float64) {
		row[0] = 1
		for k := range n - 1 {
			on := stay
			if k >= i {
				on = 1 - stay
			}
			for j := k + 1; j > 0; j-- {
				row[j] = (1-on)*row[j] + on*row[j-1]
			}
			row[0] *= 1 - on
		}
	})
}

func checkStates(n, most int) error { return check.Count("the number of states", n, 2, most) }

// chain builds a chain on nodes measured in shocks from the mean. Fill gives the
// transitions from node i, up to scale.
func (p AR1) chain(nodes []float64, fill func(i int, row []float64)) (Chain, error) {
	var c Chain
	for i, node := range nodes {
		row := make([]float64, len(nodes))
		fill(i, row)
		floats.Scale(1/floats.Sum(row), row)
		c.States, c.Transition = append(c.States, p.Mean+p.Sigma*node), append(c.Transition, row)
	}
	if c.Validate() != nil {
		return Chain{}, check.BadInput("the grid for %v overflows; use a smaller Sigma or width", p)
	}
	return c, nil
}
