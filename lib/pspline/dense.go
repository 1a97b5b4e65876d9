package pspline

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
)

// The matrices here are small and square, and live in reused buffers, so they
// go to BLAS and LAPACK directly.

func square(n int) dense.Matrix { return dense.New(n, n) }

func general(m dense.Matrix) blas64.General {
	return blas64.General{Rows: m.Rows, Cols: m.Cols, Stride: m.Stride, Data: m.Data}
}

func blasVector(v []float64) blas64.Vector { return blas64.Vector{N: len(v), Inc: 1, Data: v} }

func triangle(m dense.Matrix, half blas.Uplo, diagonal blas.Diag) blas64.Triangular {
	return blas64.Triangular{Uplo: half, Diag: diagonal, N: m.Rows, Stride: m.Stride, Data: m.Data}
}

func symmetric(m dense.Matrix) blas64.Symmetric {
	return blas64.Symmetric{Uplo: blas.Upper, N: m.Rows, Stride: m.Stride, Data: m.Data}
}

// multiply sets dst to Mv or M'v.
func multiply(dst []float64, trans blas.Transpose, m dense.Matrix, v []float64) {
	if trans == blas.NoTrans {
		blas64.Gemv(trans, 1, general(m), blasVector(v), 0, blasVector(dst))
		return
	}
	clear(dst)
	m.AddRows(dst, v)
}

// multiplyMatrices sets dst to AB.
func multiplyMatrices(dst, a, b dense.Matrix) {
	for i := range dst.Rows {
		multiply(dst.Row(i), blas.Trans, b, a.Row(i))
	}
}

func rowSums(m dense.Matrix) []float64 {
	sums := make([]float64, m.Rows)
	for i := range sums {
		sums[i] = floats.Sum(m.Row(i))
	}
	return sums
}
