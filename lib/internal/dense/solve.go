package dense

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
)

// Solve returns x with a·x = b. It is not ok if a is singular to working precision.
func Solve(a Matrix, b []float64) (x []float64, ok bool) {
	if !a.Finite() { // on which LAPACK's condition estimate panics
		return nil, false
	}
	x = make([]float64, len(b))
	err := mat.NewVecDense(len(x), x).SolveVec(a.Dense(), mat.NewVecDense(len(b), b))
	return x, err == nil && View(1, len(x), x).Finite()
}

// FixedPoint is [Solve] for x = b + m·x.
func FixedPoint(m Matrix, b []float64) (x []float64, ok bool) {
	return Solve(Identity(len(b)).AddScaled(-1, m), b)
}

// SolveLU replaces b by A⁻¹b, given LAPACK's LU factors of A.
func SolveLU(lu Matrix, pivots []int, b []float64) {
	for i, pivot := range pivots {
		b[i], b[pivot] = b[pivot], b[i]
	}
	blas64.Trsv(blas.NoTrans, lu.Triangular(blas.Lower, blas.Unit), Vector(b))
	blas64.Trsv(blas.NoTrans, lu.Triangular(blas.Upper, blas.NonUnit), Vector(b))
}

// SolveLUTransposed replaces b by A⁻ᵀb.
func SolveLUTransposed(lu Matrix, pivots []int, b []float64) {
	lapack64.Getrs(blas.Trans, lu.General(), View(len(b), 1, b).General(), pivots)
}
