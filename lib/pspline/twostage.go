package pspline

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/lapack64"

	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/lanes"
)

// firstStageRidge, times the rows to a spline, stands in for the inverse of a
// singular G. A pseudo-inverse would move fitted values with its cut-off.
const firstStageRidge = 1e-10

// twoStage is the paper's estimator, equation (3), with λ chosen by GCV.
func (e *estimator) twoStage(lambdas []float64) (solution, error) {
	size := e.g.Rows
	if e.pencil == nil {
		e.pencil = newPencil(size)
	}
	p := e.pencil
	fit := solution{lambdas: lambdas, firstStage: square(size)}

	// With U'U = G and W = U⁻ᵀ(G - C), the second stage has S = Ψ̂'Ψ̂ = W'W.
	copy(p.root.Data, e.g.Data)
	for i := range size {
		p.root.Row(i)[i] += firstStageRidge * float64(len(e.discount)) / float64(size)
	}
	root, ok := lapack64.Potrf(symmetric(p.root))
	if !ok {
		return fit, errSingular()
	}
	w, b := fit.firstStage, rowSums(e.c)
	floats.SubTo(w.Data, e.g.Data, e.c.Data)
	blas64.Trsm(blas.Left, blas.Trans, 1, root, general(w))
	multiplyMatrices(p.product, w.T(), w)
	e.frame.transform(e.framedM, p.product, e.scratch)

	cross := make([]float64, size) // Ψ̂'y
	copy(e.scratch, b)
	blas64.Trsv(blas.Trans, root, vector(e.scratch))
	multiply(cross, blas.Trans, w, e.scratch)
	blas64.Trsm(blas.Left, blas.NoTrans, 1, root, general(w))

	if !p.decompose(e.framedM, e.framedP, len(e.frame.null)) {
		return fit, errSingular()
	}
	fit.criterion = e.gcv(lambdas, b, cross)
	if fit.chosen = lowest(fit.criterion); fit.chosen < 0 {
		return fit, errSingular()
	}
	fit.edf = p.edf(lambdas[fit.chosen])
	return fit, e.solve(&fit, cross)
}

// gcv is RSS/(T - edf)² at each penalty, given b = Φ'y and cross = Ψ̂'y. In the
// pencil's coordinates t, RSS = y'y - 2 t'linear + t'(quadratic)t.
func (e *estimator) gcv(lambdas, b, cross []float64) []float64 {
	p, size := e.pencil, len(b)
	rotate := func(v []float64) []float64 {
		rotated := make([]float64, size)
		e.frame.project(e.scratch, v)
		multiply(rotated, blas.Trans, p.vectors, e.scratch)
		return rotated
	}
	z := rotate(cross)
	linear, quadratic := z, func(dst, t []float64) { lanes.Product(dst, p.shares, t) }
	if e.opts.Method == Structural {
		linear = rotate(floats.SubTo(make([]float64, size), b, rowSums(e.n))) // Ψ'y
		squares := e.rotatedRegressorSquares()
		quadratic = func(dst, t []float64) { multiply(dst, blas.Trans, squares, t) }
	}
	total, t := floats.Sum(e.n.Data), make([]float64, size)
	criterion := make([]float64, len(lambdas))
	for k, lambda := range lambdas {
		for i := range t {
			t[i] = z[i] / p.diagonal(i, lambda)
		}
		quadratic(e.scratch, t)
		rss := max(total-2*floats.Dot(t, linear)+floats.Dot(t, e.scratch), 0)
		criterion[k] = rss / math.Pow(float64(len(e.discount))-p.edf(lambda), 2)
	}
	return criterion
}

// rotatedRegressorSquares is Ψ'Ψ = G - C - C' + N in the pencil's coordinates.
func (e *estimator) rotatedRegressorSquares() dense.Matrix {
	p := e.pencil
	for i := range e.g.Rows {
		for j, g := range e.g.Row(i) {
			p.product.Row(i)[j] = g - e.c.Row(i)[j] - e.c.Row(j)[i] + e.n.Row(i)[j]
		}
	}
	e.frame.transform(p.root, p.product, e.scratch)
	multiplyMatrices(p.product, p.root, p.vectors)
	multiplyMatrices(p.root, p.vectors.T(), p.product)
	return p.root
}

// pencil diagonalizes S and P together, so that one decomposition serves every
// penalty: V'SV = diag(shares) and V'(S + cP)V = I. Unlike the S^(-1/2) of the
// paper's Proposition 1, it allows a singular S.
type pencil struct {
	vectors dense.Matrix
	shares  []float64
	balance float64 // c

	root, product dense.Matrix // scratch
	work          []float64
}

func newPencil(size int) *pencil {
	return &pencil{
		vectors: square(size), shares: make([]float64, size),
		root: square(size), product: square(size), work: make([]float64, 66*size),
	}
}

// decompose takes S and P in a frame whose last nullity coordinates P leaves free.
func (p *pencil) decompose(s, penalty dense.Matrix, nullity int) (ok bool) {
	p.balance = s.Trace() / penalty.Trace()
	floats.AddScaledTo(p.root.Data, s.Data, p.balance, penalty.Data)
	root, ok := lapack64.Potrf(symmetric(p.root))
	if !ok {
		return false
	}
	copy(p.vectors.Data, s.Data)
	blas64.Trsm(blas.Left, blas.Trans, 1, root, general(p.vectors))
	blas64.Trsm(blas.Right, blas.NoTrans, 1, root, general(p.vectors))
	if !lapack64.Syev(lapack.EVCompute, symmetric(p.vectors), p.shares, p.work, len(p.work)) {
		return false
	}
	blas64.Trsm(blas.Left, blas.NoTrans, 1, root, general(p.vectors))
	for i, share := range p.shares {
		p.shares[i] = min(max(share, 0), 1)
	}
	lanes.Fill(p.shares[len(p.shares)-nullity:], 1)
	return true
}

// diagonal is entry i of V'(S + λP)V.
func (p *pencil) diagonal(i int, lambda float64) float64 {
	return p.shares[i] + lambda*(1-p.shares[i])/p.balance
}

func (p *pencil) edf(lambda float64) float64 {
	sum := 0.0
	for i, share := range p.shares {
		sum += share / p.diagonal(i, lambda)
	}
	return sum
}
