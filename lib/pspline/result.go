package pspline

import (
	"math"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/hypothesis"
	"github.com/pricingkernel/pricingkernel/lib/internal/bspline"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dated"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/kalman"
	"github.com/pricingkernel/pricingkernel/lib/series"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// Result is an estimated price-dividend function. Outside the data it follows
// the rule of package [curve].
type Result struct {
	Method       Method
	Knots        int
	Degree       Degree
	PenaltyOrder int
	Lags         int
	Prefs        utility.CRRA // zero after FitDiscounted

	// InstrumentKnots and InstrumentDegree are zero unless the instruments have their own basis.
	InstrumentKnots  int
	InstrumentDegree Degree

	// Dates and Names are those of the states, after a dated call.
	Dates []series.Period
	Names []string

	Lambda float64 // the penalty, given or chosen
	// SecondLambda is the penalty along the second state, and zero if Lambda serves both.
	SecondLambda float64
	EDF          float64 // effective degrees of freedom: the trace of the smoother
	// Criterion[i] is REML or GCV at Lambdas[i], and lower is better. A fixed
	// penalty leaves one of each. A SecondLambda moves in proportion.
	Lambdas, Criterion []float64
	// WeightGain is twice the log likelihood per row that the Galerkin weights
	// gain on the pilot. The fit is weighted if it is above zero.
	WeightGain float64

	// Radius is the estimated spectral radius of the pricing operator. A finite
	// price exists when it is below 1.
	Radius, RadiusStdErr float64

	// Serial tests the Euler errors for serial correlation, which shows that the
	// state leaves something out.
	Serial hypothesis.Test

	Coefficients []float64 // of the B-splines
	Warnings     []string

	// State is exported only so that a result can be saved. Use the methods.
	State state
}

type state struct {
	Basis             bspline.Tensor
	Offsets           []int       // Basis.Offsets, kept so that At allocates nothing
	States            [][]float64 // a copy, from which bands are made
	Unweighted        bool
	Fitted, Residuals []float64
	CovarianceRoot    dense.Matrix
	Filter            *kalman.Result // that made the state, after FitFiltered
}

var _ curve.Estimate = (*Result)(nil)

// finish fills the result from the final fit.
func (e *estimator) finish(r *Result, fit solution, weight *weights) error {
	root, ok := e.covarianceRoot(e.evaluateFinal(fit.coefficients, weight), fit.firstStage)
	if !ok || !check.IsFinite(fit.edf+r.RadiusStdErr) {
		return errSingular()
	}
	r.Coefficients, r.Lambda, r.EDF = fit.coefficients, fit.lambdas[fit.chosen], fit.edf
	if r.SecondLambda = e.opts.SecondLambda; e.opts.SeparatePenalties {
		r.SecondLambda = fit.ratio * r.Lambda
	}
	r.Lambdas, r.Criterion = fit.lambdas[:0], fit.criterion[:0]
	for i, value := range fit.criterion {
		if check.IsFinite(value) {
			r.Lambdas, r.Criterion = append(r.Lambdas, fit.lambdas[i]), append(r.Criterion, value)
		}
	}
	r.State = state{Basis: e.basis, Offsets: e.basis.Offsets(), Fitted: e.fitted, Residuals: e.discount, CovarianceRoot: root, Unweighted: e.opts.Unweighted, Filter: r.State.Filter}
	for _, column := range e.states {
		r.State.States = append(r.State.States, slices.Clone(column))
	}
	return nil
}

// At is the price-dividend ratio at a state.
func (r *Result) At(x ...float64) float64 { return r.evaluate(x, -1) }

// AtLogGrowth is [Result.At], under the name that packages solve and lucas share.
// After [FitFiltered] it too takes expected growth.
func (r *Result) AtLogGrowth(x ...float64) float64 { return r.At(x...) }

// Derivative is the slope of the ratio in the first state variable.
func (r *Result) Derivative(x ...float64) float64 { return r.evaluate(x, 0) }

// Gradient is the slope of the ratio in each state variable.
func (r *Result) Gradient(x ...float64) []float64 {
	gradient := make([]float64, len(r.State.Basis))
	for k := range gradient {
		gradient[k] = r.evaluate(x, k)
	}
	return gradient
}

// evaluate gives the slope in one variable, or the value for variable -1.
func (r *Result) evaluate(x []float64, variable int) float64 {
	basis := r.State.Basis
	if len(x) != len(basis) || len(x) == 0 || slices.ContainsFunc(x, math.IsNaN) {
		return math.NaN()
	}
	r.announceScale(x[0])
	var values [mostOverlapping]float64
	first, sum := basis.Slopes(values[:], x, variable), 0.0
	for j, offset := range r.State.Offsets {
		sum += values[j] * r.Coefficients[first+offset]
	}
	return sum
}

// announceScale warns of gross growth, which would only repeat the edge value.
func (r *Result) announceScale(x float64) {
	if first := r.State.Basis[0]; x > first.Hi && r.onGrowth() {
		check.Announce(check.WrongScale(x, first.Lo, first.Hi)...)
	}
}

// mostOverlapping is the number of cubic splines in two variables at one point.
const mostOverlapping = (bspline.MaxDegree + 1) * (bspline.MaxDegree + 1)

// Range is the span of each state variable in the data.
func (r *Result) Range() curve.Box {
	var box curve.Box
	for _, b := range r.State.Basis {
		box.Lo, box.Hi = append(box.Lo, b.Lo), append(box.Hi, b.Hi)
	}
	return box
}

// Outside reports a state beyond the range of the data.
func (r *Result) Outside(x ...float64) bool { return r.Range().Outside(x...) }

// Fitted is the ratio at each row of the states.
func (r *Result) Fitted() []float64 { return slices.Clone(r.State.Fitted) }

// Residuals are the Euler-equation errors y′(1 + f(x′)) - f(x). Residual t is
// for the step from row t to row t+1, so there is one fewer than there are rows.
func (r *Result) Residuals() []float64 { return slices.Clone(r.State.Residuals) }

// FittedSeries is [Result.Fitted] with the dates of a dated call.
func (r *Result) FittedSeries() series.Series {
	return dated.Series("Fitted price-dividend ratio", ratioLabel, r.Dates, r.State.Fitted, r.Warnings)
}

// ResidualSeries is [Result.Residuals], each dated at the end of its step.
func (r *Result) ResidualSeries() series.Series {
	return dated.Series("Euler error", ratioLabel, r.Dates, r.State.Residuals, r.Warnings)
}
