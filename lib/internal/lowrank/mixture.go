package lowrank

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
)

// Mixture is a weighted average of Gaussian processes, or of Student processes
// if DF is not 0.
type Mixture struct {
	Parts  []Part
	DF     float64
	Centre *Centre `json:",omitempty"`
}

// Part holds the processes that share the functions P(x) = Map·Basis(x).
type Part struct {
	Basis  Basis
	Map    dense.Matrix
	Kernel *Kernel `json:",omitempty"` // the prior covariance; nil if it is P(x)′P(x′)
	Atoms  []Atom
	Mean   []float64 `json:",omitempty"` // [Part.Coef], once [Curve.Finish] has fixed the atoms

	Rank    int
	LeftOut float64
}

// Atom is one process. Its mean is P(x)′Coef, and its covariance is
//
//	Scale·[P(x)′diag(Keep)P(x′) + Kernel(x,x′) − P(x)′P(x′)].
type Atom struct {
	Weight, Scale float64
	Coef, Keep    []float64
}

// Sampling is the normal law of the estimate Basis(x)′coef, where coef has the
// given covariance.
func Sampling(basis Basis, coef []float64, covariance dense.Matrix) Part {
	diagonal := make([]float64, len(coef))
	for i := range diagonal {
		diagonal[i] = covariance.Row(i)[i]
	}
	root, _ := pivotedCholesky(diagonal, 1e-15*floats.Max(diagonal), len(coef), func(column []float64, i int) {
		copy(column, covariance.Row(i))
	})
	atom := Atom{Weight: 1, Scale: 1, Coef: make([]float64, 1+root.Rows), Keep: slices.Repeat([]float64{1}, 1+root.Rows)}
	atom.Coef[0], atom.Keep[0] = 1, 0
	if !covariance.Finite() {
		atom.Scale = math.NaN()
	}
	return Part{Basis: basis, Map: dense.View(1+root.Rows, len(coef), slices.Concat(coef, root.Data)), Atoms: []Atom{atom}, Rank: len(coef)}
}

// Weight is the part's share of the mixture.
func (p Part) Weight() (sum float64) {
	for _, atom := range p.Atoms {
		sum += atom.Weight
	}
	return sum
}

// Coef returns the coefficients on Basis of the part's share of the mean.
func (p Part) Coef() []float64 {
	if p.Mean != nil {
		return p.Mean
	}
	coef := make([]float64, p.Map.Rows)
	for _, atom := range p.Atoms {
		floats.AddScaled(coef, atom.Weight, atom.Coef)
	}
	return p.Map.Combine(coef)
}

// MeanOver returns the part's share of the mean at many points, where its basis
// is plain Features.
func (p Part) MeanOver(points dense.Matrix) []float64 {
	values, _ := p.Basis.Features.over(points)
	defer values.Release()
	return values.Combine(p.Coef())
}

// Mean is the mean at a point.
func (m Mixture) Mean(x []float64) (mean float64) {
	for _, part := range m.Parts {
		mean += floats.Dot(part.Coef(), part.Basis.At(x))
	}
	return mean
}

// Variance is the variance at a point: the atoms' mean variance plus the variance
// of their means.
func (m Mixture) Variance(x []float64) float64 {
	within, between, _ := m.variances(x)
	return within + between
}

func (m Mixture) variances(x []float64) (within, between, prior float64) {
	var mean, weight float64
	for _, part := range m.Parts {
		values := part.Map.Apply(part.Basis.At(x))
		squares := dense.Squares(values)
		spanned := floats.Sum(squares)
		var rest float64
		if part.Kernel != nil {
			rest = max(part.Kernel.Height-spanned, 0)
		}
		for _, atom := range part.Atoms {
			within += atom.Weight * atom.Scale * (floats.Dot(squares, atom.Keep) + rest)
			prior += atom.Weight * atom.Scale * (spanned + rest)
			gap := floats.Dot(values, atom.Coef) - mean
			weight += atom.Weight
			share := atom.Weight / weight
			mean += gap * share
			between += gap * gap * atom.Weight * (1 - share)
		}
	}
	if m.Centre != nil {
		between += m.Centre.stdDev(x) * m.Centre.stdDev(x)
	}
	return within, between, prior
}

// Learned is the share of the prior variance at the points that the data have
// removed.
func (m Mixture) Learned(points dense.Matrix) float64 {
	var after, before float64
	for j := range points.Cols {
		within, _, prior := m.variances(points.Column(j))
		after, before = after+within, before+prior
	}
	return 1 - after/before
}

// Accuracy returns the largest rank, and the largest share of a kernel left out,
// among the parts that hold at least a hundredth of the heaviest one's weight.
func (m Mixture) Accuracy() (rank int, leftOut float64) {
	var heaviest float64
	for _, part := range m.Parts {
		heaviest = max(heaviest, part.Weight())
	}
	for _, part := range m.Parts {
		if part.Weight() >= heaviest/100 {
			rank, leftOut = max(rank, part.Rank), max(leftOut, part.LeftOut)
		}
	}
	return rank, leftOut
}

// TypicalScale is the geometric mean of the atoms' scales.
func (m Mixture) TypicalScale() float64 {
	var logScale float64
	for _, part := range m.Parts {
		for _, atom := range part.Atoms {
			logScale += atom.Weight * math.Log(atom.Scale)
		}
	}
	return math.Exp(logScale)
}

// finite reports that no number was lost on the way to the mixture.
func (m Mixture) finite() bool {
	for _, part := range m.Parts {
		for _, atom := range part.Atoms {
			if !check.IsFinite(atom.Weight + atom.Scale + floats.Sum(atom.Coef) + floats.Sum(atom.Keep)) {
				return false
			}
		}
		if !part.Map.Finite() {
			return false
		}
	}
	return len(m.Parts) > 0
}

// Covariance is that of rows·f(points), for a mixture with kernels and no Centre.
func (m Mixture) Covariance(rows, points dense.Matrix, maxRank int) dense.Matrix {
	sum, mean := dense.Square(rows.Rows), make([]float64, rows.Rows)
	var means [][]float64
	var weights []float64
	for _, part := range m.Parts {
		seen := dense.Dots(dense.Dots(rows, part.Basis.over(points)), part.Map)
		rest := dense.Dots(Multiplier(*part.Kernel, points, maxRank)(rows), rows).AddScaled(-1, dense.Gram(seen))
		rest = dense.Gram(dense.Root(rest).T()) // without what rounding left below zero
		keep := make([]float64, seen.Cols)
		for _, atom := range part.Atoms {
			sum.AddScaled(atom.Weight*atom.Scale, rest)
			floats.AddScaled(keep, atom.Weight*atom.Scale, atom.Keep)
			means, weights = append(means, seen.Apply(atom.Coef)), append(weights, atom.Weight)
			floats.AddScaled(mean, atom.Weight, means[len(means)-1])
		}
		sum.AddScaled(1, dense.WeightedGram(seen, keep))
	}
	for _, gap := range means {
		floats.Sub(gap, mean)
	}
	return sum.AddScaled(1, dense.WeightedGram(dense.FromRows(means...).T(), weights))
}
