package pspline

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"

	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/penalized"
	"github.com/pricingkernel/pricingkernel/lib/internal/simd"
)

// firstStageRidge, times the rows to a spline, stands in for the inverse of a
// singular G. A pseudo-inverse would move fitted values with its cut-off.
const firstStageRidge = 1e-10

// secondStage is the regression of y on Ψ̂, and the residual sum of squares
// y'y - 2a'linear + a'(quadratic)a that GCV reads.
type secondStage struct {
	squares dense.Matrix // S = Ψ̂'Ψ̂
	cross   []float64    // Ψ̂'y

	total     float64
	linear    []float64
	quadratic dense.Matrix
}

// twoStage is the paper's estimator, equation (3), with λ chosen by GCV.
func (e *estimator) twoStage(lambdas []float64) (solution, error) {
	if e.pencil == nil {
		e.pencil = newPencil(e.g.Rows)
	}
	firstStage, second, ok := e.firstStage()
	if !ok {
		return solution{}, errSingular()
	}
	fit := solution{lambdas: lambdas, firstStage: firstStage}
	e.Frame.Transform(e.framedM, second.squares, e.Scratch)
	if len(lambdas) == 1 {
		err := e.fixedPenalty(&fit, second)
		return fit, err
	}
	if !e.pencil.decompose(e.framedM, e.FramedP, len(e.Frame.Null)) {
		return fit, errSingular()
	}
	fit.criterion = e.gcvOverGrid(lambdas, second)
	if fit.chosen = penalized.Lowest(fit.criterion); fit.chosen < 0 {
		return fit, errSingular()
	}
	fit.edf = e.pencil.shrink(e.Scratch, lambdas[fit.chosen])
	err := e.solve(&fit, second.cross)
	return fit, err
}

// firstStage regresses Ψ on Φ. With U'U = G and W = U⁻ᵀ(G - C), the coefficients
// are U⁻¹W and S = W'W. The results live in buffers that the pilot has done with.
func (e *estimator) firstStage() (coefficients dense.Matrix, second secondStage, ok bool) {
	size, b := e.g.Rows, e.c.RowSums()
	copy(e.Spare.Data, e.g.Data)
	for i := range size {
		e.Spare.Row(i)[i] += firstStageRidge * float64(len(e.discount)) / float64(size)
	}
	root, ok := lapack64.Potrf(e.Spare.Symmetric())
	if !ok {
		return coefficients, second, false
	}
	w := e.framedC
	floats.SubTo(w.Data, e.g.Data, e.c.Data)
	blas64.Trsm(blas.Left, blas.Trans, 1, root, w.General())
	second = secondStage{squares: e.framedG, total: floats.Sum(e.n.Data)}
	dense.MulTo(second.squares, e.pencil.transposed(w), w)

	copy(e.Scratch, b)
	blas64.Trsv(blas.Trans, root, dense.Vector(e.Scratch))
	second.cross = w.Combine(e.Scratch)
	blas64.Trsm(blas.Left, blas.NoTrans, 1, root, w.General())

	second.linear, second.quadratic = second.cross, second.squares
	if e.opts.Method == Structural {
		// Ψ'y = b - N1, and Ψ'Ψ = G - C - C' + N takes the place of N.
		second.linear, second.quadratic = floats.SubTo(b, b, e.n.RowSums()), e.n
		e.n.AddScaled(1, e.g).AddScaled(-1, e.c).AddScaled(-1, e.pencil.transposed(e.c))
	}
	return w, second, true
}

// fixedPenalty fits at one λ, which needs no eigendecomposition.
func (e *estimator) fixedPenalty(fit *solution, second secondStage) error {
	if err := e.solve(fit, second.cross); err != nil {
		return err
	}
	smoother := e.pencil.product
	copy(smoother.Data, second.squares.Data)
	e.System.SolveColumns(smoother, e.Spare)
	fit.edf = smoother.Trace()
	a := fit.coefficients
	fit.criterion = []float64{e.gcv(second.total-2*floats.Dot(a, second.linear)+floats.Dot(a, second.quadratic.Combine(a)), fit.edf)}
	return nil
}

// gcvOverGrid works in the pencil's coordinates, where the fit at each λ is one
// division for each coefficient, as in the paper's Proposition 1.
func (e *estimator) gcvOverGrid(lambdas []float64, second secondStage) []float64 {
	p := e.pencil
	rotate := func(v []float64) []float64 {
		e.Frame.Project(e.Scratch, v)
		return p.vectors.Combine(e.Scratch)
	}
	cross, linear := rotate(second.cross), rotate(second.linear)
	quadratic := func(dst, t []float64) { simd.Product(dst, p.shares, t) }
	if e.opts.Method == Structural {
		e.Frame.Transform(p.root, second.quadratic, e.Scratch)
		dense.MulTo(e.Spare, p.root, p.vectors)
		dense.MulTo(p.root, p.transposed(p.vectors), e.Spare)
		quadratic = func(dst, t []float64) { p.root.ApplyTo(dst, blas.Trans, t) }
	}
	criterion, t := make([]float64, len(lambdas)), make([]float64, len(cross))
	for k, lambda := range lambdas {
		edf := p.shrink(t, lambda)
		simd.Product(t, t, cross)
		quadratic(e.Scratch, t)
		criterion[k] = e.gcv(second.total-2*floats.Dot(t, linear)+floats.Dot(t, e.Scratch), edf)
	}
	return criterion
}

func (e *estimator) gcv(residualSquares, edf float64) float64 {
	left := float64(len(e.discount)) - edf
	return max(residualSquares, 0) / (left * left)
}
