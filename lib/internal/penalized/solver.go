// Package penalized solves penalized spline equations (M + λP)a = b, and chooses λ
// by restricted maximum likelihood.
package penalized

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pricingkernel/pricingkernel/lib/internal/bspline"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/simd"
)

// Solver holds the penalty and the buffers for one shape of basis.
type Solver struct {
	Frame            Frame
	Penalty, FramedP dense.Matrix
	Sweep            *Sweep
	System           System
	Spare            dense.Matrix
	Scratch          []float64
	// Bandwidth is how far from the diagonal G + λP has entries.
	Bandwidth int

	basis bspline.Tensor // for its shape alone
	order int
	ratio float64
}

// NewSolver penalizes differences of the given order.
func NewSolver(basis bspline.Tensor, order int) *Solver {
	size, f, offsets := basis.Size(), newFrame(basis, order), basis.Offsets()
	penalty := dense.View(size, size, basis.Penalty(order))
	bandwidth := max(offsets[len(offsets)-1], order*size/basis[len(basis)-1].Size())
	return &Solver{
		Frame: f, Penalty: penalty, FramedP: f.penalty(penalty), Bandwidth: bandwidth,
		Sweep:  newSweep(size, bandwidth, len(f.Null)),
		System: System{frame: f, lu: dense.Square(size), pivots: make([]int, size)},
		Spare:  dense.Square(size), Scratch: make([]float64, size),
		basis: basis, order: order, ratio: 1,
	}
}

// Tilt makes the penalty along a second variable ratio times that along the first.
// What it leaves free, and so the frame, does not change.
func (s *Solver) Tilt(ratio float64) {
	if ratio != s.ratio {
		s.ratio, s.Penalty.Data = ratio, s.basis.TiltedPenalty(s.order, ratio)
		s.FramedP = s.Frame.penalty(s.Penalty)
	}
}

// PenaltyLogDet is the log determinant of P where it is not zero. [Solver.REML] less
// this can be compared between tilts.
func (s *Solver) PenaltyLogDet() float64 {
	var cholesky mat.Cholesky
	if !cholesky.Factorize(mat.NewSymDense(s.FramedP.Rows, s.FramedP.Data).SliceSym(0, len(s.Frame.Kept))) {
		return math.NaN()
	}
	return cholesky.LogDet()
}

// gridSteps are 10^(k/10) for k from -50 to 70.
var gridSteps = func() (steps [121]float64) {
	for i := range steps {
		steps[i] = math.Pow(10, float64(i-50)/10)
	}
	return steps
}()

// Grid lists the penalties to choose from, in ascending order, given the rows to a
// cell of the basis.
func Grid(density float64) []float64 {
	return floats.ScaleTo(make([]float64, len(gridSteps)), density, gridSteps[:])
}

// Prepare factors G + λP at each penalty, and returns the part of REML that does
// not depend on the response.
func (s *Solver) Prepare(framedG dense.Matrix, lambdas []float64) (logDet []float64) {
	logDet = s.Sweep.Factor(framedG, s.FramedP, lambdas)
	for i, lambda := range lambdas {
		logDet[i] -= float64(len(s.Frame.Kept)) * math.Log(lambda)
	}
	return logDet
}

// REML is minus twice the restricted log likelihood at each prepared penalty, up to
// a constant, for a response r with cross = Σφr and total = Σr².
func (s *Solver) REML(logDet, cross []float64, total float64, rows int) []float64 {
	framed, criterion := make([]float64, len(cross)), make([]float64, len(logDet))
	s.Frame.Project(framed, cross)
	simd.Fill(criterion, total)
	s.Sweep.subtractForm(criterion, framed)
	freedom := float64(rows - len(s.Frame.Null))
	for i, squares := range criterion {
		criterion[i] = freedom*math.Log(max(squares, 1e-14*total, math.SmallestNonzeroFloat64)) + logDet[i]
	}
	return criterion
}

// EDF is the trace of (G + λP)⁻¹G. It undoes [Solver.Prepare].
func (s *Solver) EDF(framedG dense.Matrix, lambda float64) float64 {
	s.Sweep.Factor(framedG, s.FramedP, []float64{lambda})
	return s.Sweep.Pick(0).EDF(framedG, s.Spare)
}

// Identified reports that the data pin down what the penalty leaves free.
func (s *Solver) Identified(framedG dense.Matrix) bool {
	var cholesky mat.Cholesky
	free := mat.NewSymDense(framedG.Rows, framedG.Data).SliceSym(len(s.Frame.Kept), framedG.Rows)
	return cholesky.Factorize(free) && cholesky.Cond() < 1e11
}

// Lowest returns the index of the first minimum, passing over NaN, or -1.
func Lowest(values []float64) int {
	best := -1
	for i, v := range values {
		if check.IsFinite(v) && (best < 0 || v < values[best]) {
			best = i
		}
	}
	return best
}
