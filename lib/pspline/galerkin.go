package pspline

import (
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/penalized"
)

// remlRounds bounds the alternation between the curve and its penalty.
const remlRounds = 3

// galerkin solves equation (2) on the best of the paths. It starts from the middle
// one, and compares them all on the response of its latest curve.
func (e *estimator) galerkin(paths []path) (solution, error) {
	current := len(paths) / 2
	fit, err := e.galerkinAlong(paths[current])
	for round := 0; len(paths) > 1 && round < remlRounds && err == nil; round++ {
		best := e.bestPath(paths, fit.coefficients)
		if best < 0 {
			return fit, errSingular()
		}
		if fit, err = e.galerkinAlong(paths[best]); best == current {
			break
		}
		current = best
	}
	return fit, err
}

// bestPath is the one with the lowest REML for the response that the coefficients
// imply, or -1.
func (e *estimator) bestPath(paths []path, coefficients []float64) int {
	scores := make([]float64, len(paths))
	for i, p := range paths {
		e.Tilt(p.ratio)
		criterion := e.reml(coefficients, e.Prepare(e.framedG, p.lambdas))
		scores[i] = criterion[max(penalized.Lowest(criterion), 0)] - e.PenaltyLogDet()
	}
	return penalized.Lowest(scores)
}

// galerkinAlong solves equation (2). The response of its regression, y(1 + f(x₊)),
// depends on the curve, so it starts from the smoothest curve and alternates
// between choosing λ for that response and solving again.
func (e *estimator) galerkinAlong(p path) (solution, error) {
	e.Tilt(p.ratio)
	fit := solution{path: p, chosen: len(p.lambdas) - 1}
	logDet := e.Prepare(e.framedG, p.lambdas)
	floats.SubTo(e.framedM.Data, e.framedG.Data, e.framedC.Data)
	b := e.c.RowSums() // Σ w y φ, as the splines sum to one
	if err := e.solve(&fit, b); err != nil {
		return fit, err
	}
	for range remlRounds {
		fit.criterion = e.reml(fit.coefficients, logDet)
		best := penalized.Lowest(fit.criterion)
		if best < 0 {
			return fit, errSingular()
		}
		if best == fit.chosen {
			break
		}
		fit.chosen = best
		if err := e.solve(&fit, b); err != nil {
			return fit, err
		}
	}
	fit.smoother = e.Sweep.Pick(fit.chosen)
	fit.edf = fit.smoother.EDF(e.framedG, e.Spare)
	return fit, nil
}

// solve finds the coefficients from (M + λP)a = b at the fit's chosen penalty.
func (e *estimator) solve(fit *solution, b []float64) error {
	if !e.System.Factor(e.framedM, fit.lambdas[fit.chosen], e.FramedP) {
		return errSingular()
	}
	fit.coefficients = slices.Clone(b)
	e.System.Solve(fit.coefficients, e.Scratch)
	return nil
}

// reml scores each penalty for the response that the coefficients imply.
func (e *estimator) reml(coefficients, logDet []float64) []float64 {
	payoff := slices.Clone(coefficients)
	floats.AddConst(1, payoff)
	e.n.ApplyTo(e.Scratch, blas.NoTrans, payoff)
	total := floats.Dot(payoff, e.Scratch)

	e.c.ApplyTo(e.Scratch, blas.NoTrans, payoff)
	return e.REML(logDet, e.Scratch, total, len(e.discount))
}

// reweight repeats the fit with weights, if they suit the pilot's residuals.
func (e *estimator) reweight(pilot solution, result *Result) (solution, *weights, error) {
	weight, gain := e.proposeWeights()
	result.WeightGain = gain
	if gain <= 0 {
		return pilot, nil, nil
	}
	if err := e.accumulate(weight); err != nil {
		return pilot, nil, err
	}
	fit, err := e.galerkin(e.penalties())
	return fit, weight, err
}
