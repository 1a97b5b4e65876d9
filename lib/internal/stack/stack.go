// Package stack solves a sequence of equations for spline functions of a state,
//
//	Σ φ(xₜ)·eₜ = λPa,
//
// in which a residual e may depend on the functions solved before it. Standard errors
// come from one sandwich for the whole sequence, at fixed penalties. Time and memory
// are linear in the sample.
package stack

import (
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/bspline"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/penalized"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/internal/simd"
)

// Sample is quadratic splines on some states, under a penalty on second differences.
type Sample struct {
	Basis   bspline.Tensor
	Periods int       // one fewer than the rows
	Grid    []float64 // of penalties

	*workspace
	g, framedG             dense.Matrix // Σ φφ′
	sums, framed, jacobian dense.Matrix // scratch
	logDet, row            []float64
	steps                  []*Step
}

// workspace holds what depends only on the shape of the basis. Studies and sliders fit one
// shape many times, so they are pooled.
type workspace struct {
	pool     *sync.Pool
	solver   *penalized.Solver
	block    bspline.Block
	squares  []dense.Matrix
	borrowed int // of the squares
}

var pools sync.Map // from the numbers of variables and knots to *sync.Pool

// New takes states that penalized.Describe has passed. Release the sample when done.
func New(states []check.Spread, knots int) (*Sample, error) {
	s := &Sample{Periods: len(states[0].Values) - 1}
	var columns [][]float64
	for _, x := range states {
		s.Basis, columns = append(s.Basis, bspline.Basis{Lo: x.Lo, Hi: x.Hi, Cells: knots, Degree: 2}), append(columns, x.Values)
	}
	stored, _ := pools.LoadOrStore([2]int{len(states), knots}, new(sync.Pool))
	pool := stored.(*sync.Pool)
	if s.workspace, _ = pool.Get().(*workspace); s.workspace == nil {
		s.workspace = &workspace{pool: pool, solver: penalized.NewSolver(s.Basis, 2), block: bspline.NewBlock(s.Basis)}
	}
	size := s.Basis.Size()
	s.Grid, s.row = penalized.Grid(penalized.Density(s.Periods, knots, len(states))), make([]float64, s.Periods+1)
	s.g, s.framedG, s.sums, s.framed, s.jacobian = s.borrow(size), s.borrow(size), s.borrow(size), s.borrow(size), s.borrow(size)
	s.block.Load(s.Basis, columns, 0, s.Periods+1)
	simd.Fill(s.row, 1)
	s.block.AddSquares(s.g.Data, s.row[:s.Periods], 0)
	if s.solver.Frame.Transform(s.framedG, s.g, s.solver.Scratch); !s.solver.Identified(s.framedG) {
		return nil, check.NotIdentified("the states move together, or take too few distinct values, for a curve to be fitted; drop one, or use a longer sample")
	}
	return s, nil
}

// Release ends the use of the sample and its steps. Coefficients and functions stay valid.
func (s *Sample) Release() {
	s.giveBack(0)
	s.pool.Put(s.workspace)
}

// borrow returns rows of zeros, with a column for each spline.
func (s *Sample) borrow(rows int) dense.Matrix {
	if s.borrowed++; s.borrowed > len(s.squares) {
		s.squares = append(s.squares, dense.Square(s.Basis.Size()))
	}
	m := s.squares[s.borrowed-1].Top(rows)
	clear(m.Data[:rows*m.Stride])
	return m
}

// giveBack frees all but the first so many matrices that were borrowed.
func (s *Sample) giveBack(kept int) { s.borrowed = kept }

// diagonal borrows a multiple of the identity.
func (s *Sample) diagonal(value float64) dense.Matrix {
	m := s.borrow(s.g.Rows)
	for k := range m.Rows {
		m.Row(k)[k] = value
	}
	return m
}

// Values are a spline at each period's start and end, and its mean coefficient. An
// eigenfunction's level is free, so that mean can hold the log of its eigenvalue.
type Values struct {
	Now, Next []float64
	Mean      float64
}

// Partials are each period's derivatives of something in a spline's [Values]. Nil is zero.
type Partials struct{ Now, Next, Mean []float64 }

// Step is one solved equation.
type Step struct {
	Coef []float64
	Values
	Errors []float64

	inverse dense.Matrix // of the moments' Jacobian, with the penalty
	parents []link
}

// link is the derivative of a step's moments in an earlier step's coefficients.
type link struct {
	parent *Step
	slope  dense.Matrix
}

// Column returns room for a value in each period.
func (s *Sample) Column() []float64 { return make([]float64, s.Periods) }

// Constant returns the coefficients of a flat function.
func (s *Sample) Constant(value float64) []float64 { return slices.Repeat([]float64{value}, s.g.Rows) }

func (s *Sample) values(rows, coef []float64) Values {
	s.block.Evaluate(rows, coef)
	return Values{Now: rows[:s.Periods], Next: rows[1:], Mean: floats.Sum(coef) / float64(len(coef))}
}

// Project is Σ φ(xₜ)·vₜ, as the splines sum to one.
func (s *Sample) Project(v []float64) []float64 {
	clear(s.sums.Data)
	s.block.AddSquares(s.sums.Data, v, 0)
	return s.sums.RowSums()
}

// slope sets dst to the derivative of Σ φe in a spline's coefficients.
func (s *Sample) slope(dst dense.Matrix, d Partials) dense.Matrix {
	clear(dst.Data)
	if d.Mean != nil {
		for i, v := range s.Project(d.Mean) {
			simd.Fill(dst.Row(i), v/float64(dst.Cols))
		}
	}
	if d.Now != nil {
		s.block.AddSquares(dst.Data, d.Now, 0)
	}
	if d.Next != nil {
		s.block.AddSteps(dst.Data, d.Next)
	}
	return dst
}

// Choose returns the place in Grid that REML prefers for a regression of this response.
func (s *Sample) Choose(response []float64) int {
	if s.logDet == nil {
		s.logDet = s.solver.Prepare(s.framedG, s.Grid)
	}
	centred := sample.Centred(response)
	if best := penalized.Lowest(s.solver.REML(s.logDet, s.Project(centred), floats.Dot(centred, centred), s.Periods)); best >= 0 {
		return best
	}
	return len(s.Grid) - 1
}

// EDF is the trace of the smoother at a penalty.
func (s *Sample) EDF(lambda float64) float64 {
	s.logDet = nil
	return s.solver.EDF(s.framedG, lambda)
}
