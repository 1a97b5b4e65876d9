package lowrank

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/parallel"
	"github.com/pricingkernel/pricingkernel/lib/progress"
)

// noiseUpdates is how often the noise variance is re-estimated.
const noiseUpdates = 3

// Moments is the problem E[Target − Bf | instruments] = 0, in which
//
//	(Bf)ⱼ = f(Nodesⱼ) − Next[j]·f(Nodesⱼ₊₁)
//
// and f is a Gaussian process of mean zero. Solve conditions f on the sample
// moments, and averages over prior scales and lengths by marginal likelihood.
type Moments struct {
	Nodes       dense.Matrix
	Target      []float64
	Next        []float64    // nil for none
	Instruments dense.Matrix // orthonormal
	// Linear holds orthonormal regressors with free coefficients, to which the
	// Instruments are orthogonal.
	Linear dense.Matrix

	Prior     Prior     // its Mean is the caller's to subtract
	Multiples []float64 // ascending lengths to try, in standard deviations of the nodes
	Noise     float64   // the variance of Target − Bf; 0 estimates it
	Robust    bool      // weight the moments for heteroskedasticity
	Lags      int       // and for serial correlation
	MaxRank   int
	// Centred says that the prior mean is an estimate, so that a tight prior is no surprise.
	Centred bool
}

// MomentFit is the solution of [Moments].
type MomentFit struct {
	Mixture  Mixture
	Values   []float64 // the mean at the nodes
	Noise    float64
	Length   []float64 // the geometric mean, by variable
	Warnings []string
	Whiten   dense.Matrix // leaves the moments uncorrelated, with variance Noise
}

// trial is one prior covariance, and what the moments see of it.
type trial struct {
	kernel Kernel
	factor Factor
	// The moments see only the directions in reduce, where a factor has more
	// functions than there are moments.
	reduce, design dense.Matrix
	ridge          Ridge
	candidates     []Candidate
}

// Solve returns the averaged posterior.
func (p Moments) Solve(ctx context.Context) (MomentFit, error) {
	kernels := p.Prior.Kernels(p.Nodes, p.Multiples)
	grid := newGrid(p.Nodes, kernels[0])
	trials := p.trials(kernels, grid.nodes, grid.gather(p.adjoint()))
	moments := p.Instruments.Apply(p.Target)
	whiten := dense.Identity(len(moments))
	decompose(trials, whiten, moments)

	// Data that the model fits exactly, as under log utility, leave no noise.
	least := 1e-12 * floats.Dot(p.Target, p.Target) / float64(len(p.Target))
	fit := MomentFit{Noise: max(stat.PopVariance(p.Target, nil), least, 1e-300)}
	for update := 0; ; update++ {
		if err := ctx.Err(); err != nil {
			return MomentFit{}, err
		}
		progress.Report(ctx, update+1, noiseUpdates+1)
		if p.Noise > 0 {
			fit.Noise = p.Noise
		}
		fit.Mixture, fit.Values = p.average(trials, fit.Noise)
		fit.Values = grid.spread(fit.Values)
		if update == noiseUpdates {
			break
		}
		errors := p.Errors(fit.Values)
		variance := floats.Dot(errors, errors) / float64(len(errors))
		fit.Noise = max(variance, least, 1e-300)
		if (p.Robust || p.Lags > 0) && variance > least {
			var err error
			if whiten, err = weighting(p.Instruments, errors, p.Lags); err != nil {
				return MomentFit{}, err
			}
			decompose(trials, whiten, moments)
		}
	}
	if !fit.Mixture.finite() {
		return MomentFit{}, Overflow()
	}
	fit.Whiten = whiten
	fit.Length, fit.Warnings = p.tuning(trials)
	return fit, nil
}

// Errors returns Target − Bf, given f at the nodes, less its fit by Linear.
func (p Moments) Errors(f []float64) []float64 {
	errors := floats.SubTo(make([]float64, len(p.Target)), p.Target, f[:len(p.Target)])
	for j, next := range p.Next {
		errors[j] += next * f[j+1]
	}
	if p.Linear.Rows > 0 {
		floats.Sub(errors, p.Linear.Combine(p.Linear.Apply(errors)))
	}
	return errors
}

// adjoint returns Instruments·B.
func (p Moments) adjoint() dense.Matrix {
	if p.Next == nil {
		return p.Instruments
	}
	rows := dense.New(p.Instruments.Rows, p.Nodes.Cols)
	for i := range rows.Rows {
		row, instrument := rows.Row(i), p.Instruments.Row(i)
		copy(row, instrument)
		for j, next := range p.Next {
			row[j+1] -= next * instrument[j]
		}
	}
	return rows
}

func (p Moments) trials(kernels []Kernel, nodes, seen dense.Matrix) []trial {
	trials := make([]trial, len(kernels))
	parallel.Each(len(trials), func(i int) {
		t := &trials[i]
		t.kernel = kernels[i]
		if t.kernel.markov() {
			t.factor = ForData(t.kernel, nodes, p.MaxRank, seen)
		} else {
			t.factor = factorize(t.kernel, nodes, tolerance, rankCap(p.MaxRank, nodes))
		}
		t.design = dense.Dots(t.factor.Values, seen)
		if t.design.Rows > t.design.Cols {
			t.reduce = dense.RowSpace(t.design.T())
			t.design = dense.Mul(t.reduce, t.design)
		}
	})
	return trials
}

func decompose(trials []trial, whiten dense.Matrix, moments []float64) {
	moments = whiten.Apply(moments)
	parallel.Each(len(trials), func(i int) {
		t := &trials[i]
		t.ridge = NewRidge(dense.Dots(t.design, whiten), moments)
		if t.reduce.Rows > 0 {
			t.ridge.Map = dense.Mul(t.ridge.Map, t.reduce)
		}
	})
}

// average returns the mixture, and its mean at the factors' points. The penalty
// stays at or below 1: a prior tighter than the noise makes bands too narrow in
// small samples.
func (p Moments) average(trials []trial, noise float64) (Mixture, []float64) {
	penalties := Penalties(0)
	if p.Prior.Variance > 0 {
		penalties = []float64{noise / p.Prior.Variance}
	}
	groups := make([][]Candidate, len(trials))
	for i, t := range trials {
		groups[i] = t.ridge.Candidates(penalties, noise)
		trials[i].candidates = groups[i]
	}
	Weigh(groups...)
	var mixture Mixture
	mean := make([]float64, trials[0].factor.Values.Cols)
	for _, t := range trials {
		if part := t.ridge.Part(t.factor, &t.kernel, t.ridge.Atoms(t.candidates)...); len(part.Atoms) > 0 {
			mixture.Parts = append(mixture.Parts, part)
			t.factor.Values.AddRows(mean, part.Coef())
		}
	}
	return mixture, mean
}

func (p Moments) tuning(trials []trial) (length []float64, warnings []string) {
	length = slices.Repeat([]float64{1}, trials[0].kernel.Whiten.Rows)
	byPenalty := make([]Candidate, len(trials[0].candidates))
	for i, t := range trials {
		var weight float64
		for j, c := range t.candidates {
			weight += c.Weight
			byPenalty[j].Weight += c.Weight
		}
		for k := range length {
			length[k] /= math.Pow(t.kernel.Whiten.Row(k)[k], weight)
		}
		if i == 0 && len(trials) > 1 && weight > 0.9 {
			warnings = append(warnings, "The data ask for the shortest prior length on the grid, so the curve may turn faster than the fit can follow and the bands may be too narrow. Compare with a shorter Prior.Length.")
		}
	}
	if p.Centred {
		return length, warnings
	}
	return length, append(warnings, EdgeWarnings(byPenalty)...)
}

// EdgeWarnings reports weight that is piled at an end of a grid of penalties.
func EdgeWarnings(grid []Candidate) []string {
	const edge, piled = 3, 0.75 // half a decade of the grid, and its share
	if len(grid) <= edge {
		return nil
	}
	var widest, tightest float64
	for i := range edge {
		widest, tightest = widest+grid[i].Weight, tightest+grid[len(grid)-1-i].Weight
	}
	switch {
	case widest > piled:
		return []string{"The data ask for the widest prior on the grid, so the prior may still hold the curve back and the bands may be too narrow."}
	case tightest > piled:
		return []string{"The data ask for the tightest prior on the grid, and a tighter one would flatten the curve further. Bends that are smaller than the band may be noise."}
	}
	return nil
}

// Overflow is the error for a fit whose arithmetic broke down.
func Overflow() error {
	return check.BadInput("the fit overflowed or lost all precision; rescale the data to moderate units, and use moderate settings or leave them at 0")
}
