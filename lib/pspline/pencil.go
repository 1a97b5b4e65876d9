package pspline

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/lapack64"

	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/simd"
)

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
		vectors: dense.Square(size), shares: make([]float64, size),
		root: dense.Square(size), product: dense.Square(size), work: make([]float64, 66*size),
	}
}

// decompose takes S and P in a frame whose last nullity coordinates P leaves free.
func (p *pencil) decompose(s, penalty dense.Matrix, nullity int) (ok bool) {
	p.balance = s.Trace() / penalty.Trace()
	floats.AddScaledTo(p.root.Data, s.Data, p.balance, penalty.Data)
	root, ok := lapack64.Potrf(p.root.Symmetric())
	if !ok {
		return false
	}
	copy(p.vectors.Data, s.Data)
	blas64.Trsm(blas.Left, blas.Trans, 1, root, p.vectors.General())
	blas64.Trsm(blas.Right, blas.NoTrans, 1, root, p.vectors.General())
	if !lapack64.Syev(lapack.EVCompute, p.vectors.Symmetric(), p.shares, p.work, len(p.work)) {
		return false
	}
	blas64.Trsm(blas.Left, blas.NoTrans, 1, root, p.vectors.General())
	for i, share := range p.shares {
		p.shares[i] = min(max(share, 0), 1)
	}
	simd.Fill(p.shares[len(p.shares)-nullity:], 1)
	return true
}

// shrink sets dst to the diagonal of (V'(S + λP)V)⁻¹, and returns the effective
// degrees of freedom.
func (p *pencil) shrink(dst []float64, lambda float64) (edf float64) {
	ratio := lambda / p.balance
	for i, share := range p.shares {
		dst[i] = share + ratio*(1-share)
	}
	simd.InvertPositive(dst)
	return floats.Dot(dst, p.shares)
}

// transposed returns m' in the pencil's scratch, if it fits there.
func (p *pencil) transposed(m dense.Matrix) dense.Matrix {
	if m.Rows != m.Cols {
		return m.T()
	}
	p.product.Dense().Copy(m.Dense().T())
	return p.product
}
