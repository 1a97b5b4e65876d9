// Package spline interpolates tables on uniform grids by cubic splines.
//
// Beliefs move by a small part of a cell each quarter, so what a recursion
// reads from a table is its curvature at a node. That needs an interpolant with
// two continuous derivatives; a local polynomial has a kink there.
package spline

import (
	"math"
	"slices"
)

// Shape is the size of a table, stored row by row. Each side has one node, or
// at least five.
type Shape struct{ Rows, Columns int }

// Nodes is the number of values in a table.
func (s Shape) Nodes() int { return s.Rows * s.Columns }

// Coefficients is the length of a fit.
func (s Shape) Coefficients() int {
	if s.Rows == 1 || s.Columns == 1 {
		return max(s.Nodes()+2, 4)
	}
	return (s.Rows + 2) * (s.Columns + 2)
}

// Point is a place in a table, ready to be read from any fit of that shape.
type Point struct {
	offset, cell int32 // of the first coefficient, and of its column
	row, column  [4]float64
}

// Locate sets p to the place with the given fractional row and column, both
// counted from 0. A place off the table moves to its edge.
func (s Shape) Locate(p *Point, row, column float64) {
	s.locate(p, clamp(row, s.Rows), clamp(column, s.Columns))
}

func clamp(x float64, nodes int) float64 {
	if last := float64(nodes - 1); x > last {
		return last
	}
	if x > 0 {
		return x
	}
	return 0
}

func (s Shape) locate(p *Point, row, column float64) {
	switch {
	case s.Rows > 1 && s.Columns > 1:
		p.cell = basis(&p.column, column, s.Columns)
		p.offset = basis(&p.row, row, s.Rows)*int32(s.Columns+2) + p.cell
	case s.Rows > 1:
		p.offset = basis(&p.column, row, s.Rows)
	case s.Columns > 1:
		p.cell = basis(&p.column, column, s.Columns)
		p.offset = p.cell
	default:
		p.offset, p.column = 0, [4]float64{1}
	}
}

// Mirror reflects points about the middle column, and reverses their order.
func (s Shape) Mirror(points []Point) {
	slices.Reverse(points)
	for i := range points {
		p := &points[i]
		cell, w := int32(s.Columns-2)-p.cell, &p.column
		p.offset, p.cell = p.offset+cell-p.cell, cell
		w[0], w[1], w[2], w[3] = w[3], w[2], w[1], w[0]
	}
}

// Extend continues a fit past the table's edge, if the place is within half a cell of it.
func (s Shape) Extend(fit []float64, row, column float64) (value float64, near bool) {
	if math.Abs(row-clamp(row, s.Rows))+math.Abs(column-clamp(column, s.Columns)) <= 0.5 {
		var values [1]float64
		var points [1]Point
		s.locate(&points[0], row, column)
		s.Read(values[:], fit, points[:])
		return values[0], true
	}
	return 0, false
}

// basis sets the four B-splines that are not zero at x and returns the first's index.
func basis(weights *[4]float64, x float64, nodes int) int32 {
	cell := min(int(x), nodes-2)
	u := x - float64(cell)
	v := 1 - u
	weights[0] = v * v * v * (1.0 / 6)
	weights[1] = 2.0/3 - u*u*(1-0.5*u)
	weights[2] = 2.0/3 - v*v*(1-0.5*v)
	weights[3] = u * u * u * (1.0 / 6)
	return int32(cell)
}

// Read sets the values of a fit at the points.
func (s Shape) Read(values, fit []float64, points []Point) {
	values = values[:len(points)]
	if s.Rows == 1 || s.Columns == 1 {
		for i := range points {
			values[i] = dot(&points[i].column, fit, int(points[i].offset))
		}
		return
	}
	stride := s.Columns + 2
	for i := range points {
		p, first := &points[i], int(points[i].offset)
		values[i] = p.row[0]*dot(&p.column, fit, first) + p.row[1]*dot(&p.column, fit, first+stride) +
			(p.row[2]*dot(&p.column, fit, first+2*stride) + p.row[3]*dot(&p.column, fit, first+3*stride))
	}
}

func dot(w *[4]float64, fit []float64, first int) float64 {
	c := fit[first : first+4 : first+4]
	return w[0]*c[0] + w[1]*c[1] + (w[2]*c[2] + w[3]*c[3])
}

// Fit returns the B-spline coefficients that interpolate the values. They are
// linear in the values, so fits can be blended.
func (s Shape) Fit(values []float64) []float64 {
	if s.Nodes() == 1 {
		return []float64{values[0], 0, 0, 0}
	}
	if s.Rows == 1 || s.Columns == 1 {
		fit := make([]float64, len(values)+2)
		copy(fit[1:], values)
		filter(fit, len(values), 1)
		return fit
	}
	stride := s.Columns + 2
	fit := make([]float64, (s.Rows+2)*stride)
	for row := range s.Rows {
		line := fit[(row+1)*stride:]
		copy(line[1:], values[row*s.Columns:(row+1)*s.Columns])
		filter(line, s.Columns, 1)
	}
	for column := range stride {
		filter(fit[column:], s.Rows, stride)
	}
	return fit
}

// pivots are the reciprocal pivots of the tridiagonal matrix (1, 4, 1). They
// have converged to 2-√3 by the last.
var pivots = func() (p [16]float64) {
	for i := 1; i < len(p); i++ {
		p[i] = 1 / (4 - p[i-1])
	}
	return p
}()

// filter turns the n values at c[stride], c[2·stride], … into n+2 coefficients.
// The not-a-knot ends fix the second and the next to last node's coefficients,
// and c[i-1] + 4c[i] + c[i+1] = 6y[i] gives the rest.
func filter(c []float64, n, stride int) {
	at := func(node int) *float64 { return &c[(node+1)*stride] }
	pivot := func(node int) float64 { return pivots[min(node-1, len(pivots)-1)] }
	first, second, nextToLast, last := *at(0), *at(1), *at(n - 2), *at(n - 1)
	low := second - (first-2*second+*at(2))/6
	high := nextToLast - (last-2*nextToLast+*at(n - 3))/6
	*at(1), *at(n - 2) = low, high
	for i := 2; i < n-2; i++ {
		low = (*at(i)*6 - low) * pivot(i)
		*at(i) = low
	}
	for i := n - 3; i >= 2; i-- {
		high = *at(i) - high*pivot(i)
		*at(i) = high
	}
	*at(0) = 6*second - *at(1)*4 - *at(2)
	*at(-1) = 6*first - *at(0)*4 - *at(1)
	*at(n - 1) = 6*nextToLast - *at(n - 2)*4 - *at(n - 3)
	*at(n) = 6*last - *at(n - 1)*4 - *at(n - 2)
}
