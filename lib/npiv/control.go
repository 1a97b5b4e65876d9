package npiv

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/bayes"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/lowrank"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
)

// kept is what the default fit keeps of its sample, for the second fit behind a band.
type kept struct {
	Target     []float64    // Y less the prior mean
	Ranks      dense.Matrix // of W
	Noise      float64      // as the user set it
	Covariates dense.Matrix // an orthonormal basis of the centred X
}

// controlFit estimates φ by control functions. It sees sharp features of the curve
// directly in Z, which the instruments blur, and assumes only that the endogeneity is
// smooth. Where that is false, the joined band is merely wider.
func (r *Result) controlFit() (*bayes.Posterior, error) {
	z, n := dense.FromRows(r.State.Data...), len(r.Kept.Target)
	ranks, _ := sample.Ranks(z)
	firstStage := lowrank.Instruments(r.Kept.Ranks, lowrank.AffordableDegree(r.Kept.Ranks.Rows, n, 3), true)
	linear := r.Kept.Covariates
	if linear.Rows > 0 {
		firstStage = dense.Orthonormalize(stacked(firstStage, linear))
	}
	var controls [][]float64
	for _, score := range lowrank.NormalScores(ranks).Slices() {
		fitted := firstStage.Combine(firstStage.Apply(score))
		if v := floats.SubTo(score, score, fitted); stat.Variance(v, nil) > 1e-6 { // or else the regressor is exogenous
			controls = append(controls, v, dense.Squares(v), floats.MulTo(fitted, fitted, v))
		}
	}
	instruments := lowrank.Instruments(ranks, lowrank.AffordableDegree(ranks.Rows, n, lowrank.MaxColumns), false)
	if controls != nil {
		instruments = without(instruments, without(dense.FromRows(controls...), firstStage))
	}
	instruments = without(instruments, linear) // which is orthogonal to the controls
	fit, err := lowrank.Moments{
		Nodes: z, Target: r.Kept.Target, Instruments: instruments, Linear: linear,
		Prior: lowrank.Prior{Shape: lowrank.Matern}, Multiples: []float64{2, 4},
		Noise: r.Kept.Noise, Robust: true, Lags: r.Lags, MaxRank: 50 * ranks.Rows,
	}.Solve(context.Background())
	second := r.Posterior
	second.State.Mixture = fit.Mixture
	return &second, err
}

// without is an orthonormal basis of what is left of the rows, once the orthonormal
// rows of basis are projected out. It overwrites the rows, and without a basis returns them.
func without(rows, basis dense.Matrix) dense.Matrix {
	if basis.Rows == 0 {
		return rows
	}
	return dense.Orthonormalize(rows.AddScaled(-1, dense.Mul(dense.Dots(rows, basis), basis)))
}

func stacked(top, bottom dense.Matrix) dense.Matrix {
	return dense.FromRows(slices.Concat(top.Slices(), bottom.Slices())...)
}
