package pspline

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/simd"
)

// remlRounds bounds the alternation between the curve and its penalty.
const remlRounds = 3

// galerkin solves equation (2). The response of its regression, y(1 + f(x₊)),
// depends on the curve, so it starts from the smoothest curve and alternates
// between choosing λ for that response and solving again.
func (e *estimator) galerkin(lambdas []float64) (solution, error) {
	fit := solution{lambdas: lambdas, chosen: len(lambdas) - 1}
	logDet := e.sweep.factor(e.framedG, e.framedP, lambdas)
	for i, lambda := range lambdas {
		logDet[i] -= float64(len(e.frame.kept)) * math.Log(lambda)
	}
	floats.SubTo(e.framedM.Data, e.framedG.Data, e.framedC.Data)
	b := e.c.RowSums() // Σ w y φ, as the splines sum to one
	if err := e.solve(&fit, b); err != nil {
		return fit, err
	}
	for range remlRounds {
		fit.criterion = e.reml(fit.coefficients, logDet)
		best := lowest(fit.criterion)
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
	fit.smoother = e.sweep.pick(fit.chosen)
	fit.edf = fit.smoother.edf(e.framedG, e.spare)
	return fit, nil
}

// solve finds the coefficients from (M + λP)a = b at the fit's chosen penalty.
func (e *estimator) solve(fit *solution, b []float64) error {
	if !e.system.factor(e.framedM, fit.lambdas[fit.chosen], e.framedP) {
		return errSingular()
	}
	fit.coefficients = slices.Clone(b)
	e.system.solve(fit.coefficients, e.scratch)
	return nil
}

// reml is minus twice the restricted log likelihood at each penalty, up to a
// constant, for the response that the coefficients imply.
func (e *estimator) reml(coefficients, logDet []float64) []float64 {
	payoff := slices.Clone(coefficients)
	floats.AddConst(1, payoff)
	e.n.ApplyTo(e.scratch, blas.NoTrans, payoff)
	total := floats.Dot(payoff, e.scratch)

	e.c.ApplyTo(e.scratch, blas.NoTrans, payoff)
	cross := payoff
	e.frame.project(cross, e.scratch)

	criterion := make([]float64, len(logDet))
	simd.Fill(criterion, total)
	e.sweep.subtractForm(criterion, cross)
	freedom := float64(len(e.discount) - len(e.frame.null))
	for i, squares := range criterion {
		criterion[i] = freedom*math.Log(max(squares, 1e-14*total, math.SmallestNonzeroFloat64)) + logDet[i]
	}
	return criterion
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
	fit, err := e.galerkin(pilot.lambdas)
	return fit, weight, err
}
