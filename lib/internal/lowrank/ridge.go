package lowrank

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
)

// Ridge is the regression of data on a design, rotated so that every penalty λ
// costs one pass over the coefficients.
type Ridge struct {
	Map        dense.Matrix // takes the basis to the rotated one
	Eigen      []float64    // of the design's Gram matrix
	Target     []float64    // the rotated design times the data
	SumSquares float64      // of the data
}

// NewRidge decomposes a design with one row for each basis function.
func NewRidge(design dense.Matrix, data []float64) Ridge {
	values, vectors := dense.Eigen(dense.Gram(design))
	return Ridge{Map: vectors, Eigen: values, Target: vectors.Apply(design.Apply(data)), SumSquares: floats.Dot(data, data)}
}

// Evidence returns the two terms of the marginal likelihood. With noise variance
// σ², its log is −½(logDet + misfit/σ² + n·log σ²).
func (r Ridge) Evidence(lambda float64) (logDet, misfit float64) {
	misfit = r.SumSquares
	for j, e := range r.Eigen {
		logDet += math.Log(1 + e/lambda)
		misfit -= r.Target[j] * r.Target[j] / (e + lambda)
	}
	return logDet, max(misfit, 0)
}

// Atom is the posterior for a penalty and a prior scale.
func (r Ridge) Atom(lambda, scale float64) Atom {
	atom := Atom{Weight: 1, Scale: scale, Coef: make([]float64, len(r.Eigen)), Keep: make([]float64, len(r.Eigen))}
	for j, e := range r.Eigen {
		atom.Coef[j], atom.Keep[j] = r.Target[j]/(e+lambda), lambda/(e+lambda)
	}
	return atom
}

// Part places atoms on the factor that the design was made from. The kernel is
// the prior covariance at unit scale, or nil if the factor is all of it.
func (r Ridge) Part(factor Factor, kernel *Kernel, atoms ...Atom) Part {
	return Part{Basis: factor.Basis, Map: r.Map, Kernel: kernel, Atoms: atoms, Rank: factor.Values.Rows, LeftOut: factor.LeftOut}
}

// Candidate is one choice of tuning, to be weighed against others.
type Candidate struct {
	Lambda, Scale float64
	LogLikelihood float64
	Weight        float64 // set by Weigh
}

// Penalties is the grid 10^(j/4) from 1e-10 to 10^top.
func Penalties(top int) []float64 {
	var grid []float64
	for j := -40; j <= 4*top; j++ {
		grid = append(grid, math.Pow(10, float64(j)/4))
	}
	return grid
}

// Candidates scores penalties for a known noise variance.
func (r Ridge) Candidates(penalties []float64, noise float64) []Candidate {
	return score(penalties, noise, r.Evidence)
}

func score(penalties []float64, noise float64, evidence func(lambda float64) (logDet, misfit float64)) []Candidate {
	candidates := make([]Candidate, len(penalties))
	for i, lambda := range penalties {
		logDet, misfit := evidence(lambda)
		candidates[i] = Candidate{Lambda: lambda, Scale: noise / lambda, LogLikelihood: -(logDet + misfit/noise) / 2}
	}
	return candidates
}

// Weigh sets weights in proportion to the likelihoods, summing to one over all
// the groups.
func Weigh(groups ...[]Candidate) {
	best, total := math.Inf(-1), 0.0
	for _, group := range groups {
		for _, c := range group {
			best = max(best, c.LogLikelihood)
		}
	}
	for _, group := range groups {
		for i, c := range group {
			group[i].Weight = math.Exp(c.LogLikelihood - best)
			total += group[i].Weight
		}
	}
	for _, group := range groups {
		for i := range group {
			group[i].Weight /= total
		}
	}
}

// negligible reports a weighed candidate that would add less than 1e-12 of the noise
// variance to the posterior variance.
func (c Candidate) negligible() bool { return c.Weight < 1e-12*min(c.Lambda, 1) }

// Atoms returns the posteriors of the weighed candidates that are not negligible.
func (r Ridge) Atoms(candidates []Candidate) []Atom {
	var atoms []Atom
	for _, c := range candidates {
		if c.negligible() {
			continue
		}
		atom := r.Atom(c.Lambda, c.Scale)
		atom.Weight = c.Weight
		atoms = append(atoms, atom)
	}
	return atoms
}
