package lucas

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/bayes"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/lowrank"
)

// projection is the paper's eq. 12, K̂*r̂ = Ĥp + U, less its value at the prior
// mean. It is written in an orthonormal basis of the range of K̂*, and divided by
// √T so that inner products are sample averages.
type projection struct {
	basis    dense.Matrix // at the last T states; formed only for Hilbert
	operator dense.Matrix // Ĥ, on a function's values at all the states; borrowed
	noise    dense.Matrix // Var U / σ²
	data     []float64
}

func (k kernelEstimate) project(a adjoint, priorMean []float64, withBasis bool) (p projection) {
	periods := k.periods
	var coordinates dense.Matrix
	if withBasis {
		left := a.backward.Values().Columns(1, periods+1)
		p.basis = dense.Orthonormalize(left)
		coordinates = dense.Dots(p.basis, left)
	} else {
		coordinates = dense.Root(a.backwardGram)
	}
	// K̂* is now inner·sources·diag(today).
	inner := dense.Mul(coordinates, a.inner).Scale(1 / math.Sqrt(float64(periods)))
	sources, today := k.forward.Right, k.u[:periods]
	p.noise, p.data = dense.Sandwich(inner, a.sourceGram), inner.Apply(sources.ApplyWeighted(today, k.gap(priorMean)))

	// Ĥ = K̂* − K̂*K̂, and K̂ reads a function one period later.
	p.operator = dense.BorrowZeros(inner.Rows, periods+1)
	p.operator.Columns(0, periods).AddWeightedProduct(inner, sources, today)
	p.operator.Columns(1, periods+1).AddWeightedProduct(dense.Mul(inner, k.forward.Dots(sources, today, 0)).Scale(-1), sources, k.m[1:])
	return p
}

// hilbertScale returns S with S′S = Ω^s on the basis. Since
// (αΩ^−s + C)⁻¹ = S′(αI + SCS′)⁻¹S, Ω is never inverted.
func (p projection) hilbertScale(multiply func(dense.Matrix) dense.Matrix, variance float64, order int) dense.Matrix {
	rows := p.basis
	for range order {
		rows = multiply(rows).Scale(variance / float64(rows.Cols))
	}
	return dense.Root(dense.Dots(rows, p.basis))
}

// regularize sets the posterior of eq. 16 or 17, and returns how far its mean
// lies from the prior's at each state.
func (r *Result) regularize(k kernelEstimate, a adjoint, opts Options, priorMean, classical []float64) ([]float64, error) {
	prior, noise := lowrank.Prior(opts.Prior), r.Noise
	if opts.Method == Student {
		noise = 1
	}
	if prior.Variance == 0 {
		distance := floats.Distance(classical, priorMean, 2)
		prior.Variance = max(distance*distance/float64(len(classical)), r.Noise) * noise / r.Noise
	}
	p, kernel := k.project(a, priorMean, opts.Method == Hilbert), prior.Kernel(k.states)
	defer p.operator.Release()
	if len(p.data) == 0 {
		return nil, lowrank.Overflow()
	}
	factor := lowrank.ForData(kernel, k.states, opts.MaxRank, p.operator)
	defer factor.Release()
	design := dense.Dots(p.operator, factor.Values).Scale(math.Sqrt(prior.Variance))
	signal := dense.Gram(design)

	scale := dense.Identity(signal.Rows)
	if opts.Method == Hilbert {
		r.Order = opts.Order
		scale = p.hilbertScale(lowrank.Multiplier(kernel, k.states.Columns(1, k.periods+1), opts.MaxRank), prior.Variance, int(opts.Order))
	}
	values, vectors := dense.Eigen(dense.Sandwich(scale, signal.Clone().AddScaled(noise, p.noise)))
	vectors = dense.Mul(vectors, scale)
	rotated := vectors.Apply(p.data)

	if r.Alpha = opts.Alpha; r.Alpha == 0 {
		r.chooseAlpha(p, dense.Mul(vectors, signal), values, rotated)
	}
	atom := lowrank.Atom{Weight: 1, Scale: prior.Variance, Keep: make([]float64, len(values))}
	if opts.Method == Student {
		if err := r.learnNoise(opts, values, rotated); err != nil {
			return nil, err
		}
		atom.Scale *= r.Noise
	}
	// Eigenvalues this far below the first are rounding error, and so would be
	// what a smaller α added.
	floats.AddConst(max(r.Alpha, 1e-14*values[0]), values)
	shrink := dense.Powers(values, -0.5)
	atom.Coef = floats.ScaleTo(rotated, math.Sqrt(prior.Variance), floats.MulTo(rotated, rotated, shrink))
	part := lowrank.Ridge{Map: dense.Mul(vectors.ScaleRows(shrink), design)}.Part(factor, &kernel, atom)
	r.State.Mixture.Parts = []lowrank.Part{part}
	r.PriorVariance, r.PriorLength = atom.Scale, prior.Lengths(k.states)
	return factor.Values.Combine(part.Coef()), nil
}

// chooseAlpha is the discrepancy rule: the largest α on a grid at which the
// squared residual of the projected equation is within the trace of Var U.
func (r *Result) chooseAlpha(p projection, explained dense.Matrix, values, rotated []float64) {
	weights := make([]float64, len(values))
	var residual float64
	for step := range 49 {
		r.Alpha = values[0] * math.Pow(10, -float64(step)/4)
		for j, e := range values {
			weights[j] = rotated[j] / (e + r.Alpha)
		}
		if residual = floats.Distance(p.data, explained.Combine(weights), 2); residual*residual <= r.Noise*p.noise.Trace() {
			return
		}
	}
	if residual*residual <= 4*r.Noise*p.noise.Trace() { // which chance alone often brings
		return
	}
	r.Warnings = append(r.Warnings, fmt.Sprintf("α = %.2g is the smallest on its grid, and the projected equation is still not met to within its noise.", r.Alpha))
}

// learnNoise is the posterior of σ² from the leading directions (section 6).
func (r *Result) learnNoise(opts Options, values, rotated []float64) error {
	if usable := dense.Leading(values, 1e-14); opts.Eigenvalues > usable {
		return check.BadInput("Eigenvalues is %d but only %d are above rounding error; lower it, or use a narrower Bandwidth", opts.Eigenvalues, usable)
	}
	posterior := bayes.InverseGamma{DF: opts.NoisePrior.DF + float64(opts.Eigenvalues), SumSquares: opts.NoisePrior.SumSquares}
	if posterior.DF <= 2 {
		return check.BadInput("NoisePrior.DF plus Eigenvalues is %v; it must exceed 2 for the posterior to have a variance", posterior.DF)
	}
	for j, e := range values[:opts.Eigenvalues] {
		posterior.SumSquares += rotated[j] * rotated[j] / e
	}
	if posterior.Mean() > 10*r.Noise {
		r.Warnings = append(r.Warnings, fmt.Sprintf("The posterior mean of σ² is %.3g, though the Euler errors have variance %.3g. It has absorbed the error in the prior mean.", posterior.Mean(), r.Noise))
	}
	r.NoisePosterior, r.Noise, r.State.Mixture.DF = posterior, posterior.Mean(), posterior.DF
	return nil
}
