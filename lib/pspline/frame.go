package pspline

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/bspline"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
)

// frame is a change of coordinates a = Tθ in which the last few coordinates are
// the polynomials that the penalty leaves free. There the penalty is exactly
// zero, so no λ, however large, rounds away what the data say of the level and
// the slope. A banded matrix keeps its band and gains a thin border.
type frame struct {
	kept []int       // the splines that remain coordinates
	null [][]float64 // the coefficients of each free polynomial
}

func newFrame(basis bspline.Tensor, order int) frame {
	null, pins := basis.NullSpace(order)
	f := frame{null: null}
	for i := range basis.Size() {
		if !slices.Contains(pins, i) {
			f.kept = append(f.kept, i)
		}
	}
	return f
}

func (f frame) size() int { return len(f.kept) + len(f.null) }

// project sets dst to T'v.
func (f frame) project(dst, v []float64) {
	for i, spline := range f.kept {
		dst[i] = v[spline]
	}
	for k, null := range f.null {
		dst[len(f.kept)+k] = floats.Dot(null, v)
	}
}

// expand sets dst to Tθ.
func (f frame) expand(dst, theta []float64) {
	clear(dst)
	for i, spline := range f.kept {
		dst[spline] = theta[i]
	}
	for k, null := range f.null {
		floats.AddScaled(dst, theta[len(f.kept)+k], null)
	}
}

// projectColumns sets dst to T'M.
func (f frame) projectColumns(dst, m dense.Matrix) {
	for i, spline := range f.kept {
		copy(dst.Row(i), m.Row(spline))
	}
	for k, null := range f.null {
		sum := dst.Row(len(f.kept) + k)
		clear(sum)
		m.AddRows(sum, null)
	}
}

// expandColumns sets dst to TM.
func (f frame) expandColumns(dst, m dense.Matrix) {
	clear(dst.Data)
	for i, spline := range f.kept {
		copy(dst.Row(spline), m.Row(i))
	}
	for k, null := range f.null {
		for spline, v := range null {
			floats.AddScaled(dst.Row(spline), v, m.Row(len(f.kept)+k))
		}
	}
}

// transform sets dst to T'MT. Scratch is as long as a row.
func (f frame) transform(dst, m dense.Matrix, scratch []float64) {
	f.projectColumns(dst, m)
	for i := range dst.Rows {
		copy(scratch, dst.Row(i))
		f.project(dst.Row(i), scratch)
	}
}

// penalty returns T'PT, with exact zeros in the border.
func (f frame) penalty(p dense.Matrix) dense.Matrix {
	framed := dense.Square(f.size())
	for i, down := range f.kept {
		for j, across := range f.kept {
			framed.Row(i)[j] = p.Row(down)[across]
		}
	}
	return framed
}
