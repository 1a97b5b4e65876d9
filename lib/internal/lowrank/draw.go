package lowrank

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/internal/stream"
	"github.com/pricingkernel/pricingkernel/lib/internal/supt"
)

// criticalDraws is the number of curves behind the uniform band of a mixture.
const criticalDraws = 4000

// Sampler draws a mixture's curves at fixed points.
type Sampler struct {
	mixture Mixture
	points  dense.Matrix
	tables  []*table // by part, made when first drawn from
}

// table holds a part's functions at the points, and a factor of the prior
// covariance that they leave out.
type table struct {
	values, rest dense.Matrix
}

// Sampler prepares to draw at the points.
func (m Mixture) Sampler(points [][]float64) *Sampler {
	return &Sampler{mixture: m, points: dense.FromRows(points...).T(), tables: make([]*table, len(m.Parts))}
}

func (s *Sampler) table(i int) *table {
	if s.tables[i] != nil {
		return s.tables[i]
	}
	part, n := s.mixture.Parts[i], s.points.Cols
	byPoint := dense.New(n, part.Map.Rows)
	for j := range n {
		if part.Map.Rows > 0 {
			copy(byPoint.Row(j), part.Map.Apply(part.Basis.At(s.points.Column(j))))
		}
	}
	t := &table{values: byPoint.T(), rest: dense.New(0, n)}
	if part.Kernel != nil {
		white, left := dense.Mul(part.Kernel.Whiten, s.points), make([]float64, n)
		for j := range left {
			left[j] = part.Kernel.Height - floats.Dot(byPoint.Row(j), byPoint.Row(j))
		}
		t.rest, _ = pivotedCholesky(left, max(tolerance, 1e-6*floats.Max(left)), 1000, func(column []float64, j int) {
			part.Kernel.fill(column, white, white.Column(j))
			floats.Sub(column, t.values.Combine(byPoint.Row(j)))
		})
	}
	s.tables[i] = t
	return t
}

// pick returns an atom, by weight, and the index of its part.
func (s *Sampler) pick(u float64) (part int, atom Atom) {
	for part = range s.mixture.Parts {
		for _, atom = range s.mixture.Parts[part].Atoms {
			if u -= atom.Weight; u < 0 {
				return part, atom
			}
		}
	}
	return part, atom
}

// Draw returns one curve.
func (s *Sampler) Draw(rng *rand.Rand) []float64 {
	part, atom := s.pick(rng.Float64())
	t, scale := s.table(part), atom.Scale
	if df := s.mixture.DF; df > 0 {
		scale *= (df - 2) / distuv.ChiSquared{K: df, Src: rng}.Rand()
	}
	coef, shocks := slices.Clone(atom.Coef), make([]float64, t.rest.Rows)
	for j := range coef {
		coef[j] += math.Sqrt(scale*atom.Keep[j]) * rng.NormFloat64()
	}
	for j := range shocks {
		shocks[j] = math.Sqrt(scale) * rng.NormFloat64()
	}
	values := t.values.Combine(coef)
	t.rest.AddRows(values, shocks)
	return values
}

// Pointwise is the number of standard deviations in a band of the given level:
// the normal or Student value. For several atoms it is an approximation.
func (m Mixture) Pointwise(level float64) float64 {
	if m.DF == 0 || m.DF > 1e7 {
		return supt.Pointwise(level)
	}
	return -distuv.StudentsT{Sigma: math.Sqrt(1 - 2/m.DF), Nu: m.DF}.Quantile((1 - level) / 2)
}

// Uniform is the number of standard deviations within which the whole curve
// stays of its mean, at the points, with the given probability.
func (m Mixture) Uniform(level float64, points [][]float64, mean, stdDev []float64) (float64, error) {
	s := m.Sampler(points)
	if len(m.Parts) == 1 && len(m.Parts[0].Atoms) == 1 && m.DF == 0 {
		t := s.table(0)
		spanned := t.values.ScaleRows(dense.Powers(m.Parts[0].Atoms[0].Keep, 0.5))
		loadings := dense.View(spanned.Rows+t.rest.Rows, len(points), slices.Concat(spanned.Data, t.rest.Data))
		return supt.Critical(loadings.T().Dense(), level)
	}
	if (1-level)*criticalDraws < 10 {
		return m.Pointwise(1 - (1-level)/float64(len(points))), nil // Bonferroni, beyond the draws' reach
	}
	largest := make([]float64, criticalDraws)
	for i := range largest {
		for j, v := range s.Draw(stream.New(0, i)) {
			if gap := math.Abs(v - mean[j]); gap > largest[i]*stdDev[j] && stdDev[j] > 0 {
				largest[i] = gap / stdDev[j]
			}
		}
	}
	return max(sample.Quantile(largest, level), m.Pointwise(level)), nil
}
