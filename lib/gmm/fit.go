package gmm

import (
	"math"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/hypothesis"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
)

// Model is a set of moment conditions.
type Model struct {
	// Moments returns uₜ(θ) for a row t from 0 to Rows-1. It must be smooth in
	// theta, and may return NaN where theta makes no sense.
	Moments func(theta []float64, t int) []float64
	Rows    int
	// Start is a guess at the parameters, at which Moments is finite.
	Start []float64
	// Lower and Upper bound the parameters. Either may be nil or hold infinities.
	Lower, Upper []float64
	// Names labels the parameters. The default is theta0, theta1, ...
	Names []string
}

// Fit estimates a model. It searches from Start and from eight more points,
// spread between the bounds or else around Start, and keeps the lowest minimum.
func Fit(model Model, opts Options) (*Result, error) {
	e, p, err := model.estimator()
	if err != nil {
		return nil, err
	}
	result, err := e.estimate(opts)
	if err = check.First(p.broken, err); err != nil {
		return nil, err
	}
	result.warn(p.rival != nil, "The parameters %.6g fit as well as these. Set Lower and Upper to choose between them.", p.rival)
	columns, err := p.moments(result.Theta)
	if err != nil {
		return nil, err
	}
	result.warnOfMoments(columns)
	return result, nil
}

// STest tests that the model holds at theta, by the statistic of Stock and
// Wright (2000): n g′S⁻¹g with S at theta. It is valid however weakly the
// parameters are identified.
func (m Model) STest(theta []float64, covariance Covariance) (hypothesis.Test, error) {
	m.Start, m.Lower, m.Upper = theta, nil, nil
	e, _, err := m.estimator()
	if err = check.First(err, covariance.validate(m.Rows)); err != nil {
		return hypothesis.Test{}, err
	}
	e.spec = covariance.spec()
	test, err := e.sTest(theta)
	test.Warning = check.Text(check.Short(m.Rows))
	return test, err
}

func (m Model) estimator() (*estimator, *userProblem, error) {
	if m.Moments == nil {
		return nil, nil, check.BadInput("Model.Moments is nil; give the function that returns the moments of a row")
	}
	k := len(m.Start)
	names, err := check.Names(m.Names, k, "theta")
	err = check.First(check.Count("the length of Start", k, 1, 1000), check.Finite("Start", m.Start), check.Count("Rows", m.Rows, 2, maxCells), err)
	if err != nil {
		return nil, nil, err
	}
	p := &userProblem{Model: m}
	if p.limits, err = m.limits(); err != nil {
		return nil, nil, err
	}
	var size int
	if err := p.guard(func() error { size = len(m.Moments(slices.Clone(m.Start), 0)); return nil }); err != nil {
		return nil, nil, err
	}
	if err := checkShape(m.Rows, size, k); err != nil {
		return nil, nil, err
	}
	p.columns = dense.New(size, m.Rows).Slices()
	if _, err := p.moments(m.Start); err != nil {
		return nil, nil, err
	}
	return &estimator{problem: p, names: names, limits: p.limits, rows: m.Rows, size: size}, p, nil
}

func (m Model) limits() (limits, error) {
	l, k := limits{lower: m.Lower, upper: m.Upper, scale: make([]float64, len(m.Start))}, len(m.Start)
	if l.lower == nil {
		l.lower = slices.Repeat([]float64{math.Inf(-1)}, k)
	}
	if l.upper == nil {
		l.upper = slices.Repeat([]float64{math.Inf(1)}, k)
	}
	if len(l.lower) != k || len(l.upper) != k {
		return l, check.BadInput("Lower and Upper must each be nil or as long as Start, which has %d entries", k)
	}
	for j, start := range m.Start {
		if !(l.lower[j] <= start && start <= l.upper[j] && l.lower[j] < l.upper[j]) {
			return l, check.BadInput("Start[%d] is %v with bounds %v and %v; Lower must be below Upper, and Start between them", j, start, l.lower[j], l.upper[j])
		}
	}
	return l, nil
}
