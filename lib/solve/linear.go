package solve

import (
	"gonum.org/v1/gonum/mat"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
)

// solveLinear solves Ax = b. It is not ok if A is singular to working precision.
func solveLinear(a *mat.Dense, b []float64) (x []float64, ok bool) {
	// LAPACK's condition estimate panics on a matrix that is not finite.
	if !check.IsFinite(mat.Norm(a, 2)) {
		return nil, false
	}
	x = make([]float64, len(b))
	err := mat.NewVecDense(len(x), x).SolveVec(a, mat.NewVecDense(len(b), b))
	return x, err == nil && check.Finite("", x) == nil
}

// solveFixedPoint solves x = b + Mx.
func solveFixedPoint(m *mat.Dense, b []float64) (x []float64, ok bool) {
	var a mat.Dense
	a.Scale(-1, m)
	for i := range b {
		a.Set(i, i, 1+a.At(i, i))
	}
	return solveLinear(&a, b)
}
