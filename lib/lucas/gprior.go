package lucas

import (
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/lowrank"
)

// gPrior sets the posterior under the prior covariance (σ²/g)(K̂*K̂)^s of eq. 20,
// and returns how far its mean lies from the prior's at each state. K̂* cancels
// from the projected equation, which leaves a ridge regression with penalty α.
func (r *Result) gPrior(k kernelEstimate, a adjoint, opts Options, priorMean, _ []float64) ([]float64, error) {
	periods, backward := k.periods, a.backward
	squares, vectors, root := a.spectrum()
	vectors = vectors.Top(dense.Leading(squares, 1e-14))
	toPrior := dense.Mul(vectors.ScaleRows(dense.Powers(squares, (opts.Order-1)/2)), root)

	values := backward.CombineRows(toPrior)
	defer values.Release()
	expected := dense.WeightedDots(values.Columns(1, periods+1), k.m[1:], k.forward.Right)
	design := values.Columns(0, periods).AddWeightedProduct(expected.Scale(-1), k.forward.Left.Columns(0, periods), k.forward.Scale)
	ridge := lowrank.NewRidge(design, k.gap(priorMean))
	ridge.Map = dense.Mul(ridge.Map, toPrior)

	alphas := []float64{opts.Alpha}
	if opts.Alpha == 0 {
		alphas = lowrank.Penalties(4)
	}
	candidates := ridge.Candidates(alphas, r.Noise)
	lowrank.Weigh(candidates)
	r.Warnings = append(r.Warnings, lowrank.EdgeWarnings(candidates)...)
	part := ridge.Part(lowrank.Factor{Basis: backward.Basis}, nil, ridge.Atoms(candidates)...)
	r.State.Mixture.Parts = []lowrank.Part{part}
	r.Order, r.Alpha = opts.Order, opts.Alpha
	if r.Alpha == 0 {
		r.Alpha = r.Noise / r.State.Mixture.TypicalScale()
	}
	return backward.Combine(part.Coef()), nil
}
