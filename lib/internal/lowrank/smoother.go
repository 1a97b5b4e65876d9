package lowrank

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/simd"
)

// Smoother is a Nadaraya-Watson smoother in factored form. At point i it gives
// source j the weight Scale[i]·Left.Column(i)·Right.Column(j), and Basis is the
// scaled Left at any other point. The weights sum to one whatever the factor leaves
// out. Left and Right share the factor's Values, and must not be changed.
type Smoother struct {
	Basis       Basis
	Left, Right dense.Matrix
	Scale       []float64
}

// Smoother averages over the factor's points from lo up to but not including hi.
func (f Factor) Smoother(lo, hi int) Smoother {
	s := Smoother{Basis: f.Basis, Left: f.Values, Right: f.Values.Columns(lo, hi)}
	mass := &Mass{Sums: s.Right.RowSums(), Floor: min(max(math.Sqrt(f.LeftOut), 1e-4), 0.5)}
	s.Basis.Mass, s.Scale = mass, s.Left.Combine(mass.Sums)
	if slices.ContainsFunc(s.Scale, func(total float64) bool { return total < mass.Floor }) {
		s.Left = s.Left.Clone()
	}
	for j, total := range s.Scale {
		s.Scale[j] = 1 / total
		if total < mass.Floor {
			s.Scale[j] = 1
			for i, v := range mass.nearest(f.Basis.Features, f.Points.Column(j)) {
				s.Left.Row(i)[j] = v
			}
		}
	}
	return s
}

// Combine returns, at each point, the function with these coefficients on the Basis.
func (s Smoother) Combine(coef []float64) []float64 {
	values := s.Left.Combine(coef)
	simd.Product(values, values, s.Scale)
	return values
}

// CombineRows is [Smoother.Combine] for each row of coefficients, in a borrowed matrix.
func (s Smoother) CombineRows(coef dense.Matrix) dense.Matrix {
	return dense.BorrowZeros(coef.Rows, s.Left.Cols).AddProduct(coef, s.Left).ScaleColumns(s.Scale)
}

// Values returns a copy of the Basis at the points.
func (s Smoother) Values() dense.Matrix { return s.Left.Clone().ScaleColumns(s.Scale) }

// Dots returns the weighted inner products of the rows with the Basis, at as many
// points as the rows are long, starting with the given one.
func (s Smoother) Dots(rows dense.Matrix, weights []float64, first int) dense.Matrix {
	scaled := dense.BorrowTimes(weights, s.Scale[first:])
	defer scaled.Release()
	return dense.WeightedDots(rows, scaled.Data, s.Left.Columns(first, first+rows.Cols))
}

// Gram is that of the Basis at the points from lo up to but not including hi.
func (s Smoother) Gram(lo, hi int) dense.Matrix {
	return dense.ScaledGram(s.Left.Columns(lo, hi), s.Scale[lo:hi])
}

// Smooth returns the weighted averages of values at the sources.
func (s Smoother) Smooth(values []float64) []float64 { return s.Combine(s.Right.Apply(values)) }

// Mass divides features by the total weight of a smoother's sources.
type Mass struct {
	Sums []float64 // of each feature over the sources
	// Below Floor the total weight is lost in what the factor leaves out. Such a
	// point is far from all sources, where the exact smoother tends to its value
	// at the nearest one, so it takes the weights of the nearest pivot.
	Floor float64
}

func (m *Mass) normalize(values []float64, features *Features, x []float64) {
	if total := floats.Dot(values, m.Sums); total >= m.Floor {
		floats.Scale(1/total, values)
		return
	}
	copy(values, m.nearest(features, x))
}

func (m *Mass) nearest(features *Features, x []float64) []float64 {
	white := features.Kernel.Whiten.Apply(x)
	totals := features.Triangle.Apply(m.Sums)
	best, shortest := floats.MaxIdx(totals), math.Inf(1)
	for i, total := range totals {
		if distance := floats.Distance(white, features.White.Column(i), 2); total >= m.Floor && distance < shortest {
			best, shortest = i, distance
		}
	}
	return floats.ScaleTo(make([]float64, len(totals)), 1/totals[best], features.Triangle.Row(best))
}

// thin reports features whose total weight is too small to trust. What a factor
// leaves out is small beside one source's weight, but not beside a far tail of it.
func (m *Mass) thin(features []float64) bool {
	return !(floats.Dot(features, m.Sums) >= max(m.Floor, 0.1))
}

// Direct holds what a smoother averaged, so that in a gap in the data it can sum
// over the sources themselves.
type Direct struct {
	Sources        dense.Matrix
	Values, Errors []float64 // by source
}

// at returns the weighted average at x, and its standard error.
func (d *Direct) at(kernel Kernel, x []float64) (mean, stdErr float64) {
	white, weights := kernel.Whiten.Apply(x), make([]float64, len(d.Values))
	sources := dense.Mul(kernel.Whiten, d.Sources)
	for k, centre := range white {
		for j, v := range sources.Row(k) {
			weights[j] += (v - centre) * (v - centre)
		}
	}
	floats.AddConst(-floats.Min(weights), weights) // so that not all of them underflow
	simd.Decay(weights)
	floats.Scale(1/floats.Sum(weights), weights)
	mean = floats.Dot(weights, d.Values)
	floats.Mul(weights, d.Errors)
	return mean, floats.Norm(weights, 2)
}

// WithDirect returns a smoother's [Sampling] law with direct sums in the gaps.
// The errors there count as one, apart from those elsewhere.
func (p Part) WithDirect(direct Direct) Part {
	wider, last := dense.New(p.Map.Rows+1, p.Map.Cols+2), p.Map.Cols
	for i := range p.Map.Rows {
		copy(wider.Row(i), p.Map.Row(i))
	}
	wider.Row(0)[last], wider.Row(p.Map.Rows)[last+1] = 1, 1
	atom := p.Atoms[0]
	atom.Coef, atom.Keep = append(atom.Coef, 0), append(atom.Keep, 1)
	p.Basis.Direct, p.Map, p.Atoms = &direct, wider, []Atom{atom}
	return p
}
