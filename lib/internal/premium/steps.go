// Package premium estimates the risk-free rate and a claim's premium by state, given
// each period's discount factor M and the claim's return R.
package premium

import (
	"errors"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/fitted"
	"github.com/pricingkernel/pricingkernel/lib/internal/simd"
	"github.com/pricingkernel/pricingkernel/lib/internal/stack"
)

// Bill solves E[N − M·exp(rf) | x] = 0 for the risk-free rate. N is 1, or anything
// with that mean which cancels noise in M. It also returns M·exp(rf).
func Bill(s *stack.Sample, n, logDiscount []float64, start, lambda float64) (step *stack.Step, forward []float64, err error) {
	forward, slope := s.Column(), s.Column()
	step, err = s.Solve(func(f stack.Values, e []float64) stack.Partials {
		simd.Exp(floats.AddTo(forward, logDiscount, f.Now))
		floats.SubTo(e, n, forward)
		return stack.Partials{Now: floats.ScaleTo(slope, -1, forward)}
	}, s.Constant(start), lambda, 1)
	return step, forward, err
}

// Excess is the regression whose function p gives the premium, ln(1 + p).
type Excess struct {
	*stack.Step
	Lambda float64
	// The derivatives of its residuals in ln M and in ln R.
	ByDiscount, ByReturn []float64
}

// Regress takes the premium as a covariance, E[(1 − M·exp(rf))(R·exp(−rf) − 1) | x], which
// has far less noise than a mean return. A lambda of 0 is chosen by REML.
func Regress(s *stack.Sample, bill *stack.Step, forward, logReturn []float64, lambda float64) (Excess, error) {
	x := Excess{Lambda: lambda, ByDiscount: s.Column(), ByReturn: floats.SubTo(s.Column(), logReturn, bill.Now)}
	simd.Exp(x.ByReturn)
	response := s.Column()
	for t, relative := range x.ByReturn {
		response[t] = (1 - forward[t]) * (relative - 1)
		x.ByDiscount[t], x.ByReturn[t] = -forward[t]*(relative-1), (1-forward[t])*relative
	}
	if lambda == 0 {
		x.Lambda = s.Grid[s.Choose(response)]
	}
	var err error
	if x.Step, err = s.Regress(response, x.Lambda); err != nil {
		return x, err
	}
	if !(floats.Min(x.Coef) > -1) {
		return x, stack.ErrNoRoot
	}
	s.Link(x.Step, bill, stack.Partials{Now: floats.SubTo(response, x.ByDiscount, x.ByReturn)})
	return x, nil
}

// Retry calls solve with a least place in the grid of penalties, from 0. A few bad rows
// in a run can leave a light penalty without a solution, so after a failure it starts over
// at ten times the penalty that solve says it used, and warns.
func Retry(s *stack.Sample, solve func(least int) (used int, err error)) (warnings []string, err error) {
	top := len(s.Grid) - 1
	for least := 0; ; {
		used, err := solve(least)
		if !errors.Is(err, stack.ErrNoRoot) || used >= top {
			return warnings, err
		}
		least = min(used+10, top)
		warnings = []string{"The equations have no solution at the penalty that REML chose, so a heavier one was used. A few rows in a run may be steering the fit."}
	}
}

// Sample names the curves of one fit.
type Sample struct {
	States   [][]float64
	Labels   stack.Labels // of the states
	Warnings []string
}

// Curve finishes a function.
func (s Sample) Curve(f stack.Function, title, value string) *fitted.Curve {
	f.States, f.Labels, f.Warnings = s.States, s.Labels, s.Warnings
	f.Labels.Title, f.Labels.Value = title, value
	return &fitted.Curve{State: f}
}
