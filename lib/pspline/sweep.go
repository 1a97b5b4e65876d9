package pspline

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
)

// sweep factors G + λP as LDL' for every λ of a grid at once. The matrices are
// banded with a border, so this costs a small part of the eigendecomposition
// that usually serves a grid of penalties. Each entry of the factors is a slice
// with one lane for each λ, which makes the inner loops long and independent.
type sweep struct {
	below   [][]int // for each column, the rows under the diagonal that L fills
	slot    []int32 // where entry (i, j), i ≥ j, is kept
	entries int

	lanes   int
	factors []float64 // L under the diagonal, and 1/D on it
	work    []float64
	inverse blas64.General
}

// newSweep prepares for matrices whose last border rows are full and whose other
// entries lie within bandwidth of the diagonal.
func newSweep(size, bandwidth, border int) *sweep {
	s := &sweep{below: make([][]int, size), slot: make([]int32, size*size), inverse: square(size)}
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
	}
	return s
}

func (s *sweep) at(i, j int) []float64 {
	return s.factors[int(s.slot[i*len(s.below)+j])*s.lanes:][:s.lanes]
}

func (s *sweep) scratch(i int) []float64 { return s.work[i*s.lanes:][:s.lanes] }

// factor returns log det(G + λP) for each λ, or NaN where rounding has left the
// matrix indefinite.
func (s *sweep) factor(g, p blas64.General, lambdas []float64) (logDet []float64) {
	s.lanes = len(lambdas)
	s.factors = slices.Grow(s.factors[:0], s.entries*s.lanes)[:s.entries*s.lanes]
	s.work = slices.Grow(s.work[:0], g.Rows*s.lanes)[:g.Rows*s.lanes]
	for j, below := range s.below {
		setLine(s.at(j, j), row(g, j)[j], row(p, j)[j], lambdas)
		for _, i := range below {
			setLine(s.at(i, j), row(g, i)[j], row(p, i)[j], lambdas)
		}
	}
	for j, below := range s.below {
		invertPositive(s.at(j, j))
		for a, i := range slices.Backward(below) {
			multiplier := s.scratch(0)
			setProduct(multiplier, s.at(i, j), s.at(j, j))
			for _, k := range below[:a+1] {
				subtractProduct(s.at(i, k), multiplier, s.at(k, j))
			}
			copy(s.at(i, j), multiplier)
		}
	}
	return s.logDet()
}

// logDet takes one logarithm for as many pivots as cannot overflow.
func (s *sweep) logDet() []float64 {
	const run = 9
	logDet, product := make([]float64, s.lanes), s.scratch(0)
	for from := 0; from < len(s.below); from += run {
		copy(product, s.at(from, from))
		for j := from + 1; j < min(from+run, len(s.below)); j++ {
			setProduct(product, product, s.at(j, j))
		}
		for lane, v := range product {
			logDet[lane] -= math.Log(v)
		}
	}
	return logDet
}

// subtractForm takes u'(G + λP)⁻¹u from each lane of dst.
func (s *sweep) subtractForm(dst, u []float64) {
	for j, v := range u {
		fill(s.scratch(j), v)
	}
	for j, below := range s.below {
		z := s.scratch(j)
		for _, i := range below {
			subtractProduct(s.scratch(i), s.at(i, j), z)
		}
		setProduct(z, z, z)
		subtractProduct(dst, z, s.at(j, j))
	}
}

// solve replaces v by (G + λP)⁻¹v for the λ of one lane.
func (s *sweep) solve(lane int, v []float64) {
	// A column's entries are kept in a run, starting with the diagonal.
	at := lane
	for j, below := range s.below {
		inversePivot := s.factors[at]
		for _, i := range below {
			at += s.lanes
			v[i] -= s.factors[at] * v[j]
		}
		at += s.lanes
		v[j] *= inversePivot
	}
	for j, below := range slices.Backward(s.below) {
		for _, i := range slices.Backward(below) {
			at -= s.lanes
			v[j] -= s.factors[at] * v[i]
		}
		at -= s.lanes
	}
}

// edf is the trace of (G + λP)⁻¹G for one lane. It needs the inverse only where
// L is filled, which Takahashi's recurrence gives.
func (s *sweep) edf(lane int, g blas64.General) float64 {
	sum := 0.0
	for j, below := range slices.Backward(s.below) {
		diagonal := s.at(j, j)[lane]
		for _, i := range below {
			entry := 0.0
			for _, k := range below {
				entry -= s.at(k, j)[lane] * row(s.inverse, i)[k]
			}
			row(s.inverse, i)[j], row(s.inverse, j)[i] = entry, entry
			diagonal -= s.at(i, j)[lane] * entry
			sum += 2 * entry * row(g, i)[j]
		}
		row(s.inverse, j)[j] = diagonal
		sum += diagonal * row(g, j)[j]
	}
	return sum
}

func fill(dst []float64, v float64) {
	for i := range dst {
		dst[i] = v
	}
}

func setLine(dst []float64, intercept, slope float64, x []float64) {
	for i, v := range x[:len(dst)] {
		dst[i] = intercept + slope*v
	}
}

func setProduct(dst, a, b []float64) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := range dst {
		dst[i] = a[i] * b[i]
	}
}

func subtractProduct(dst, a, b []float64) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := range dst {
		dst[i] -= a[i] * b[i]
	}
}

func invertPositive(x []float64) {
	for i, v := range x {
		x[i] = 1 / v
		if v <= 0 {
			x[i] = math.NaN()
		}
	}
}
