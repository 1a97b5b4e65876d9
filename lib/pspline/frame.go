package pspline

import (
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/bspline"
)

// frame is a change of coordinates a = Tθ in which the last few coordinates are
// the polynomials that the penalty leaves free. There the penalty is exactly
// zero, so no λ, however large, rounds away what the data say of the level and
// the slope. A banded matrix keeps its band and gains a thin border.
type frame struct {
	Kept []int       // the splines that remain coordinates
	Null [][]float64 // the coefficients of each free polynomial
}

func newFrame(basis bspline.Tensor, order int) frame {
	null, pins := basis.NullSpace(order)
	f := frame{Null: null}
	for i := range basis.Size() {
		if !slices.Contains(pins, i) {
			f.Kept = append(f.Kept, i)
		}
	}
	return f
}

func (f frame) size() int { return len(f.Kept) + len(f.Null) }

// project sets dst to T'v.
func (f frame) project(dst, v []float64) {
	for i, spline := range f.Kept {
		dst[i] = v[spline]
	}
	for k, null := range f.Null {
		dst[len(f.Kept)+k] = floats.Dot(null, v)
	}
}

// expand sets dst to Tθ.
func (f frame) expand(dst, theta []float64) {
	clear(dst)
	for i, spline := range f.Kept {
		dst[spline] = theta[i]
	}
	for k, null := range f.Null {
		floats.AddScaled(dst, theta[len(f.Kept)+k], null)
	}
}

// transform sets dst to T'MT.
func (f frame) transform(dst, m blas64.General) {
	for i, spline := range f.Kept {
		f.project(row(dst, i), row(m, spline))
	}
	combined := make([]float64, f.size())
	for k, null := range f.Null {
		multiply(combined, blas.Trans, m, null)
		f.project(row(dst, len(f.Kept)+k), combined)
	}
}

// penalty returns T'PT, with exact zeros in the border.
func (f frame) penalty(p blas64.General) blas64.General {
	framed := square(f.size())
	for i, down := range f.Kept {
		for j, across := range f.Kept {
			row(framed, i)[j] = row(p, down)[across]
		}
	}
	return framed
}
