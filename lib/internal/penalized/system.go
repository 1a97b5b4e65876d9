package penalized

import (
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"

	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
)

// System is the LU factorization of M + λP, taken in a frame.
type System struct {
	frame  Frame
	lu     dense.Matrix
	pivots []int
}

// Factor takes M and P already in the frame. It is not ok if they are singular.
func (s System) Factor(m dense.Matrix, lambda float64, p dense.Matrix) (ok bool) {
	floats.AddScaledTo(s.lu.Data, m.Data, lambda, p.Data)
	return lapack64.Getrf(s.lu.General(), s.pivots)
}

// Solve replaces b by (M + λP)⁻¹b. Scratch is as long as b.
func (s System) Solve(b, scratch []float64) {
	s.frame.Project(scratch, b)
	dense.SolveLU(s.lu, s.pivots, scratch)
	s.frame.Expand(b, scratch)
}

// SolveColumns is Solve for every column of b, a whole row at a time. Scratch has
// the shape of b.
func (s System) SolveColumns(b, scratch dense.Matrix) {
	s.frame.projectColumns(scratch, b)
	for i, pivot := range s.pivots {
		blas64.Swap(dense.Vector(scratch.Row(i)), dense.Vector(scratch.Row(pivot)))
	}
	negated := b.Row(0) // b is free until the end
	for i := range scratch.Rows {
		floats.ScaleTo(negated[:i], -1, s.lu.Row(i)[:i])
		scratch.AddRows(scratch.Row(i), negated[:i])
	}
	for i := scratch.Rows - 1; i >= 0; i-- {
		later := dense.View(scratch.Rows-i-1, scratch.Cols, scratch.Data[(i+1)*scratch.Cols:])
		later.AddRows(scratch.Row(i), floats.ScaleTo(negated[:later.Rows], -1, s.lu.Row(i)[i+1:]))
		floats.Scale(1/s.lu.Row(i)[i], scratch.Row(i))
	}
	s.frame.expandColumns(b, scratch)
}

// SolveTransposed replaces b by (M + λP)⁻ᵀb.
func (s System) SolveTransposed(b, scratch []float64) {
	s.frame.Project(scratch, b)
	dense.SolveLUTransposed(s.lu, s.pivots, scratch)
	s.frame.Expand(b, scratch)
}
