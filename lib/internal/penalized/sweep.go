package penalized

import (
	"math"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/simd"
)

// Sweep factors G + λP as LDL' for every λ of a grid at once. The matrices are
// banded with a border, so this costs a small part of the eigendecomposition
// that usually serves a grid of penalties. Each entry of the factors is a slice
// with one lane for each λ, which makes the inner loops long and independent.
type Sweep struct {
	below   [][]int // for each column, the rows under the diagonal that L fills
	slot    []int32 // where entry (i, j), i ≥ j, is kept
	entries int

	width   int       // the number of lanes
	factors []float64 // L under the diagonal, and 1/D on it
	work    []float64
	picked  Lane
}

// newSweep prepares for matrices whose last border rows are full and whose other
// entries lie within bandwidth of the diagonal.
func newSweep(size, bandwidth, border int) *Sweep {
	s := &Sweep{below: make([][]int, size), slot: make([]int32, size*size)}
	for j := range size {
		for i := j; i < size; i++ {
			if i-j > bandwidth && i < size-border {
				continue
			}
			if i > j {
				s.below[j] = append(s.below[j], i)
			}
			s.slot[i*size+j] = int32(s.entries)
			s.entries++
		}
		s.picked.columns = append(s.picked.columns, make([]float64, 1+len(s.below[j])))
	}
	s.picked.below = s.below
	return s
}

func (s *Sweep) at(i, j int) []float64 {
	return s.factors[int(s.slot[i*len(s.below)+j])*s.width:][:s.width]
}

func (s *Sweep) scratch(i int) []float64 { return s.work[i*s.width:][:s.width] }

// Factor returns log det(G + λP) for each λ, or NaN where rounding has left the
// matrix indefinite.
func (s *Sweep) Factor(g, p dense.Matrix, lambdas []float64) (logDet []float64) {
	s.width = len(lambdas)
	s.factors = simd.Resized(s.factors, s.entries*s.width)
	s.work = simd.Resized(s.work, g.Rows*s.width)
	for j, below := range s.below {
		simd.Line(s.at(j, j), g.Row(j)[j], p.Row(j)[j], lambdas)
		for _, i := range below {
			simd.Line(s.at(i, j), g.Row(i)[j], p.Row(i)[j], lambdas)
		}
	}
	for j, below := range s.below {
		simd.InvertPositive(s.at(j, j))
		for a, i := range slices.Backward(below) {
			multiplier := s.scratch(0)
			simd.Product(multiplier, s.at(i, j), s.at(j, j))
			for _, k := range below[:a+1] {
				simd.SubtractProduct(s.at(i, k), multiplier, s.at(k, j))
			}
			copy(s.at(i, j), multiplier)
		}
	}
	return s.logDet()
}

// logDet takes one logarithm for as many pivots as cannot overflow.
func (s *Sweep) logDet() []float64 {
	const run = 9
	logDet, product := make([]float64, s.width), s.scratch(0)
	for from := 0; from < len(s.below); from += run {
		copy(product, s.at(from, from))
		for j := from + 1; j < min(from+run, len(s.below)); j++ {
			simd.Product(product, product, s.at(j, j))
		}
		for lane, v := range product {
			logDet[lane] -= math.Log(v)
		}
	}
	return logDet
}

// subtractForm takes u'(G + λP)⁻¹u from each lane of dst.
func (s *Sweep) subtractForm(dst, u []float64) {
	for j, v := range u {
		simd.Fill(s.scratch(j), v)
	}
	for j, below := range s.below {
		z := s.scratch(j)
		for _, i := range below {
			simd.SubtractProduct(s.scratch(i), s.at(i, j), z)
		}
		simd.Product(z, z, z)
		simd.SubtractProduct(dst, z, s.at(j, j))
	}
}

// Lane is the factorization for one λ: column by column, 1/D and then L.
type Lane struct {
	below   [][]int
	columns [][]float64
}

// Pick copies one lane out. It is valid until the next call.
func (s *Sweep) Pick(index int) Lane {
	at := index
	for _, column := range s.picked.columns {
		for k := range column {
			column[k] = s.factors[at]
			at += s.width
		}
	}
	return s.picked
}

// Solve replaces v by (G + λP)⁻¹v.
func (l Lane) Solve(v []float64) {
	for j, below := range l.below {
		for k, i := range below {
			v[i] -= l.columns[j][k+1] * v[j]
		}
		v[j] *= l.columns[j][0]
	}
	for j := len(v) - 1; j >= 0; j-- {
		for k, i := range l.below[j] {
			v[j] -= l.columns[j][k+1] * v[i]
		}
	}
}

// EDF is the trace of (G + λP)⁻¹G. It needs the inverse only where L is filled,
// which Takahashi's recurrence gives, in the scratch matrix.
func (l Lane) EDF(g, inverse dense.Matrix) float64 {
	n, z, sum := g.Rows, inverse.Data, 0.0
	for j := n - 1; j >= 0; j-- {
		diagonal, multipliers := l.columns[j][0], l.columns[j][1:]
		for a, i := range l.below[j] {
			entry := 0.0
			for b, k := range l.below[j] {
				entry -= multipliers[b] * z[i*n+k]
			}
			z[i*n+j], z[j*n+i] = entry, entry
			diagonal -= multipliers[a] * entry
			sum += 2 * entry * g.Data[i*n+j]
		}
		z[j*n+j] = diagonal
		sum += diagonal * g.Data[j*n+j]
	}
	return sum
}
