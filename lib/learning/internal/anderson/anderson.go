// Package anderson speeds up a fixed-point iteration by Anderson's mixing: the next
// point is the mix of the latest ones whose steps cancel best. It also converges
// where the plain iteration overshoots.
package anderson

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	depth   = 5   // points remembered
	damping = 0.6 // share of a step that is taken
)

// Mixer holds the latest points of one iteration, and keeps its buffers for the next.
type Mixer struct {
	steps, ends [depth][]float64
	products    [depth][depth]float64 // of the steps
	seen        int
}

// Reset starts another iteration.
func (m *Mixer) Reset() { m.seen = 0 }

// Move replaces x by the next point, given the step that the plain iteration would take from it.
func (m *Mixer) Move(x, step []float64) {
	slot := m.seen % depth
	m.seen++
	m.steps[slot], m.ends[slot] = append(m.steps[slot][:0], step...), append(m.ends[slot][:0], x...)
	floats.AddScaled(m.ends[slot], damping, step)
	held := min(m.seen, depth)
	// The weights minimize the length of the mixed step and sum to one. A ridge keeps them bounded.
	products, ones := mat.NewSymDense(held, nil), mat.NewVecDense(held, nil)
	for i := range held {
		m.products[i][slot] = floats.Dot(m.steps[i], step)
		m.products[slot][i] = m.products[i][slot]
	}
	for i := range held {
		for j := range i {
			products.SetSym(i, j, m.products[i][j])
		}
		products.SetSym(i, i, (1+1e-8)*m.products[i][i])
		ones.SetVec(i, 1)
	}
	var factor mat.Cholesky
	var weights mat.VecDense
	if !factor.Factorize(products) || factor.SolveVecTo(&weights, ones) != nil {
		copy(x, m.ends[slot])
		return
	}
	clear(x)
	for i := range held {
		floats.AddScaled(x, weights.AtVec(i)/mat.Sum(&weights), m.ends[i])
	}
}
