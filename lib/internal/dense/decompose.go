package dense

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
)

// Finite reports whether m holds neither NaN nor infinities.
func (m Matrix) Finite() bool {
	for i := range m.Rows {
		if sum := floats.Norm(m.Row(i), 1); math.IsNaN(sum) || math.IsInf(sum, 0) {
			return false
		}
	}
	return true
}

// Eigen decomposes a positive semi-definite matrix. The values descend and are
// never negative, and row j of vectors belongs to value j. Where the
// decomposition fails, as it does on a matrix that is not finite, the values
// are NaN, and so is all that is computed from them.
func Eigen(m Matrix) (values []float64, vectors Matrix) {
	n := m.Rows
	var eigen mat.EigenSym
	if n == 0 || !m.Finite() || !eigen.Factorize(mat.NewSymDense(n, m.Clone().Data), true) {
		return slices.Repeat([]float64{math.NaN()}, n), New(n, n)
	}
	values = eigen.Values(nil)
	slices.Reverse(values)
	columns := New(n, n)
	eigen.VectorsTo(columns.Dense())
	for j := range values {
		values[j] = max(values[j], 0)
		slices.Reverse(columns.Row(j))
	}
	return values, columns.T()
}

// Root returns R with R′R = m, for a positive semi-definite m.
func Root(m Matrix) Matrix {
	values, vectors := Eigen(m)
	return vectors.ScaleRows(Powers(values, 0.5))
}

// Powers returns each value raised to the given power.
func Powers(values []float64, power float64) []float64 {
	powers := make([]float64, len(values))
	for i, v := range values {
		powers[i] = math.Pow(v, power)
	}
	return powers
}

// Leading counts the descending values that exceed a share of the first. NaN
// counts, so that it is passed on.
func Leading(values []float64, share float64) int {
	for j, v := range values {
		if v <= share*values[0] {
			return j
		}
	}
	return len(values)
}

// lowerRoot returns the lower triangular L with L·L′ = m. It is not ok unless m
// is positive definite.
func lowerRoot(m Matrix) (lower Matrix, ok bool) {
	lower = m.Clone()
	_, ok = lapack64.Potrf(blas64.Symmetric{Uplo: blas.Lower, N: m.Rows, Stride: lower.Stride, Data: lower.Data})
	for i := range lower.Rows {
		clear(lower.Row(i)[i+1:])
	}
	return lower, ok && lower.Finite()
}

// SolveLower replaces v by m⁻¹v, for a lower triangular m, and returns it.
func (m Matrix) SolveLower(v []float64) []float64 {
	for i := range v {
		row, rest := m.Row(i), v[i]
		if i > 24 {
			rest -= floats.Dot(row[:i], v[:i])
		} else { // where a call would cost more than the sum
			for k, entry := range row[:i] {
				rest -= entry * v[k]
			}
		}
		v[i] = rest / row[i]
	}
	return v
}

// InverseRoot returns a lower triangular R with R·m·R′ = I. It is not ok unless
// m is positive definite.
func InverseRoot(m Matrix) (root Matrix, ok bool) {
	root, ok = lowerRoot(m)
	return root, ok && lapack64.Trtri(root.Triangular(blas.Lower, blas.NonUnit))
}

// RowSpace returns as many orthonormal rows as m has, whose span holds the rows
// of m. It suits a small m with no more rows than columns.
func RowSpace(m Matrix) Matrix {
	q, tau := m.Clone(), make([]float64, m.Rows)
	work := make([]float64, 64*m.Cols)
	lapack64.Gelqf(q.General(), tau, work, len(work))
	lapack64.Orglq(q.General(), tau, work, len(work))
	return q
}

// Orthonormalize returns an orthonormal basis of the long rows of m, without
// the directions whose singular value is below 1e-9 of the largest.
func Orthonormalize(m Matrix) Matrix { return orthonormalize(m, Gram(m)) }

func orthonormalize(m, gram Matrix) Matrix {
	values, vectors := Eigen(gram)
	if Leading(values, 1e-7) == len(values) {
		return Mul(vectors.ScaleRows(Powers(values, -0.5)), m)
	}
	// A Gram matrix resolves singular values only down to 1e-8 of the largest.
	// Rows rescaled by this first answer are tame enough for a second look.
	floats.AddConst(1e-13*values[0], values)
	rescaled := Mul(vectors.ScaleRows(Powers(values, -0.5)), m)
	again, turn := Eigen(Gram(rescaled))
	core := turn.ScaleRows(Powers(again, 0.5)).ScaleColumns(Powers(values, 0.5))
	var (
		svd   mat.SVD
		right mat.Dense
	)
	if !core.Finite() || !svd.Factorize(core.Dense(), mat.SVDThinV) {
		return Matrix{Cols: m.Cols}
	}
	svd.VTo(&right)
	singular := svd.Values(nil)
	kept := From(right.T()).Top(Leading(singular, 1e-9))
	return Mul(kept.ScaleRows(Powers(singular, -1)).ScaleColumns(Powers(values, 0.5)), rescaled)
}

// OrthonormalizeOver is [Orthonormalize] that uses up m, and may answer in its memory.
func OrthonormalizeOver(m Matrix) Matrix {
	gram := Gram(m)
	lower, ok := lowerRoot(gram)
	if ok {
		// The traces of a matrix and of its inverse bound its condition number.
		inverse := lower.SolveLowerRows(Identity(m.Rows))
		ok = gram.Trace()*floats.Dot(inverse.Data, inverse.Data) < 1e7
	}
	if !ok {
		defer m.Release()
		return orthonormalize(m, gram)
	}
	InBlocks(m.Cols, m.Rows*m.Rows/2, func(lo, hi int) { lower.SolveLowerRows(m.Columns(lo, hi)) })
	return m
}
