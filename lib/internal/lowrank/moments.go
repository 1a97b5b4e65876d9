package lowrank

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/parallel"
	"github.com/pricingkernel/pricingkernel/lib/internal/simd"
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
	path           path
	candidates     []Candidate
}

// Solve returns the averaged posterior.
func (p Moments) Solve(ctx context.Context) (MomentFit, error) {
	kernels := p.Prior.Kernels(p.Nodes, p.Multiples)
	grid := newGrid(p.Nodes, kernels[0])
	defer grid.release()
	adjoint := p.adjoint()
	trials := p.trials(kernels, grid.nodes, grid.gather(adjoint))
	if p.Next != nil {
		adjoint.Release()
	}
	defer func() {
		for _, t := range trials {
			t.factor.Release()
		}
	}()
	moments := p.Instruments.Apply(p.Target)

	// Data that the model fits exactly, as under log utility, leave no noise.
	least := 1e-12 * floats.Dot(p.Target, p.Target) / float64(len(p.Target))
	fit := MomentFit{Noise: cmp.Or(p.Noise, max(stat.PopVariance(p.Target, nil), least, 1e-300)), Whiten: dense.Identity(len(moments))}
	reweighted := true
	for update := range noiseUpdates {
		if err := ctx.Err(); err != nil {
			return MomentFit{}, err
		}
		progress.Report(ctx, update+1, noiseUpdates+1)
		if reweighted {
			p.findPaths(trials, fit.Whiten, moments)
		}
		mean := grid.spread(p.mean(trials, fit.Noise))
		errors := p.Errors(mean.Data)
		mean.Release()
		variance := floats.Dot(errors, errors) / float64(len(errors))
		fit.Noise = cmp.Or(p.Noise, max(variance, least, 1e-300))
		if reweighted = (p.Robust || p.Lags > 0) && variance > least; reweighted {
			var err error
			if fit.Whiten, err = weighting(p.Instruments, errors, p.Lags); err != nil {
				return MomentFit{}, err
			}
		}
	}
	if err := ctx.Err(); err != nil {
		return MomentFit{}, err
	}
	progress.Report(ctx, noiseUpdates+1, noiseUpdates+1)
	var mean dense.Matrix
	if fit.Mixture, mean = p.average(trials, fit.Whiten, moments, fit.Noise); !fit.Mixture.finite() {
		return MomentFit{}, Overflow()
	}
	fit.Values = grid.spread(mean).Data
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

// adjoint returns Instruments·B, which is borrowed if there is a Next.
func (p Moments) adjoint() dense.Matrix {
	if p.Next == nil {
		return p.Instruments
	}
	rows := dense.Borrow(p.Instruments.Rows, p.Nodes.Cols)
	for i := range rows.Rows {
		row, instrument := rows.Row(i), p.Instruments.Row(i)
		clear(row[copy(row, instrument):])
		simd.SubtractProduct(row[1:][:len(p.Next)], p.Next, instrument)
	}
	return rows
}

// each runs a task for each trial. With few moments on one variable, a task is over before
// another core has woken.
func (p Moments) each(trials []trial, task func(i int)) {
	if p.Nodes.Rows > 1 || p.Instruments.Rows > 10 {
		parallel.Each(len(trials), task)
		return
	}
	for i := range trials {
		task(i)
	}
}

func (p Moments) trials(kernels []Kernel, nodes, seen dense.Matrix) []trial {
	trials := make([]trial, len(kernels))
	p.each(trials, func(i int) {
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

func (p Moments) findPaths(trials []trial, whiten dense.Matrix, moments []float64) {
	moments = whiten.Apply(moments)
	p.each(trials, func(i int) { trials[i].path = newPath(dense.Dots(trials[i].design, whiten), moments) })
}

// penalties stay at or below 1: a prior tighter than the noise makes bands too narrow in
// small samples.
func (p Moments) penalties(noise float64) []float64 {
	if p.Prior.Variance > 0 {
		return []float64{noise / p.Prior.Variance}
	}
	return Penalties(0)
}

// mean is that of [Moments.average], from the trials' paths.
func (p Moments) mean(trials []trial, noise float64) dense.Matrix {
	penalties, groups := p.penalties(noise), make([][]Candidate, len(trials))
	for i, t := range trials {
		groups[i] = t.path.candidates(penalties, noise)
	}
	Weigh(groups...)
	mean := dense.New(1, trials[0].factor.Values.Cols)
	for i, t := range trials {
		coef := t.path.coef(groups[i])
		if t.reduce.Rows > 0 {
			coef = t.reduce.Combine(coef)
		}
		t.factor.Values.AddRows(mean.Data, coef)
	}
	return mean
}

// average returns the mixture, and its mean at the factors' points as one row.
func (p Moments) average(trials []trial, whiten dense.Matrix, moments []float64, noise float64) (Mixture, dense.Matrix) {
	moments = whiten.Apply(moments)
	penalties, ridges, groups := p.penalties(noise), make([]Ridge, len(trials)), make([][]Candidate, len(trials))
	p.each(trials, func(i int) {
		t := &trials[i]
		if ridges[i] = NewRidge(dense.Dots(t.design, whiten), moments); t.reduce.Rows > 0 {
			ridges[i].Map = dense.Mul(ridges[i].Map, t.reduce)
		}
		t.candidates = ridges[i].Candidates(penalties, noise)
		groups[i] = t.candidates
	})
	Weigh(groups...)
	var mixture Mixture
	mean := dense.New(1, trials[0].factor.Values.Cols)
	for i, t := range trials {
		if part := ridges[i].Part(t.factor, &t.kernel, ridges[i].Atoms(t.candidates)...); len(part.Atoms) > 0 {
			mixture.Parts = append(mixture.Parts, part)
			t.factor.Values.AddRows(mean.Data, part.Coef())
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
