package gmm

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/internal/stream"
)

// extraStarts is the number of points besides Start that a search sets out from.
const extraStarts = 8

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

// jacobian differentiates the moments in units of their own sizes, so that the
// step suits the smallest as well as the largest.
func (p *userProblem) jacobian(theta []float64) ([][]float64, error) {
	sizes, err := p.sizes(theta)
	if err != nil {
		return nil, err
	}
	p.rescale(theta)
	jacobian, err := p.limits.differentiate(func(theta []float64) ([]float64, error) {
		mean, err := p.mean(theta)
		if err == nil {
			floats.Div(mean, sizes)
		}
		return mean, err
	}, theta)
	for _, column := range jacobian {
		floats.Mul(column, sizes)
	}
	return jacobian, err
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
	p.rescale(p.Start)
	best, bestErr := p.limits.descend(criterion, slices.Clone(p.Start))
	floor := p.roundingFloor(weight, best.theta)
	p.rival = nil
	starts := make([][]float64, extraStarts)
	for i := range starts {
		starts[i] = p.otherStart(i)
	}
	p.rescale(best.theta)
	for _, start := range starts {
		other, err := p.limits.descend(criterion, start)
		margin := 1e-8*best.value + floor
		switch {
		case other.value < best.value-margin, err == nil && bestErr != nil && other.value <= best.value+margin:
			best, bestErr, p.rival = other, err, nil
		case err == nil && other.value <= best.value+margin && p.limits.relative(floats.SubTo(make([]float64, len(start)), other.theta, best.theta), best.theta) > 1e-2:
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
			step[j] = 2 * max(math.Abs(start), p.limits.scale[j]) * rng.NormFloat64()
		}
	}
	return p.limits.move(p.Start, 1, step)
}
