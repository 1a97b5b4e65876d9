package pspline

import (
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
)

// The matrices here are small and square, and live in reused buffers, so they
// go to BLAS and LAPACK directly.

func square(n int) blas64.General { return squareOf(n, make([]float64, n*n)) }

func squareOf(n int, data []float64) blas64.General {
	return blas64.General{Rows: n, Cols: n, Stride: n, Data: data}
}

func row(m blas64.General, i int) []float64 { return m.Data[i*m.Stride:][:m.Cols] }

func vector(v []float64) blas64.Vector { return blas64.Vector{N: len(v), Inc: 1, Data: v} }

func triangle(m blas64.General, half blas.Uplo, diagonal blas.Diag) blas64.Triangular {
	return blas64.Triangular{Uplo: half, Diag: diagonal, N: m.Rows, Stride: m.Stride, Data: m.Data}
}

func symmetric(m blas64.General) blas64.Symmetric {
	return blas64.Symmetric{Uplo: blas.Upper, N: m.Rows, Stride: m.Stride, Data: m.Data}
}

// multiply sets dst to Mv or M'v.
func multiply(dst []float64, trans blas.Transpose, m blas64.General, v []float64) {
	blas64.Gemv(trans, 1, m, vector(v), 0, vector(dst))
}

func rowSums(m blas64.General) []float64 {
	sums := make([]float64, m.Rows)
	for i := range sums {
		sums[i] = floats.Sum(row(m, i))
	}
	return sums
}

func trace(m blas64.General) float64 {
	sum := 0.0
	for i := range m.Rows {
		sum += row(m, i)[i]
	}
	return sum
}

// system is the LU factorization of M + λP, taken in a frame.
type system struct {
	Frame  frame
	LU     blas64.General
	Pivots []int
}

// factor takes M and P already in the frame. It is not ok if they are singular.
func (s system) factor(m blas64.General, lambda float64, p blas64.General) (ok bool) {
	floats.AddScaledTo(s.LU.Data, m.Data, lambda, p.Data)
	return lapack64.Getrf(s.LU, s.Pivots)
}

// solve replaces b by (M + λP)⁻¹b, or by the same for the transpose. Scratch is
// as long as b.
func (s system) solve(trans blas.Transpose, b, scratch []float64) {
	lower, upper := triangle(s.LU, blas.Lower, blas.Unit), triangle(s.LU, blas.Upper, blas.NonUnit)
	s.Frame.project(scratch, b)
	if trans == blas.NoTrans {
		for i, pivot := range s.Pivots {
			scratch[i], scratch[pivot] = scratch[pivot], scratch[i]
		}
		blas64.Trsv(trans, lower, vector(scratch))
		blas64.Trsv(trans, upper, vector(scratch))
	} else {
		blas64.Trsv(trans, upper, vector(scratch))
		blas64.Trsv(trans, lower, vector(scratch))
		for i, pivot := range slices.Backward(s.Pivots) {
			scratch[i], scratch[pivot] = scratch[pivot], scratch[i]
		}
	}
	s.Frame.expand(b, scratch)
}

func (s system) clone() system {
	copied := system{Frame: frame{Kept: slices.Clone(s.Frame.Kept)}, Pivots: slices.Clone(s.Pivots)}
	copied.LU = squareOf(s.LU.Rows, slices.Clone(s.LU.Data))
	for _, null := range s.Frame.Null {
		copied.Frame.Null = append(copied.Frame.Null, slices.Clone(null))
	}
	return copied
}
