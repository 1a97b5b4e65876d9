package npiv

import (
	"cmp"
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/bayes"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/lowrank"
)

// reducedForm is the regression y − Kφ₀ = K(φ − φ₀) + ε of the paper's eq. 4,
// for a prior covariance of unit scale.
type reducedForm struct {
	lowrank.Ridge
	factor   lowrank.Factor
	kernel   lowrank.Kernel
	rows     float64
	expected []float64 // Kφ₀ at the rows, under a normal first stage
}

func (f reducedForm) part(atoms ...lowrank.Atom) lowrank.Part {
	return f.Part(f.factor, &f.kernel, atoms...)
}

// penalties lists the ratios of noise to prior variance to be weighed.
func penalties(noise, variance float64) []float64 {
	if variance > 0 {
		return []float64{noise / variance}
	}
	return lowrank.Penalties(4)
}

// regularized returns the posterior for weighed candidates. The 1/√n in the
// paper's operators cancels, so α adds nα to the noise variance.
func (f reducedForm) regularized(candidates []lowrank.Candidate, alpha, noise float64) lowrank.Part {
	for i := range candidates {
		candidates[i].Lambda *= 1 + f.rows*alpha/noise
	}
	return f.part(f.Atoms(candidates)...)
}

// givenNoise is the posterior for a known σ², and its warnings.
func (f reducedForm) givenNoise(noise float64, opts Options) (lowrank.Part, []string) {
	candidates := f.Candidates(penalties(noise, opts.Prior.Variance), noise)
	lowrank.Weigh(candidates)
	return f.regularized(candidates, opts.Alpha, noise), lowrank.EdgeWarnings(candidates)
}

// conjugate sets the Student posterior of section 3.1. The posterior of σ² holds
// no α. Where the prior scale is averaged over, it is that of the likeliest one.
func (r *Result) conjugate(f reducedForm, opts Options) {
	df := opts.NoisePrior.DF + f.rows
	var candidates []lowrank.Candidate
	best := math.Inf(-1)
	for _, lambda := range penalties(1, opts.Prior.Variance) {
		logDet, misfit := f.Evidence(lambda)
		noise := bayes.InverseGamma{DF: df, SumSquares: opts.NoisePrior.SumSquares + max(misfit, 1e-14*f.SumSquares)}
		c := lowrank.Candidate{Lambda: lambda, Scale: noise.Mean() / lambda, LogLikelihood: -(logDet + df*math.Log(noise.SumSquares)) / 2}
		if candidates = append(candidates, c); c.LogLikelihood > best {
			best, r.NoisePosterior, r.Noise = c.LogLikelihood, noise, noise.Mean()
		}
	}
	lowrank.Weigh(candidates)
	r.Warnings = append(r.Warnings, lowrank.EdgeWarnings(candidates)...)
	r.State.Mixture = lowrank.Mixture{Parts: []lowrank.Part{f.regularized(candidates, opts.Alpha, 1)}, DF: df}
}

// fitKnown runs Conjugate or Independent, and returns φ − φ₀ at the rows.
func (r *Result) fitKnown(ctx context.Context, s *dataset, opts Options) ([]float64, error) {
	law, err := opts.FirstStage.resolve(s)
	if err != nil {
		return nil, err
	}
	r.Warnings = append(r.Warnings, law.warnings(s)...)
	f, err := law.reducedForm(s, opts)
	if err != nil {
		return nil, err
	}
	defer f.factor.Release()
	if opts.Method == Conjugate {
		r.conjugate(f, opts)
	} else if err := r.independent(ctx, s, f, opts); err != nil {
		return nil, err
	}
	return r.State.Mixture.Parts[0].MeanOver(s.z), nil
}

// fitKernel takes K as the Nadaraya-Watson smoother on W (section 4.2), and
// returns φ − φ₀ at the rows.
func (r *Result) fitKernel(s *dataset, opts Options, priorMean []float64) []float64 {
	if len(opts.Bandwidth) > 1 {
		opts.Bandwidth = pick(opts.Bandwidth, s.kept)
	}
	r.Bandwidth = lowrank.Lengths(opts.Bandwidth, lowrank.Thumb(s.w, 1))
	weights := lowrank.Factorize(lowrank.SmoothingKernel(r.Bandwidth), s.w, opts.MaxRank)
	defer weights.Release()
	smoother := weights.Smoother(0, len(s.y))
	r.Warnings = append(r.Warnings, s.smootherWarnings(smoother)...)

	f := reducedForm{kernel: lowrank.Prior(opts.Prior).Kernel(s.z), rows: float64(len(s.y))}
	f.factor = lowrank.ForData(f.kernel, s.z, opts.MaxRank, smoother.Right)
	defer f.factor.Release()
	design := smoother.CombineRows(dense.Dots(f.factor.Values, smoother.Right))
	defer design.Release()
	f.Ridge = lowrank.NewRidge(design, floats.SubTo(make([]float64, len(s.y)), s.y, smoother.Smooth(priorMean)))

	r.Noise = cmp.Or(opts.Noise, s.reducedFormNoise())
	part, warnings := f.givenNoise(r.Noise, opts)
	part.Rank, part.LeftOut = max(part.Rank, weights.Values.Rows), max(part.LeftOut, weights.LeftOut)
	r.State.Mixture.Parts, r.Warnings = []lowrank.Part{part}, append(r.Warnings, warnings...)
	return f.factor.Values.Combine(part.Coef())
}
