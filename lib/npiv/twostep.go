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
	"github.com/pricingkernel/pricingkernel/lib/internal/dated"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/lowrank"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/internal/stream"
	"github.com/pricingkernel/pricingkernel/lib/progress"
)

// mostEntries bounds the matrices that the result keeps, one for each first stage.
const mostEntries = 30_000_000

// NormalWishart is a law for the mean m and covariance V of (Z, W), regressors
// first:
//
//	V⁻¹ ~ Wishart(Scatter⁻¹, DF),   m | V ~ N(Mean, V/Rows).
//
// As a prior, its zero value is flat. An instrument that repeats an earlier one
// is dropped from the posterior.
type NormalWishart struct {
	Mean    []float64   // the paper's m₀
	Rows    float64     // u₀
	Scatter [][]float64 // Σ₀⁻¹
	DF      float64     // v₀
}

func (p NormalWishart) given() bool {
	return len(p.Mean)+len(p.Scatter) > 0 || p.Rows != 0 || p.DF != 0
}

// update returns the posterior given the chosen columns (eq. 6 and 7).
func (p NormalWishart) update(columns [][]float64, chosen []int) (NormalWishart, error) {
	sorted := dense.FromRows(pick(columns, chosen)...).Pick(sortRows(columns))
	deviations, mean := sample.EachRow(sorted, sample.Centred), sample.Means(sorted.Slices())
	n, scatter := float64(deviations.Cols), dense.Gram(deviations)
	if err := check.First(check.Tuning("FirstStagePrior.Rows", p.Rows), check.Tuning("FirstStagePrior.DF", p.DF)); err != nil {
		return p, err
	}
	if len(p.Scatter) > 0 {
		prior, err := check.Covariance("FirstStagePrior.Scatter", p.Scatter, len(columns))
		if err != nil {
			return p, err
		}
		scatter.AddScaled(1, prior.Pick(chosen).T().Pick(chosen))
	}
	if len(p.Mean) > 0 || p.Rows > 0 {
		if len(p.Mean) != len(columns) || p.Rows == 0 || check.Finite("", p.Mean) != nil {
			return p, check.BadInput("FirstStagePrior.Mean needs %d finite values, for Z and then W, together with Rows above 0", len(columns))
		}
		gap := floats.SubTo(make([]float64, len(mean)), mean, pick(p.Mean, chosen))
		scatter.AddScaled(n*p.Rows/(n+p.Rows), dense.Gram(dense.View(len(gap), 1, gap)))
		floats.AddScaled(mean, -p.Rows/(n+p.Rows), gap)
	}
	return NormalWishart{Mean: mean, Rows: p.Rows + n, Scatter: scatter.Slices(), DF: p.DF + n}, nil
}

// firstStageLaw is the posterior of the regression of Z on W that a
// Normal-Wishart law implies. Drawing the regression directly, and not V, lets a
// regressor be its own instrument.
type firstStageLaw struct {
	// W is held as scores, orthonormal under the scatter matrix.
	scores, slopes, residualRoot dense.Matrix
	mean                         []float64
	rows, df                     float64
}

func (p NormalWishart) regression(s *dataset) firstStageLaw {
	regressors, scatter := s.z.Rows, dense.FromRows(p.Scatter...)
	own := scatter.Below(regressors).Columns(regressors, scatter.Cols)
	unit, w := make([]float64, own.Rows), s.w.Clone()
	for k := range unit {
		unit[k] = 1 / math.Sqrt(own.Row(k)[k])
		floats.AddConst(-p.Mean[regressors+k], w.Row(k))
	}
	values, vectors := dense.Eigen(own.Clone().ScaleRows(unit).ScaleColumns(unit))
	whiten := vectors.Top(dense.Leading(values, 1e-12)).ScaleRows(dense.Powers(values, -0.5)).ScaleColumns(unit)
	slopes := dense.Dots(scatter.Top(regressors).Columns(regressors, scatter.Cols), whiten)
	residual := scatter.Top(regressors).Columns(0, regressors).Clone().AddScaled(-1, dense.Gram(slopes))
	return firstStageLaw{scores: dense.Mul(whiten, w), slopes: slopes, residualRoot: dense.Root(residual), mean: p.Mean[:regressors], rows: p.Rows, df: p.DF}
}

func (l firstStageLaw) draw(rng *rand.Rand) normalLaw {
	// By Bartlett's decomposition A·A′ is Wishart(I, df), so root′·root is inverse
	// Wishart around the residual scatter.
	regressors := len(l.mean)
	bartlett := dense.New(regressors, regressors)
	for i := range regressors {
		fillNormal(rng, bartlett.Row(i)[:i])
		bartlett.Row(i)[i] = math.Sqrt(distuv.ChiSquared{K: l.df - float64(i), Src: rng}.Rand())
	}
	factor := l.residualRoot.T()
	for k := range regressors {
		bartlett.SolveLower(factor.Row(k))
	}
	noise, level := dense.New(regressors, l.slopes.Cols), make([]float64, regressors)
	fillNormal(rng, noise.Data)
	fillNormal(rng, level)
	centres := dense.Mul(dense.Mul(factor, noise).AddScaled(1, l.slopes), l.scores)
	for k, shock := range factor.Apply(level) {
		floats.AddConst(l.mean[k]+shock/math.Sqrt(l.rows), centres.Row(k))
	}
	return normalLaw{centres: centres, covariance: dense.Gram(factor)}
}

func fillNormal(rng *rand.Rand, values []float64) {
	for i := range values {
		values[i] = rng.NormFloat64()
	}
}

// validateSecond checks a second sample against the first.
func (d Data) validateSecond(first Data) error {
	if len(d.X) > 0 {
		return check.BadInput("SecondSample.X has no meaning, since TwoStep takes no covariates; leave it out")
	}
	if err := check.Count("the number of columns in SecondSample.Z", len(d.Z), 1, lowrank.MostVariables); err != nil {
		return err
	}
	if regressors := cmp.Or(len(first.Z), len(d.Z)); len(d.Z) != regressors || len(d.W) != len(first.W) {
		return check.BadInput("SecondSample has %d columns in Z and %d in W; it needs %d and %d, as the data have", len(d.Z), len(d.W), regressors, len(first.W))
	}
	const name = "SecondSample.Z[0]"
	return check.First(check.Rows(name, d.Z[0], max(fewestRows, 2*(len(d.W)+1))),
		check.Columns("SecondSample.Z", d.Z, name, d.Z[0], check.Variable), check.Columns("SecondSample.W", d.W, name, d.Z[0], check.Variable))
}

// secondWarnings doubts a second sample whose first stage may not be the first's.
func (d Data) secondWarnings(first Data) (warnings []string) {
	if len(first.Z) == 0 {
		warnings = dated.Numbered("SecondSample.Z", d.Z).Outliers()
	}
	for k, column := range d.W {
		mean, stdDev := stat.MeanStdDev(first.W[k], nil)
		otherMean, otherStdDev := stat.MeanStdDev(column, nil)
		if max(stdDev/otherStdDev, otherStdDev/stdDev) > 3 || math.Abs(mean-otherMean) > max(stdDev, otherStdDev) {
			return append(warnings, fmt.Sprintf("W[%d] has mean %.3g and standard deviation %.3g in the data, but %.3g and %.3g in SecondSample. "+
				"The samples must share one first stage; check the units and the order of the columns.", k, mean, stdDev, otherMean, otherStdDev))
		}
	}
	return warnings
}

// firstStagePosterior updates the prior with the second sample.
func (s *dataset) firstStagePosterior(opts Options) (NormalWishart, error) {
	second := opts.SecondSample
	var chosen []int
	for k := range s.z.Rows {
		chosen = append(chosen, k)
	}
	for _, k := range s.kept {
		chosen = append(chosen, s.z.Rows+k)
	}
	return opts.FirstStagePrior.update(slices.Concat(second.Z, second.W), chosen)
}

// fitTwoStep averages the posteriors for first stages drawn given the second
// sample (steps i to v of section 4.1), and returns φ − φ₀ at the rows. For a
// sample without Z it returns E[φ(Z) | W] there instead.
func (r *Result) fitTwoStep(ctx context.Context, s *dataset, opts Options) (shift []float64, err error) {
	if r.FirstStagePosterior, err = s.firstStagePosterior(opts); err != nil {
		return nil, err
	}
	r.Noise = cmp.Or(opts.Noise, s.reducedFormNoise())
	r.Warnings = append(r.Warnings, s.joint.leastSquaresLaw().warnings(s.joint)...)
	law := r.FirstStagePosterior.regression(s)
	warnings := make([][]string, opts.Draws)
	shift = make([]float64, len(s.y))
	// One goroutine, since the user's prior mean need not be safe for several.
	for i := range opts.Draws {
		f, err := law.draw(stream.New(opts.Seed, i)).reducedForm(s, opts)
		if err = check.First(err, ctx.Err()); err != nil {
			return nil, err
		}
		if rank := f.factor.Values.Rows; opts.Draws*rank*rank > mostEntries {
			return nil, check.BadInput("%d first stages of rank %d need too much memory; lower Draws or MaxRank", opts.Draws, rank)
		}
		var part lowrank.Part
		part, warnings[i] = f.givenNoise(r.Noise, opts)
		for j := range part.Atoms {
			part.Atoms[j].Weight /= float64(opts.Draws)
		}
		r.State.Mixture.Parts = append(r.State.Mixture.Parts, part)
		if s.joint == s {
			floats.Add(shift, part.MeanOver(s.z))
		} else {
			floats.Add(shift, f.factor.Values.Combine(part.Coef()))
			floats.AddScaled(shift, 1/float64(opts.Draws), f.expected)
		}
		f.factor.Release()
		progress.Report(ctx, i+1, opts.Draws)
	}
	if all := slices.Concat(warnings...); 2*len(all) > opts.Draws {
		r.Warnings = append(r.Warnings, all[0])
	}
	return shift, nil
}
