package stack

import (
	"maps"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/simd"
)

// Link records how a step's residuals move with an earlier step's function.
func (s *Sample) Link(step, parent *Step, d Partials) {
	step.parents = append(step.parents, link{parent, s.slope(dense.Square(len(step.Coef)), d)})
}

// Sum is some linear functions of the steps' coefficients: a matrix for each step that
// enters, with a row for each function.
type Sum map[*Step]dense.Matrix

// Times is a step's own coefficients, times a number.
func (s *Step) Times(factor float64) dense.Matrix { return dense.Identity(len(s.Coef)).Scale(factor) }

// Gradient is the one function whose change is that of Σₜ hₜ, given h's partials.
func (s *Sample) Gradient(d Partials) dense.Matrix {
	slope := s.slope(dense.Square(s.g.Rows), d)
	return dense.View(1, slope.Cols, slope.Combine(s.Constant(1)))
}

// responses carries a sum back through the steps. It returns those that matter, each
// with the sum's response to its moments.
func (s *Sample) responses(sum Sum) (steps []*Step, responses []dense.Matrix) {
	sum = maps.Clone(sum)
	for _, step := range slices.Backward(s.steps) {
		weights, ok := sum[step]
		if !ok {
			continue
		}
		response := dense.Mul(weights, step.inverse)
		for _, l := range step.parents {
			through := dense.Mul(response, l.slope)
			if direct, ok := sum[l.parent]; ok {
				through.AddScaled(1, direct)
			}
			sum[l.parent] = through
		}
		steps, responses = append(steps, step), append(responses, response)
	}
	return steps, responses
}

// Influence is what each period adds to the error in a sum of one function.
func (s *Sample) Influence(sum Sum) []float64 {
	steps, responses := s.responses(sum)
	influence := s.Column()
	for k, step := range steps {
		weights := s.values(s.row, responses[k].Data).Now
		simd.Product(weights, weights, step.Errors)
		floats.Add(influence, weights)
	}
	return influence
}

// MeanStdErr is the standard error of a step's mean coefficient.
func (s *Sample) MeanStdErr(step *Step) float64 {
	size := len(step.Coef)
	return dense.Length(s.Influence(Sum{step: dense.View(1, size, s.Constant(1/float64(size)))}))
}

// Covariance is that of a sum of as many functions as there are splines.
func (s *Sample) Covariance(sum Sum) dense.Matrix {
	steps, responses := s.responses(sum)
	size, reach := s.g.Rows, s.solver.Bandwidth
	// Half of Σᵢⱼ RᵢMᵢⱼRⱼ′, where Mᵢⱼ = Σ eᵢeⱼφφ′ is banded.
	half, spread, transposed := dense.Square(size), dense.Square(size), make([]dense.Matrix, len(steps))
	for i, step := range steps {
		transposed[i] = responses[i].T()
		clear(spread.Data)
		for j, other := range steps[:i+1] {
			products := s.row[:s.Periods]
			if simd.Product(products, step.Errors, other.Errors); i == j {
				floats.Scale(0.5, products)
			}
			clear(s.sums.Data)
			s.block.AddSquares(s.sums.Data, products, 0)
			for k := range size {
				from, to := max(k-reach, 0), min(k+reach+1, size)
				transposed[j].Below(from).AddRows(spread.Row(k), s.sums.Row(k)[from:to])
			}
		}
		half.AddScaled(1, dense.Mul(responses[i], spread))
	}
	return half.AddScaled(1, half.T())
}
