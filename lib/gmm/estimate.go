package gmm

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/longrun"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
)

// problem is a set of moment conditions, with its own way to minimise them. A
// weight is always held as the factor of its inverse.
type problem interface {
	// moments returns one column for each moment, valid until the next call.
	moments(theta []float64) ([][]float64, error)
	// jacobian returns one column for each parameter: the mean's derivatives.
	jacobian(theta []float64) ([][]float64, error)
	// minimize looks everywhere if near is nil, and otherwise may stay near it.
	minimize(weight *dense.Cholesky, near []float64) ([]float64, error)
	// firstStep is an estimate that does not depend on the moments' units.
	firstStep() ([]float64, error)
}

// estimator takes a problem through the steps of a weighting.
type estimator struct {
	problem
	names      []string
	limits     limits
	rows, size int // size counts the moments
	spec       longrun.Spec
	whitened   [][]float64 // a buffer for standardised
}

const (
	maxRenewals = 1000
	// maxCells bounds rows × moments, and with it the memory asked for.
	maxCells = 200_000_000
)

func checkShape(rows, moments, parameters int) error {
	switch {
	case moments < parameters:
		return check.NotIdentified("%d parameters need at least as many moments, and there are %d; add instruments or assets", parameters, moments)
	case rows <= moments:
		return check.BadInput("%d rows are too few for %d moments; add rows, or use fewer lags or moments", rows, moments)
	case rows > maxCells/moments:
		return check.BadInput("%d rows of %d moments are too many to hold; use fewer", rows, moments)
	}
	return nil
}

func (e *estimator) estimate(opts Options) (*Result, error) {
	e.spec = opts.Covariance.spec()
	e.spec.OwnUnits = len(opts.Weight) == e.size && slices.EqualFunc(opts.Weight, Identity(e.size), slices.Equal)
	if err := opts.validate(e.rows); err != nil {
		return nil, err
	}
	theta, weight, err := e.begin(opts)
	if err == nil && opts.Weighting == ContinuouslyUpdated {
		err = e.freezeBandwidth(theta)
	}
	if err == nil && opts.Weighting != OneStep {
		theta, weight, err = e.reweigh(theta, nil)
	}
	if err == nil && opts.Weighting == Iterated {
		theta, weight, err = e.iterate(theta)
	}
	if err == nil && opts.Weighting == ContinuouslyUpdated {
		theta, weight, err = e.updateContinuously(theta)
	}
	if err != nil {
		return nil, err
	}
	return e.infer(theta, weight, opts)
}

// begin takes the first step. Its weight is nil if more steps must follow.
func (e *estimator) begin(opts Options) (theta []float64, weight *dense.Cholesky, err error) {
	if opts.Weight == nil && opts.Weighting != OneStep {
		theta, err = e.firstStep()
		return theta, nil, err
	}
	given := dense.Identity(e.size)
	if opts.Weight != nil {
		if given, err = check.Symmetric("Weight", opts.Weight, e.size); err != nil {
			return nil, nil, err
		}
	}
	weight = dense.NewCholesky(e.size)
	if weight.Factor(given) >= 0 || weight.Factor(weight.Inverse()) >= 0 {
		return nil, nil, check.BadInput("Weight is singular or indefinite; it must be positive definite")
	}
	theta, err = e.minimize(weight, nil)
	return theta, weight, err
}

// evaluate returns the mean of the moments and the factor of their S.
func (e *estimator) evaluate(theta []float64) ([]float64, *dense.Cholesky, error) {
	columns, err := e.moments(theta)
	if err != nil {
		return nil, nil, err
	}
	return e.summarise(columns, theta)
}

func (e *estimator) summarise(columns [][]float64, theta []float64) ([]float64, *dense.Cholesky, error) {
	s, err := longrun.Covariance(columns, e.spec)
	if err != nil {
		return nil, nil, err
	}
	factor, mean := dense.NewCholesky(len(columns)), sample.Means(columns)
	dependent := factor.Factor(s)
	for i, m := range mean {
		if dependent < 0 && s.At(i, i) < 1e-24*m*m { // centring left only rounding noise
			dependent = i
		}
	}
	switch {
	case dependent < 0:
		return mean, factor, nil
	case e.spec.Kernel == longrun.Truncated:
		return nil, nil, check.NotIdentified("the Hansen-Hodrick covariance of the moments is singular or indefinite at moment %d; use NeweyWest", dependent)
	}
	return nil, nil, errRedundant(theta, dependent)
}

func errRedundant(theta []float64, moment int) error {
	return check.NotIdentified("the covariance of the moments is singular at %.6g: moment %d is constant or a combination of the earlier ones; leave out that moment, instrument or asset", theta, moment)
}

func (e *estimator) freezeBandwidth(theta []float64) error {
	columns, err := e.moments(theta)
	if err == nil {
		e.spec, err = e.spec.Resolve(columns)
	}
	return err
}

// reweigh minimises with the efficient weight at theta.
func (e *estimator) reweigh(theta, near []float64) ([]float64, *dense.Cholesky, error) {
	_, weight, err := e.evaluate(theta)
	if err != nil {
		return nil, nil, err
	}
	theta, err = e.minimize(weight, near)
	return theta, weight, err
}

// iterate stops when a step is a ten-millionth of a standard error, which does
// not depend on the parameters' units. Lags that nearly determine each other, as a
// bill's and growth's do, leave more rounding than that in S⁻¹. So it also stops
// when steps under a thousandth of a standard error have ceased to shrink.
func (e *estimator) iterate(theta []float64) ([]float64, *dense.Cholesky, error) {
	jacobian, err := e.jacobian(theta)
	if err != nil {
		return nil, nil, err
	}
	var previous []float64
	shortest, stalled := math.Inf(1), 0
	for range maxRenewals {
		next, weight, err := e.reweigh(theta, theta)
		if err != nil {
			return nil, nil, err
		}
		moved := make([]float64, e.size)
		for j, column := range jacobian {
			floats.AddScaled(moved, next[j]-theta[j], column)
		}
		step := math.Sqrt(float64(e.rows) * weight.Quadratic(moved))
		if stalled++; step < shortest {
			shortest, stalled = step, 0
		}
		if step < 1e-7 || step < 1e-3 && stalled >= 10 {
			return next, weight, nil
		}
		previous, theta = theta, next
	}
	return nil, nil, check.NoConvergence("iterated GMM still moves from %.6g to %.6g after %d renewals of the weight, a sign of a wrong or weakly identified model; use TwoStep or ContinuouslyUpdated", previous, theta, maxRenewals)
}

// standardised returns the function √n S^(-1/2) g, whose square is the statistic
// of Stock and Wright and the continuously updated criterion. The bandwidth must
// be frozen.
//
// Gross rates as instruments make S nearly singular, and its rounding errors
// would stall a search. So the moments are first whitened by their S at a point
// nearby, which leaves the statistic as it is.
func (e *estimator) standardised(near []float64) (residuals, error) {
	_, whitener, err := e.evaluate(near)
	if err != nil {
		return nil, err
	}
	if e.whitened == nil {
		e.whitened = dense.New(e.size, e.rows).Slices()
	}
	return func(theta []float64) ([]float64, error) {
		columns, err := e.moments(theta)
		if err != nil {
			return nil, err
		}
		whitener.WhitenSeries(e.whitened, columns)
		mean, weight, err := e.summarise(e.whitened, theta)
		if err != nil {
			return nil, err
		}
		weight.Whiten(mean)
		floats.Scale(math.Sqrt(float64(e.rows)), mean)
		return mean, nil
	}, nil
}

func (e *estimator) updateContinuously(start []float64) ([]float64, *dense.Cholesky, error) {
	criterion, err := e.standardised(start)
	if err != nil {
		return nil, nil, err
	}
	best, err := e.limits.descend(criterion, start)
	if err != nil {
		return nil, nil, fmt.Errorf("continuously updated GMM: %w", err)
	}
	_, weight, err := e.evaluate(best.theta)
	return best.theta, weight, err
}
