package beliefs

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
)

// medianFit regresses by least absolute deviations, exactly: it moves from one
// plane through k rows to a better one, as the simplex method does. It keeps its
// plane, so that a fit with one more row takes a step or two.
type medianFit struct {
	basis []int       // the rows on the plane; -1 until a coefficient is first moved
	edges [][]float64 // edge j moves the fit by 1 in row basis[j], and not in the others
	coef  []float64

	gradient                     []float64
	jitter, errors, signs, moves []float64 // by row
}

func newMedianFit(rows, k int) *medianFit {
	f := &medianFit{basis: make([]int, k), edges: dense.Square(k).Slices(), coef: make([]float64, k), gradient: make([]float64, k)}
	work := dense.New(4, rows).Slices()
	f.jitter, f.errors, f.signs, f.moves = work[0], work[1], work[2], work[3]
	// A bootstrap repeats rows, and ties could make the steps cycle.
	for i := range f.jitter {
		f.jitter[i] = 1e-11 * math.Sin(float64(i)*float64(i))
	}
	f.reset()
	return f
}

// reset forgets the plane, as it must when earlier rows change.
func (f *medianFit) reset() {
	clear(f.coef)
	for j, edge := range f.edges {
		clear(edge)
		f.basis[j], edge[j] = -1, 1
	}
}

// fit fills coef. The rows of the last fit must still be the first.
func (f *medianFit) fit(coef []float64, x [][]float64, y []float64) error {
	errors := f.errors[:len(y)]
	residuals(errors, y, x, f.coef)
	floats.Add(errors, f.jitter[:len(y)])
	for range 1000 * len(x) {
		j, slope := f.steepest(x, errors)
		if j < 0 {
			copy(coef, f.coef)
			return nil
		}
		if !f.descend(x, errors, j, slope) {
			break
		}
	}
	return check.NoConvergence("least absolute deviations found no minimum on %d rows; use fewer regressors, or beliefs.LeastSquares", len(y))
}

// steepest turns the edge along which the deviations fall fastest downhill, and
// returns it with its slope. It is -1 at the minimum.
func (f *medianFit) steepest(x [][]float64, errors []float64) (edge int, slope float64) {
	signs := f.signs[:len(errors)]
	for i, e := range errors {
		signs[i] = math.Copysign(1, e)
	}
	for _, row := range f.basis {
		if row >= 0 {
			signs[row] = 0
		}
	}
	for j, column := range x {
		f.gradient[j] = floats.Dot(column, signs)
	}
	edge, slope = -1, -1e-9
	for j, direction := range f.edges {
		s := -math.Abs(floats.Dot(f.gradient, direction))
		if f.basis[j] >= 0 {
			s++ // the row that leaves the plane
		}
		if s < slope {
			edge, slope = j, s
		}
	}
	if edge >= 0 && floats.Dot(f.gradient, f.edges[edge]) < 0 {
		floats.Scale(-1, f.edges[edge])
	}
	return edge, slope
}

// descend follows an edge past rows until its slope turns, and takes the last of
// them into the basis.
func (f *medianFit) descend(x [][]float64, errors []float64, j int, slope float64) bool {
	moves, edge := f.moves[:len(errors)], f.edges[j]
	clear(moves)
	for c, column := range x {
		floats.AddScaled(moves, edge[c], column)
	}
	distances := f.signs[:len(errors)] // in place of the signs, which are 0 on the plane
	for i, sign := range distances {
		if distances[i] = math.Inf(1); sign*moves[i] > 0 {
			distances[i] = errors[i] / moves[i]
		}
	}
	var row int
	var step float64
	for slope < 0 {
		row = floats.MinIdx(distances)
		if step = distances[row]; math.IsInf(step, 1) {
			return false
		}
		slope, distances[row] = slope+2*math.Abs(moves[row]), math.Inf(1)
	}
	floats.AddScaled(f.coef, step, edge)
	floats.AddScaled(errors, -step, moves)
	f.basis[j] = row
	floats.Scale(1/moves[row], edge)
	for other, direction := range f.edges {
		if other != j {
			var move float64
			for c, column := range x {
				move += column[row] * direction[c]
			}
			floats.AddScaled(direction, -move, edge)
		}
	}
	return true
}
