package gmm

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
)

// This file frees the search for a user's parameters from their units, and from
// those of the moments.

// sizes returns each moment's root mean square, or 1 for a moment that is zero.
func (p *userProblem) sizes(theta []float64) ([]float64, error) {
	columns, err := p.moments(theta)
	if err != nil {
		return nil, err
	}
	sizes := make([]float64, len(columns))
	for i, column := range columns {
		sizes[i] = cmp.Or(floats.Norm(column, 2)/math.Sqrt(float64(p.Rows)), 1)
	}
	return sizes, nil
}

// firstStep weights each moment by its inverse size. The sizes are renewed until
// they are those at the estimate, which then owes nothing to Start.
func (p *userProblem) firstStep() (theta []float64, err error) {
	const renewals = 50
	sizes, err := p.sizes(p.Start)
	weight := dense.NewCholesky(len(sizes))
	for renewal := 0; err == nil && renewal < renewals; renewal++ {
		if weight.Factor(dense.Diagonal(dense.Squares(sizes))) >= 0 {
			return nil, check.BadInput("the moments have sizes of %.3g, whose squares are out of range; rescale them", sizes)
		}
		if theta, err = p.minimize(weight, theta); err != nil || len(sizes) == len(theta) {
			break
		}
		before := sizes
		if sizes, err = p.sizes(theta); err == nil {
			if floats.Div(before, sizes); floats.Max(before) < (1+1e-8)*floats.Min(before) {
				break
			}
		}
	}
	return theta, err
}

// rescale sets each parameter's scale to the change in it that would move some
// moment by its own size, if the slope at theta held.
func (p *userProblem) rescale(theta []float64) {
	var base [][]float64
	if columns, err := p.moments(theta); err == nil {
		base = dense.FromRows(columns...).Slices()
	}
	for j, v := range theta {
		p.limits.scale[j] = cmp.Or(p.scaleOf(j, theta, base), math.Abs(v), 1)
	}
}

// scaleOf looks for the step that moves a moment by about a thousandth. It is 0 if
// the parameter moves nothing.
func (p *userProblem) scaleOf(j int, theta []float64, base [][]float64) float64 {
	const share = 1e-3
	room := max(p.limits.upper[j]-theta[j], theta[j]-p.limits.lower[j])
	step, moved := share*cmp.Or(math.Abs(theta[j]), 1), slices.Clone(theta)
	for try := 0; try < 10 && base != nil; try++ {
		step = min(step, room)
		if moved[j] = theta[j] + step; moved[j] > p.limits.upper[j] {
			moved[j] = theta[j] - step
		}
		change := 1.0 // where the moments are not defined
		if columns, err := p.moments(moved); err == nil {
			change = largestChange(base, columns)
		}
		if share/2 < change && change < 2*share || change > 0 && change < share && step == room {
			return min(step/change, room)
		}
		step *= min(max(share/change, 1e-4), 1e4)
	}
	return 0
}

// largestChange is that of any column, as a share of its length before.
func largestChange(before, after [][]float64) (largest float64) {
	for i, column := range before {
		if length := floats.Norm(column, 2); length > 0 {
			largest = max(largest, floats.Distance(column, after[i], 2)/length)
		}
	}
	return largest
}
