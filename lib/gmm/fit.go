package gmm

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/hypothesis"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/internal/stream"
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

// extraStarts is the number of points besides Start that a search sets out from.
const extraStarts = 8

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
	if p.rival != nil {
		result.Warnings = append(result.Warnings, fmt.Sprintf("The parameters %.6g fit as well as these. Set Lower and Upper to choose between them.", p.rival))
	}
	return result, nil
}

// STest tests that the model holds at theta, by the statistic of Stock and
// Wright (2000): n g′S⁻¹g with S at theta. It is valid however weakly the
// parameters are identified.
func (m Model) STest(theta []float64, covariance Covariance) (hypothesis.Test, error) {
	m.Start, m.Lower, m.Upper = theta, nil, nil
	e, _, err := m.estimator()
	if err != nil {
		return hypothesis.Test{}, err
	}
	e.spec = covariance.spec()
	return e.sTest(theta)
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
	l, k := limits{m.Lower, m.Upper}, len(m.Start)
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

// userProblem is a [Model], minimised and differentiated numerically.
type userProblem struct {
	Model
	limits  limits
	columns [][]float64
	rival   []float64 // another minimum as low as the last one found
	broken  error     // a fault in Moments itself, which no other theta would mend
}

// guard remembers a panic in the user's function as its fault.
func (p *userProblem) guard(call func() error) (err error) {
	if panicked := check.Guard(func() { err = call() }); panicked != nil {
		p.broken = check.BadInput("Moments panicked: %v; check Rows and the length of Start", panicked)
		return p.broken
	}
	return err
}

func (p *userProblem) moments(theta []float64) ([][]float64, error) {
	if p.broken != nil {
		return nil, p.broken
	}
	scratch := make([]float64, len(theta))
	return p.columns, p.guard(func() error {
		for t := range p.Rows {
			copy(scratch, theta) // in case Moments writes to it
			row := p.Moments(scratch, t)
			if len(row) != len(p.columns) {
				p.broken = check.BadInput("Moments gave %d values in row %d and %d in row 0; every row must have the same number", len(row), t, len(p.columns))
				return p.broken
			}
			for i, u := range row {
				if !check.IsFinite(u) {
					return check.BadInput("moment %d is %v in row %d at %.6g; fill that row of the data or start elsewhere", i, u, t, theta)
				}
				p.columns[i][t] = u
			}
		}
		return nil
	})
}

func (p *userProblem) mean(theta []float64) ([]float64, error) {
	columns, err := p.moments(theta)
	if err != nil {
		return nil, err
	}
	return sample.Means(columns), nil
}

func (p *userProblem) jacobian(theta []float64) ([][]float64, error) {
	return p.limits.differentiate(p.mean, theta)
}

func (p *userProblem) minimize(weight *dense.Cholesky, near []float64) ([]float64, error) {
	criterion := residuals(func(theta []float64) ([]float64, error) {
		mean, err := p.mean(theta)
		if err == nil {
			weight.Whiten(mean)
		}
		return mean, err
	})
	if near != nil {
		best, err := p.limits.descend(criterion, near)
		return best.theta, err
	}
	best, bestErr := p.limits.descend(criterion, slices.Clone(p.Start))
	floor := p.roundingFloor(weight, best.theta)
	p.rival = nil
	for i := range extraStarts {
		other, err := p.limits.descend(criterion, p.otherStart(i))
		margin := 1e-8*best.value + floor
		switch {
		case other.value < best.value-margin, err == nil && bestErr != nil && other.value <= best.value+margin:
			best, bestErr, p.rival = other, err, nil
		case err == nil && other.value <= best.value+margin && !floats.EqualApprox(other.theta, best.theta, 1e-2):
			p.rival = other.theta
		}
	}
	return best.theta, bestErr
}

// roundingFloor is the size of the criterion that cannot be told from zero.
func (p *userProblem) roundingFloor(weight *dense.Cholesky, theta []float64) float64 {
	columns, err := p.moments(theta)
	if err != nil {
		return 0
	}
	sizes := make([]float64, len(columns))
	for i, column := range columns {
		sizes[i] = 1e-10 * floats.Norm(column, math.Inf(1))
	}
	return weight.Quadratic(sizes)
}

// otherStart draws from the i-th stratum of each bounded parameter, in an order
// of its own, and scatters the others around Start.
func (p *userProblem) otherStart(i int) []float64 {
	rng, step := stream.New(0, i), make([]float64, len(p.Start))
	for j, start := range p.Start {
		if width := p.limits.upper[j] - p.limits.lower[j]; check.IsFinite(width) {
			stratum := stream.New(0, extraStarts+j).Perm(extraStarts)[i]
			step[j] = p.limits.lower[j] + width*(float64(stratum)+rng.Float64())/extraStarts - start
		} else {
			step[j] = 2 * max(math.Abs(start), 1) * rng.NormFloat64()
		}
	}
	return p.limits.move(p.Start, 1, step)
}
