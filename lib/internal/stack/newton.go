package stack

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
)

// Equation writes the residuals of a trial function into e, and returns their
// derivatives, of which Now is never zero.
type Equation func(f Values, e []float64) Partials

// ErrNoRoot is the failure of Newton's method.
var ErrNoRoot = check.NoConvergence("Newton's method finds no solution")

// Solve runs Newton's method from the given coefficients. The residuals are exponential
// in scale times the function, so a step is cut to move no exponent by more than 1.
func (s *Sample) Solve(equation Equation, start []float64, lambda, scale float64) (*Step, error) {
	const (
		mostSteps = 100
		settled   = 5e-6 // the error that is left is of the order of its square
	)
	step, rows := &Step{Coef: slices.Clone(start), Errors: s.Column()}, make([]float64, s.Periods+1)
	for moved, count := math.Inf(1), 0; count <= mostSteps; count++ {
		step.Values = s.values(rows, step.Coef)
		d := equation(step.Values, step.Errors)
		if moved*max(scale, 1) < settled {
			return s.keep(step), nil
		}
		// Solving for the new coefficients, and not for the step, keeps λPa and its rounding out.
		jacobian := s.slope(s.jacobian, d).Scale(-1)
		move := s.Project(step.Errors)
		floats.Add(move, jacobian.Apply(step.Coef))
		if !s.factor(jacobian, lambda) {
			break
		}
		s.solver.System.Solve(move, s.solver.Scratch)
		floats.Sub(move, step.Coef)
		var exponent float64
		if moved, exponent = largestMoves(s.values(s.row, move), d); !check.IsFinite(moved + exponent) {
			break
		}
		floats.AddScaled(step.Coef, 1/max(1, exponent*scale), move)
	}
	return nil, ErrNoRoot
}

func largestMoves(move Values, d Partials) (value, exponent float64) {
	for t, change := range move.Now {
		var others float64
		if d.Next != nil {
			others = d.Next[t] * move.Next[t]
		}
		if d.Mean != nil {
			others += d.Mean[t] * move.Mean
		}
		// Written so that NaN is passed on.
		if size := math.Abs(change); !(size <= value) {
			value = size
		}
		if size := math.Abs(change + others/d.Now[t]); !(size <= exponent) {
			if exponent = size; math.IsNaN(size) {
				break
			}
		}
	}
	return value, exponent
}

func (s *Sample) factor(m dense.Matrix, lambda float64) (ok bool) {
	s.solver.Frame.Transform(s.framed, m, s.solver.Scratch)
	return s.solver.System.Factor(s.framed, lambda, s.solver.FramedP)
}

// keep records a step whose Jacobian is the one last factored.
func (s *Sample) keep(step *Step) *Step {
	step.inverse = s.diagonal(1)
	s.solver.System.SolveColumns(step.inverse, s.solver.Spare)
	s.steps = append(s.steps, step)
	return step
}

// Regress is the step whose residual is the response less the function.
func (s *Sample) Regress(response []float64, lambda float64) (*Step, error) {
	step := &Step{Coef: s.Project(response)}
	if !s.factor(s.g, lambda) {
		return nil, ErrNoRoot
	}
	s.solver.System.Solve(step.Coef, s.solver.Scratch)
	step.Values = s.values(make([]float64, s.Periods+1), step.Coef)
	step.Errors = floats.SubTo(s.Column(), response, step.Now)
	return s.keep(step), nil
}
