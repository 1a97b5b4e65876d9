package dense

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
)

// These views let code that works in reused buffers call BLAS and LAPACK directly.

// General is m as BLAS takes it.
func (m Matrix) General() blas64.General {
	return blas64.General{Rows: m.Rows, Cols: m.Cols, Stride: m.Stride, Data: m.Data}
}

// Triangular is one half of a square m.
func (m Matrix) Triangular(half blas.Uplo, diagonal blas.Diag) blas64.Triangular {
	return blas64.Triangular{Uplo: half, Diag: diagonal, N: m.Rows, Stride: m.Stride, Data: m.Data}
}

// Symmetric is the symmetric matrix with the upper half of m.
func (m Matrix) Symmetric() blas64.Symmetric {
	return blas64.Symmetric{Uplo: blas.Upper, N: m.Rows, Stride: m.Stride, Data: m.Data}
}

// Vector is v as BLAS takes it.
func Vector(v []float64) blas64.Vector { return blas64.Vector{N: len(v), Inc: 1, Data: v} }

// ApplyTo sets dst to m·v or m′·v.
func (m Matrix) ApplyTo(dst []float64, trans blas.Transpose, v []float64) {
	if trans == blas.NoTrans {
		blas64.Gemv(trans, 1, m.General(), Vector(v), 0, Vector(dst))
		return
	}
	clear(dst)
	m.AddRows(dst, v)
}

// MulTo sets dst to a·b.
func MulTo(dst, a, b Matrix) {
	for i := range dst.Rows {
		b.ApplyTo(dst.Row(i), blas.Trans, a.Row(i))
	}
}

// Length is the Euclidean length of a vector whose squares do not overflow.
func Length(v []float64) float64 { return math.Sqrt(floats.Dot(v, v)) }
