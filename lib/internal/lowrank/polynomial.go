package lowrank

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/parallel"
	"github.com/pricingkernel/pricingkernel/lib/internal/simd"
)

// MaxColumns is the most polynomials that a basis holds.
const MaxColumns = 100

// Polynomials are all products, up to a total degree, of orthogonal polynomials
// in (x − Centre)/Unit: Legendre's, or Hermite's for normal variables.
type Polynomials struct {
	Degree       int
	Hermite      bool
	Centre, Unit []float64 // nil for 0 and 1
}

// Columns is the number of polynomials in that many variables, or some number
// above [MaxColumns].
func Columns(variables, degree int) int {
	count := 1
	for i := 1; i <= degree && count <= MaxColumns; i++ {
		count = count * (variables + i) / i
	}
	return count
}

// AffordableDegree is the largest degree, from 1 to most, that gives no more
// than √n columns and no more than [MaxColumns].
func AffordableDegree(variables, n, most int) int {
	degree := 1
	for degree < most {
		if next := Columns(variables, degree+1); next > MaxColumns || next*next > n {
			break
		}
		degree++
	}
	return degree
}

// At evaluates the polynomials at the points. The first is the constant. The matrix is borrowed.
func (p *Polynomials) At(points dense.Matrix) dense.Matrix {
	values := dense.Borrow(Columns(points.Rows, p.Degree), points.Cols)
	parallel.Split(points.Cols, dense.ScatterWork*values.Rows, func(_, lo, hi int) { p.fill(values.Columns(lo, hi), points.Columns(lo, hi)) })
	return values
}

func (p *Polynomials) fill(values, points dense.Matrix) {
	simd.Fill(values.Row(0), 1)
	degrees := []int{0}
	for k := range points.Rows {
		x := points.Row(k)
		if p.Centre != nil {
			x = slices.Clone(x)
			floats.AddConst(-p.Centre[k], x)
			floats.Scale(1/p.Unit[k], x)
		}
		// Each product of the earlier variables starts a recurrence in this one.
		for start, used := range degrees {
			before, last := values.Row(start), values.Row(start)
			for n := range p.Degree - used {
				next := values.Row(len(degrees))
				lower, upper := p.link(n), 1/p.link(n+1)
				for j, v := range x {
					next[j] = (v*last[j] - lower*before[j]) * upper
				}
				before, last, degrees = last, next, append(degrees, used+n+1)
			}
		}
	}
}

// link is aₙ in the recurrence x·pₙ = aₙ₊₁·pₙ₊₁ + aₙ·pₙ₋₁ of the orthonormal
// polynomials.
func (p *Polynomials) link(n int) float64 {
	if p.Hermite || n == 0 {
		return math.Sqrt(float64(n))
	}
	return float64(n) / math.Sqrt(float64(4*n*n-1))
}

// Instruments is an orthonormal basis of the polynomials in [sample.Ranks], or in their
// normal scores, up to a total degree. The caller may release it.
func Instruments(ranks dense.Matrix, degree int, normalScores bool) dense.Matrix {
	if normalScores {
		ranks = NormalScores(ranks)
	}
	return dense.OrthonormalizeOver((&Polynomials{Degree: degree, Hermite: normalScores}).At(ranks))
}

// NormalScores returns the normal quantiles that go with [sample.Ranks].
func NormalScores(ranks dense.Matrix) dense.Matrix {
	scores := ranks.Clone()
	const quantileWork = 400
	parallel.Split(len(scores.Data), quantileWork, func(_, from, to int) {
		for j, rank := range scores.Data[from:to] {
			scores.Data[from+j] = distuv.UnitNormal.Quantile((rank + 1) / 2)
		}
	})
	return scores
}
