package pspline

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"

	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/penalized"
)

// covarianceRoot returns R with RR' = J(meat)J', the sandwich covariance of the
// coefficients. J is the inverse of the system, times the transposed first stage
// if there is one.
func (e *estimator) covarianceRoot(meat, firstStage dense.Matrix) (root dense.Matrix, ok bool) {
	bandwidth := e.Bandwidth
	if e.denseMeat() {
		bandwidth = meat.Rows - 1
	}
	if root, ok = bandedRoot(meat, bandwidth); !ok {
		return root, false
	}
	spare := e.Spare
	switch {
	case e.ownInstruments():
		// SolveColumns needs no fewer columns than rows, and zeros add no variance.
		wide := dense.New(root.Rows, max(root.Rows, spare.Rows))
		for i := range root.Rows {
			copy(wide.Row(i), root.Row(i))
		}
		root, spare = dense.Mul(firstStage.T(), wide), dense.New(spare.Rows, wide.Cols)
	case firstStage.Rows > 0:
		copy(spare.Data, root.Data)
		dense.MulTo(root, e.pencil.transposed(firstStage), spare)
	}
	e.System.SolveColumns(root, spare)
	return root, root.Finite()
}

// bandedRoot is the lower Cholesky factor of a banded matrix that may be only
// semi-definite, as empty intervals make it. The diagonal is raised by the least
// share that outweighs rounding.
func bandedRoot(m dense.Matrix, bandwidth int) (lower dense.Matrix, ok bool) {
	n, width := m.Rows, bandwidth+1
	band := blas64.SymmetricBand{Uplo: blas.Upper, N: n, K: bandwidth, Stride: width, Data: make([]float64, n*width)}
	for share := 1e-14; share < 1e-7 && !ok; share *= 100 {
		for i := range n {
			copy(band.Data[i*width:][:width], m.Row(i)[i:])
			band.Data[i*width] += share*band.Data[i*width] + 1e-200
		}
		_, ok = lapack64.Pbtrf(band)
	}
	lower = dense.Square(n)
	for j := range n {
		for k, v := range band.Data[j*width:][:min(width, n-j)] {
			lower.Row(j + k)[j] = v
		}
	}
	return lower, ok
}

// read is the slope in one variable, or the value for variable -1.
func (r *Result) read(point []float64, variable int) penalized.Reading {
	return penalized.Read(r.State.Basis, point, variable)
}

// StdErr is the standard error of [Result.At]. It leaves out smoothing bias and
// skew, so use [Result.Band] for an interval.
func (r *Result) StdErr(x ...float64) float64 {
	point, ok := r.Range().Nearest(x...)
	if !ok {
		return math.NaN()
	}
	r.announceScale(x[0])
	return dense.Length(r.read(point, -1).Loadings(r.State.CovarianceRoot))
}
