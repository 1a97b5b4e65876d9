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
	tables  []*table  // by part, made when first drawn from
	centre  []float64 // the doubt about any Centre, by point
}

// table holds a part's functions at the points, and a factor of the prior
// covariance that they leave out.
type table struct {
	values, rest dense.Matrix
}

// Sampler prepares to draw at the points.
func (m Mixture) Sampler(points [][]float64) *Sampler {
	s := &Sampler{mixture: m, points: dense.FromRows(points...).T(), tables: make([]*table, len(m.Parts))}
	if m.Centre != nil {
		for _, point := range points {
			s.centre = append(s.centre, m.Centre.stdDev(point))
		}
	}
	return s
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

// place is where an atom stands in a mixture.
type place struct{ part, atom int }

// pick chooses an atom by weight.
func (m Mixture) pick(u float64) (at place) {
	for at.part = range m.Parts {
		for at.atom = range m.Parts[at.part].Atoms {
			if u -= m.atom(at).Weight; u < 0 {
				return at
			}
		}
	}
	return at
}

func (m Mixture) atom(at place) Atom { return m.Parts[at.part].Atoms[at.atom] }

// scale draws an atom's scale, which is random in a Student process.
func (m Mixture) scale(atom Atom, rng *rand.Rand) float64 {
	if m.DF == 0 {
		return atom.Scale
	}
	return atom.Scale * ((m.DF - 2) / distuv.ChiSquared{K: m.DF, Src: rng}.Rand())
}

// loadings returns a row for each point, whose inner products are the covariance
// of an atom at unit scale.
func (s *Sampler) loadings(at place) dense.Matrix {
	t := s.table(at.part)
	spanned := t.values.Clone().ScaleRows(dense.Powers(s.mixture.atom(at).Keep, 0.5))
	data := slices.Concat(spanned.Data, t.rest.Data)
	for _, stdDev := range s.centre {
		data = append(data, stdDev/math.Sqrt(s.mixture.atom(at).Scale))
	}
	return dense.View(len(data)/s.points.Cols, s.points.Cols, data).T()
}

// Draw returns one curve.
func (s *Sampler) Draw(rng *rand.Rand) []float64 {
	at := s.mixture.pick(rng.Float64())
	atom := s.mixture.atom(at)
	t, scale := s.table(at.part), s.mixture.scale(atom, rng)
	coef, shocks := slices.Clone(atom.Coef), make([]float64, t.rest.Rows)
	for j := range coef {
		coef[j] += math.Sqrt(scale*atom.Keep[j]) * rng.NormFloat64()
	}
	for j := range shocks {
		shocks[j] = math.Sqrt(scale) * rng.NormFloat64()
	}
	values := t.values.Combine(coef)
	t.rest.AddRows(values, shocks)
	if s.centre != nil {
		floats.AddScaled(values, rng.NormFloat64(), s.centre)
	}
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
		return supt.Critical(s.loadings(place{}).Dense(), level)
	}
	if (1-level)*criticalDraws < 10 {
		return m.Pointwise(1 - (1-level)/float64(len(points))), nil // Bonferroni, beyond the draws' reach
	}
	return max(sample.Quantile(s.largestGaps(mean, stdDev), level), m.Pointwise(level)), nil
}

// largestGaps draws the largest distance of a curve from the mean, in standard
// deviations. A part's functions are eigenvectors, which another processor may
// turn or flip, so each atom is drawn through factors of its covariance instead.
func (s *Sampler) largestGaps(mean, stdDev []float64) []float64 {
	draws := map[place][]int{}
	for i := range criticalDraws {
		at := s.mixture.pick(stream.New(0, i).Float64())
		draws[at] = append(draws[at], i)
	}
	largest, gaps := make([]float64, criticalDraws), make([]float64, len(mean))
	for at, numbers := range draws {
		atom, factors := s.mixture.atom(at), supt.Factors(s.loadings(at))
		offset, shocks := s.table(at.part).values.Combine(atom.Coef), make([]float64, factors.Rows)
		floats.Sub(offset, mean)
		for _, i := range numbers {
			rng := stream.New(0, i)
			rng.Float64() // which chose the atom
			size := math.Sqrt(s.mixture.scale(atom, rng))
			for k := range shocks {
				shocks[k] = size * rng.NormFloat64()
			}
			copy(gaps, offset)
			factors.AddRows(gaps, shocks)
			for j, gap := range gaps {
				if gap = math.Abs(gap); gap > largest[i]*stdDev[j] && stdDev[j] > 0 {
					largest[i] = gap / stdDev[j]
				}
			}
		}
	}
	return largest
}
