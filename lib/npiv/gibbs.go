package npiv

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/lowrank"
	"github.com/pricingkernel/pricingkernel/lib/internal/stream"
	"github.com/pricingkernel/pricingkernel/lib/progress"
)

// sampler is the Gibbs sampler of section 3.3. In the ridge's rotated basis the
// coefficients of φ are independent given σ², so a step costs one pass over them.
type sampler struct {
	reducedForm
	variance float64 // of the prior
	opts     Options
}

// independent runs the chains, and sets the posterior of φ as the average of its
// conditional posteriors over σ².
func (r *Result) independent(ctx context.Context, s *dataset, f reducedForm, opts Options) error {
	noise := s.reducedFormNoise()
	candidates := f.Candidates(penalties(noise, opts.Prior.Variance), noise)
	lowrank.Weigh(candidates)
	r.Warnings = append(r.Warnings, lowrank.EdgeWarnings(candidates)...)
	best := slices.MaxFunc(candidates, func(a, b lowrank.Candidate) int { return cmp.Compare(a.Weight, b.Weight) })
	g := sampler{reducedForm: f, variance: best.Scale, opts: opts}

	var err error
	if r.Gibbs, err = g.run(ctx, lowrank.Probes(s.z), noise); err != nil {
		return err
	}
	if !check.IsFinite(r.Gibbs.Noise.Reduction + r.Gibbs.Largest + r.Gibbs.EigenvalueRatio) {
		return lowrank.Overflow()
	}
	r.Warnings = append(r.Warnings, r.Gibbs.warnings()...)

	variances, weights := binned(r.Gibbs.Kept())
	if opts.Alpha == 0 {
		variances, weights = g.exactLimit(stat.Mean(variances, weights))
	}
	atoms := make([]lowrank.Atom, len(variances))
	for i, variance := range variances {
		atoms[i] = f.Atom(g.penalty(variance), g.variance)
		atoms[i].Weight = weights[i]
	}
	r.State.Mixture.Parts, r.Noise = []lowrank.Part{f.part(atoms...)}, stat.Mean(variances, weights)
	if opts.Alpha > 0 && r.Noise > 1.5*noise {
		r.Warnings = append(r.Warnings, fmt.Sprintf("The posterior mean of σ² is %.3g, though the reduced form has variance %.3g. A positive Alpha widens the draws of φ, and the sampler counts that as noise.", r.Noise, noise))
	}
	return nil
}

func (g sampler) penalty(noise float64) float64 { return (noise + g.rows*g.opts.Alpha) / g.variance }

// run starts each chain from an inverse gamma with few degrees of freedom and
// the given mean, and monitors φ at the points.
func (g sampler) run(ctx context.Context, points dense.Matrix, noise float64) (*Gibbs, error) {
	const startDF = 3
	gibbs := &Gibbs{}
	functions := dense.New(points.Cols, len(g.Eigen))
	for j := range points.Cols {
		gibbs.Points = append(gibbs.Points, points.Column(j))
		copy(functions.Row(j), g.Map.Apply(g.factor.Basis.At(points.Column(j))))
	}
	var noises, curves []dense.Matrix
	for chain := range g.opts.Chains {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		rng := stream.New(g.opts.Seed, chain)
		path, coefs := g.chain(rng, noise*(startDF-2)/distuv.ChiSquared{K: startDF, Src: rng}.Rand())
		gibbs.Chains = append(gibbs.Chains, path)
		noises, curves = append(noises, dense.FromRows(path[1+g.opts.Draws:])), append(curves, dense.Dots(functions, coefs))
		progress.Report(ctx, chain+1, g.opts.Chains)
	}
	scalar, _ := diagnose(noises)
	gibbs.Noise = scalar[0]
	gibbs.Curve, gibbs.EigenvalueRatio = diagnose(curves)
	for _, c := range gibbs.Curve {
		gibbs.Largest = max(gibbs.Largest, c.Reduction)
	}
	return gibbs, nil
}

// chain returns σ² from the start on, and the coefficients of the kept draws.
func (g sampler) chain(rng *rand.Rand, start float64) (path []float64, coefs dense.Matrix) {
	draws := g.opts.Draws
	path, coefs = []float64{start}, dense.New(draws, len(g.Eigen))
	chiSquared := distuv.ChiSquared{K: g.opts.NoisePrior.DF + g.rows, Src: rng}
	for step := range 2 * draws {
		lambda, coef, misfit := g.penalty(path[step]), coefs.Row(step%draws), g.SumSquares
		for j, e := range g.Eigen {
			coef[j] = g.Target[j]/(e+lambda) + math.Sqrt(g.variance*lambda/(e+lambda))*rng.NormFloat64()
			misfit += coef[j] * (e*coef[j] - 2*g.Target[j])
		}
		path = append(path, (g.opts.NoisePrior.SumSquares+max(misfit, 1e-14*g.SumSquares))/chiSquared.Rand())
	}
	return path, coefs
}

// binned stands for many draws by the means of up to 200 groups of neighbours.
func binned(draws []float64) (means, weights []float64) {
	slices.Sort(draws)
	for group := range slices.Chunk(draws, 1+len(draws)/200) {
		means, weights = append(means, stat.Mean(group, nil)), append(weights, float64(len(group))/float64(len(draws)))
	}
	return means, weights
}

// exactLimit is what the chains converge to at α = 0, where σ² has a posterior
// in closed form. It is the trapezoid rule in log σ², which is exact to rounding
// for so smooth a density when the step is half its standard deviation.
func (g sampler) exactLimit(centre float64) (variances, weights []float64) {
	df := g.opts.NoisePrior.DF + g.rows
	var logDensity []float64
	for step := -40; step <= 40; step++ {
		variance := centre * math.Exp(float64(step)/2*math.Sqrt(2/df))
		logDet, misfit := g.Evidence(g.penalty(variance))
		variances = append(variances, variance)
		logDensity = append(logDensity, -(logDet+(misfit+g.opts.NoisePrior.SumSquares)/variance+df*math.Log(variance/centre))/2)
	}
	total, all := floats.LogSumExp(logDensity), variances
	variances = nil
	for i, v := range logDensity {
		if weight := math.Exp(v - total); !(weight < 1e-15) {
			variances, weights = append(variances, all[i]), append(weights, weight)
		}
	}
	return variances, weights
}
