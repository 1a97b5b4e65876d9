package pspline

import (
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"

	"github.com/pricingkernel/pricingkernel/lib/internal/bspline"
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

// twoStage solves equation (3), with the penalty chosen by GCV.
func (e *estimator) twoStage(paths []path) (solution, error) {
	if e.pencil == nil {
		e.pencil = newPencil(e.g.Rows)
	}
	firstStage, second, ok := e.firstStage()
	if !ok {
		return solution{}, errSingular()
	}
	e.Frame.Transform(e.framedM, second.squares, e.Scratch)
	if len(paths[0].lambdas) == 1 {
		fit := solution{path: paths[0], firstStage: firstStage}
		e.Tilt(fit.ratio)
		err := e.fixedPenalty(&fit, second)
		return fit, err
	}
	var fit solution
	for _, p := range paths {
		e.Tilt(p.ratio)
		if !e.pencil.decompose(e.framedM, e.FramedP, len(e.Frame.Null)) {
			continue
		}
		criterion := e.gcvOverGrid(p.lambdas, second)
		if k := penalized.Lowest(criterion); k >= 0 && (fit.criterion == nil || criterion[k] < fit.criterion[fit.chosen]) {
			fit = solution{path: p, criterion: criterion, chosen: k, edf: e.pencil.shrink(e.Scratch, p.lambdas[k]), firstStage: firstStage}
		}
	}
	if fit.criterion == nil {
		return fit, errSingular()
	}
	e.Tilt(fit.ratio)
	err := e.solve(&fit, second.cross)
	return fit, err
}

// instrumentMoments returns Z'Z, Z'Ψ and Z'y for the instruments Z. Where those are
// Φ, the first two live in buffers that the pilot has done with.
func (e *estimator) instrumentMoments() (squares, cross dense.Matrix, response []float64) {
	if !e.ownInstruments() {
		copy(e.Spare.Data, e.g.Data)
		floats.SubTo(e.framedC.Data, e.g.Data, e.c.Data)
		return e.Spare, e.framedC, e.c.RowSums()
	}
	ones := slices.Repeat([]float64{1}, len(e.discount))
	sum := func(right bspline.Tensor, weights []float64, shift int) dense.Matrix {
		return dense.View(e.instruments.Size(), right.Size(), bspline.Cross(e.instruments, right, e.states, weights, shift))
	}
	steps := sum(e.basis, e.discount, 1)
	return sum(e.instruments, ones, 0), sum(e.basis, ones, 0).AddScaled(-1, steps), steps.RowSums()
}

// firstStage regresses Ψ on the instruments Z. With U'U = Z'Z and W = U⁻ᵀZ'Ψ, the
// coefficients are U⁻¹W and S = W'W.
func (e *estimator) firstStage() (coefficients dense.Matrix, second secondStage, ok bool) {
	squares, w, response := e.instrumentMoments()
	for i := range squares.Rows {
		squares.Row(i)[i] += firstStageRidge * float64(len(e.discount)) / float64(squares.Rows)
	}
	root, ok := lapack64.Potrf(squares.Symmetric())
	if !ok {
		return coefficients, second, false
	}
	blas64.Trsm(blas.Left, blas.Trans, 1, root, w.General())
	second = secondStage{squares: e.framedG, total: floats.Sum(e.n.Data)}
	dense.MulTo(second.squares, e.pencil.transposed(w), w)

	blas64.Trsv(blas.Trans, root, dense.Vector(response))
	second.cross = w.Combine(response)
	blas64.Trsm(blas.Left, blas.NoTrans, 1, root, w.General())

	second.linear, second.quadratic = second.cross, second.squares
	if e.opts.Method == Structural {
		// Ψ'y = b - N1, and Ψ'Ψ = G - C - C' + N takes the place of N.
		b := e.c.RowSums()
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
