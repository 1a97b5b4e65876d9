package gmm

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
)

// Every GMM criterion is a sum of squares, so this file minimises it by the
// method of Levenberg and Marquardt. That follows a narrow valley in a few steps
// where gonum's general optimisers, which also take no bounds, stop short.

// residuals is a vector whose squared length is to be minimised. It fails where
// it is not defined.
type residuals func(theta []float64) ([]float64, error)

// limits are the parameters' bounds, which may be infinite, and the size that a
// parameter near zero is taken to have.
type limits struct{ lower, upper, scale []float64 }

// relative is the largest entry of a step, as a share of its parameter's size.
func (l limits) relative(step, theta []float64) (largest float64) {
	for j, v := range step {
		largest = max(largest, math.Abs(v)/max(math.Abs(theta[j]), l.scale[j]))
	}
	return largest
}

// trial is the criterion at one point; it is infinite where it is not defined.
type trial struct {
	theta, residuals []float64
	value            float64
}

const maxSteps = 500

func (f residuals) try(theta []float64) trial {
	r, err := f(theta)
	if value := floats.Dot(r, r); err == nil && check.IsFinite(value) {
		return trial{theta, r, value}
	}
	return trial{theta: theta, value: math.Inf(1)}
}

// move returns theta + scale × step, held within the limits.
func (l limits) move(theta []float64, scale float64, step []float64) []float64 {
	moved := make([]float64, len(theta))
	for j := range moved {
		moved[j] = min(max(theta[j]+scale*step[j], l.lower[j]), l.upper[j])
	}
	return moved
}

// descend finds the local minimum below start.
func (l limits) descend(f residuals, start []float64) (trial, error) {
	now := f.try(start)
	if now.residuals == nil {
		_, err := f(start)
		return now, check.First(err, check.BadInput("the criterion overflows at %.6g; rescale the moments or start elsewhere", start))
	}
	for range maxSteps {
		jacobian, err := l.differentiate(f, now.theta)
		if err != nil {
			return now, err
		}
		model := l.linearise(jacobian, now)
		step, gain := model.step(0)
		if gain <= 1e-18*now.value {
			return now, nil
		}
		next := l.improve(f, now, model)
		if next.value < now.value {
			now = next
			continue
		}
		// Rounding hides a small gain from the criterion but not from its
		// slope, so the last step is taken on trust.
		if gain <= 1e-8*now.value || l.isRounding(step, now.theta) {
			if last := f.try(l.move(now.theta, 1, step)); last.value <= now.value*(1+1e-9) {
				now = last
			}
			return now, nil
		}
		if model.isFlat(now.value) {
			return now, nil
		}
		return now, check.NoConvergence("the search stalled at %.6g, where the criterion still slopes; the moments must be smooth in the parameters", now.theta)
	}
	return now, check.NoConvergence("the search was still moving at %.6g after %d steps; bound the parameters or start elsewhere", now.theta, maxSteps)
}

func (l limits) isRounding(step, theta []float64) bool { return l.relative(step, theta) <= 1e-10 }

// improve damps the Gauss-Newton step until it lowers the criterion.
func (l limits) improve(f residuals, now trial, model linearModel) trial {
	for damping := 0.0; damping < 1e9; damping = max(10*damping, 1e-9) {
		step, gain := model.step(damping)
		best := f.try(l.move(now.theta, 1, step))
		// Where the moments do not fit, Gauss-Newton misjudges the curvature. A
		// parabola through the slope and both ends corrects the step's length.
		if bend := best.value - now.value + 2*gain; bend > 0 && math.Abs(gain/bend-1) > 0.05 {
			if other := f.try(l.move(now.theta, min(max(gain/bend, 0.05), 20), step)); other.value < best.value {
				best = other
			}
		}
		if best.value < now.value {
			return best
		}
		if gain <= 1e-16*now.value || l.isRounding(step, now.theta) && damping > 0 {
			break
		}
	}
	return now
}

// linearModel holds J′J and J′r. A parameter that presses on its bound, or
// moves nothing, is taken out.
type linearModel struct {
	normal   dense.Matrix
	gradient []float64
}

func (l limits) linearise(jacobian [][]float64, at trial) linearModel {
	k := len(jacobian)
	gradient := make([]float64, k)
	for j, column := range jacobian {
		gradient[j] = floats.Dot(column, at.residuals)
		if at.theta[j] <= l.lower[j] && gradient[j] > 0 || at.theta[j] >= l.upper[j] && gradient[j] < 0 {
			clear(column)
			gradient[j] = 0
		}
	}
	normal := dense.Gram(dense.FromRows(jacobian...))
	for j := range k {
		if normal.Row(j)[j] == 0 {
			normal.Row(j)[j] = 1
		}
	}
	return linearModel{normal, gradient}
}

// step returns the damped step and half the rate at which the criterion falls
// along it. A singular model is damped until it is not.
func (m linearModel) step(damping float64) (step []float64, gain float64) {
	k := len(m.gradient)
	factor := dense.NewCholesky(k)
	for ; damping < 1e10; damping = max(10*damping, 1e-11) {
		damped := m.normal.Clone()
		for j := range k {
			damped.Row(j)[j] *= 1 + damping
		}
		if factor.Factor(damped) < 0 {
			break
		}
	}
	step = floats.ScaleTo(make([]float64, k), -1, m.gradient)
	factor.Solve(step)
	return step, -floats.Dot(step, m.gradient)
}

// isFlat reports whether no parameter by itself can lower the criterion. That
// marks a minimum where J′J is nearly singular, and its step meaningless.
func (m linearModel) isFlat(value float64) bool {
	for j, slope := range m.gradient {
		if !(slope*slope <= 1e-12*value*m.normal.Row(j)[j]) {
			return false
		}
	}
	return true
}

// differentiate returns one column of central differences for each parameter.
func (l limits) differentiate(f residuals, theta []float64) ([][]float64, error) {
	jacobian := make([][]float64, len(theta))
	for j := range theta {
		if jacobian[j] = l.difference(f, theta, j); jacobian[j] == nil {
			return nil, check.NoConvergence("the moments are not finite on both sides of parameter %d at %.6g; give bounds within which they are", j, theta)
		}
	}
	return jacobian, nil
}

// difference shrinks its step until f is nearly straight across it, so that
// the parameter's units do not matter. It is nil if f is never defined.
func (l limits) difference(f residuals, theta []float64, j int) (slope []float64) {
	at := func(x float64) []float64 {
		moved := slices.Clone(theta)
		moved[j] = x
		return f.try(moved).residuals
	}
	step, straightest := 1e-4*max(math.Abs(theta[j]), l.scale[j]), math.Inf(1)
	for range 10 {
		lo, hi := max(theta[j]-step, l.lower[j]), min(theta[j]+step, l.upper[j])
		step /= 10
		below, middle, above := at(lo), at((lo+hi)/2), at(hi)
		if below == nil || middle == nil || above == nil {
			continue
		}
		rise := floats.SubTo(make([]float64, len(above)), above, below)
		floats.Add(above, below)
		floats.AddScaled(above, -2, middle)
		bend := floats.Norm(above, 2) / floats.Norm(rise, 2)
		if slope == nil || bend < straightest {
			floats.Scale(1/(hi-lo), rise)
			slope, straightest = rise, bend
		}
		if !(bend > 1e-4) {
			break
		}
	}
	return slope
}
