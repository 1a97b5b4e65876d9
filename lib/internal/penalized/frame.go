package penalized

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/bspline"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
)

// Frame is a change of coordinates a = Tθ in which the last few coordinates are
// the polynomials that the penalty leaves free. There the penalty is exactly
// zero, so no λ, however large, rounds away what the data say of the level and
// the slope. A banded matrix keeps its band and gains a thin border.
type Frame struct {
	Kept []int       // the splines that remain coordinates
	Null [][]float64 // the coefficients of each free polynomial
}

func newFrame(basis bspline.Tensor, order int) Frame {
	null, pins := basis.NullSpace(order)
	f := Frame{Null: null}
	for i := range basis.Size() {
		if !slices.Contains(pins, i) {
			f.Kept = append(f.Kept, i)
		}
	}
	return f
}

// Size is the number of coordinates.
func (f Frame) Size() int { return len(f.Kept) + len(f.Null) }

// Project sets dst to T'v.
func (f Frame) Project(dst, v []float64) {
	for i, spline := range f.Kept {
		dst[i] = v[spline]
	}
	for k, null := range f.Null {
		dst[len(f.Kept)+k] = floats.Dot(null, v)
	}
}

// Expand sets dst to Tθ.
func (f Frame) Expand(dst, theta []float64) {
	clear(dst)
	for i, spline := range f.Kept {
		dst[spline] = theta[i]
	}
	for k, null := range f.Null {
		floats.AddScaled(dst, theta[len(f.Kept)+k], null)
	}
}

// projectColumns sets dst to T'M.
func (f Frame) projectColumns(dst, m dense.Matrix) {
	for i, spline := range f.Kept {
		copy(dst.Row(i), m.Row(spline))
	}
	for k, null := range f.Null {
		sum := dst.Row(len(f.Kept) + k)
		clear(sum)
		m.AddRows(sum, null)
	}
}

// expandColumns sets dst to TM.
func (f Frame) expandColumns(dst, m dense.Matrix) {
	clear(dst.Data)
	for i, spline := range f.Kept {
		copy(dst.Row(spline), m.Row(i))
	}
	for k, null := range f.Null {
		for spline, v := range null {
			floats.AddScaled(dst.Row(spline), v, m.Row(len(f.Kept)+k))
		}
	}
}

// Transform sets dst to T'MT. Scratch is as long as a row.
func (f Frame) Transform(dst, m dense.Matrix, scratch []float64) {
	f.projectColumns(dst, m)
	for i := range dst.Rows {
		copy(scratch, dst.Row(i))
		f.Project(dst.Row(i), scratch)
	}
}

// penalty returns T'PT, with exact zeros in the border.
func (f Frame) penalty(p dense.Matrix) dense.Matrix {
	framed := dense.Square(f.Size())
	for i, down := range f.Kept {
		for j, across := range f.Kept {
			framed.Row(i)[j] = p.Row(down)[across]
		}
	}
	return framed
}
