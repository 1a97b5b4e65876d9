package lowrank

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
)

// path is a [Ridge] that gives only evidence and means, at a fraction of the cost. It
// rotates the design X′ = QBP′ only as far as a bidiagonal B, so that each penalty
// leaves a tridiagonal system B′B + λI.
type path struct {
	reflectors      dense.Matrix // with tau, these are P as LAPACK keeps it
	tau             []float64
	diagonal, upper []float64 // of B
	target          []float64 // P′X times the data
	sumSquares      float64
}

// newPath takes a design with a row for each basis function, and no fewer columns.
func newPath(design dense.Matrix, data []float64) path {
	n := design.Rows
	p := path{
		reflectors: design.T(), tau: make([]float64, n), diagonal: make([]float64, n), upper: make([]float64, n),
		target: design.Apply(data), sumSquares: floats.Dot(data, data),
	}
	if n > 0 {
		gonum.Implementation{}.Dgebd2(design.Cols, n, p.reflectors.Data, n, p.diagonal, p.upper, make([]float64, n), p.tau, make([]float64, design.Cols))
	}
	p.rotate(blas.Trans, p.target)
	return p
}

// rotate replaces v by Pv or P′v.
func (p path) rotate(trans blas.Transpose, v []float64) {
	if n := len(v); n > 0 {
		gonum.Implementation{}.Dormbr(lapack.ApplyP, blas.Left, trans, n, 1, p.reflectors.Rows, p.reflectors.Data, n, p.tau, v, 1, make([]float64, 1), 1)
	}
}

// eliminate factors B′B + λI = LDL′, and sets pivots to D and reduced to L⁻¹·target. The
// pivots are sums of positive terms, so no penalty is too small.
func (p path) eliminate(lambda float64, pivots, reduced []float64) {
	excess, carried := lambda, 0.0
	for i, d := range p.diagonal {
		pivots[i], reduced[i] = d*d+excess, p.target[i]-carried
		share := p.upper[i] / pivots[i]
		excess, carried = lambda+share*p.upper[i]*excess, share*d*reduced[i]
	}
}

// candidates is [Ridge.Candidates].
func (p path) candidates(penalties []float64, noise float64) []Candidate {
	pivots, reduced := make([]float64, len(p.target)), make([]float64, len(p.target))
	return score(penalties, noise, func(lambda float64) (logDet, misfit float64) {
		p.eliminate(lambda, pivots, reduced)
		misfit = p.sumSquares
		for i, pivot := range pivots {
			logDet += math.Log(pivot / lambda)
			misfit -= reduced[i] * reduced[i] / pivot
		}
		return logDet, max(misfit, 0)
	})
}

// coef is the weighed candidates' share of the mean, as coefficients on the basis.
func (p path) coef(candidates []Candidate) []float64 {
	n := len(p.target)
	coef, pivots, reduced := make([]float64, n), make([]float64, n), make([]float64, n)
	for _, c := range candidates {
		if c.negligible() {
			continue
		}
		p.eliminate(c.Lambda, pivots, reduced)
		var x float64
		for i := n - 1; i >= 0; i-- {
			x = (reduced[i] - p.diagonal[i]*p.upper[i]*x) / pivots[i]
			coef[i] += c.Weight * x
		}
	}
	p.rotate(blas.NoTrans, coef)
	return coef
}
