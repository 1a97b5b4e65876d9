package stack

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/simd"
)

// Link records how a step's residuals move with an earlier step's function.
func (s *Sample) Link(step, parent *Step, d Partials) {
	step.parents = append(step.parents, link{parent, s.slope(s.borrow(len(step.Coef)), d)})
}

// Gradient is the derivative of Σₜ hₜ in a spline's coefficients, given h's partials.
func (s *Sample) Gradient(d Partials) []float64 {
	return s.slope(s.jacobian, d).Combine(s.Constant(1))
}

// responses carries linear functions of the steps' coefficients back through the steps.
// They come as a matrix for each step that enters, with a row for each function. It returns
// the steps that matter, each with the functions' response to its moments.
func (s *Sample) responses(weights map[*Step]dense.Matrix) (steps []*Step, responses []dense.Matrix) {
	for _, step := range slices.Backward(s.steps) {
		own, ok := weights[step]
		if !ok {
			continue
		}
		response := s.borrow(own.Rows).AddProduct(own, step.inverse)
		for _, l := range step.parents {
			if _, ok := weights[l.parent]; !ok {
				weights[l.parent] = s.borrow(own.Rows)
			}
			weights[l.parent].AddProduct(response, l.slope)
		}
		steps, responses = append(steps, step), append(responses, response)
	}
	return steps, responses
}

// Influence is what each period adds to the error in Σ gradient′coefficients over some steps.
func (s *Sample) Influence(gradients map[*Step][]float64) []float64 {
	defer s.giveBack(s.borrowed)
	weights := map[*Step]dense.Matrix{}
	for step, gradient := range gradients {
		weights[step] = s.borrow(1)
		copy(weights[step].Data, gradient)
	}
	steps, responses := s.responses(weights)
	influence := s.Column()
	for k, step := range steps {
		scores := s.values(s.row, responses[k].Row(0)).Now
		simd.Product(scores, scores, step.Errors)
		floats.Add(influence, scores)
	}
	return influence
}

// MeanStdErr is the standard error of a step's mean coefficient.
func (s *Sample) MeanStdErr(step *Step) float64 {
	return dense.Length(s.Influence(map[*Step][]float64{step: s.Constant(1 / float64(len(step.Coef)))}))
}

// Covariance is that of a sum of some steps' coefficients, each times a number.
func (s *Sample) Covariance(sum map[*Step]float64) dense.Matrix {
	defer s.giveBack(s.borrowed)
	size, reach, weights := s.g.Rows, s.solver.Bandwidth, map[*Step]dense.Matrix{}
	for step, factor := range sum {
		weights[step] = s.diagonal(factor)
	}
	steps, responses := s.responses(weights)
	// Half of Σᵢⱼ RᵢMᵢⱼRⱼ′, where Mᵢⱼ = Σ eᵢeⱼφφ′ is banded.
	half, spread := s.borrow(size), s.borrow(size)
	for i, step := range steps {
		weights[step].Dense().Copy(responses[i].Dense().T()) // the weights have served, and now hold R′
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
				weights[other].Below(from).AddRows(spread.Row(k), s.sums.Row(k)[from:to])
			}
		}
		half.AddProduct(responses[i], spread)
	}
	return half.T().AddScaled(1, half)
}
