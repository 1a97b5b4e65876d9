package bspline

import (
	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/simd"
)

// Block is some rows φ(0), φ(1), ... of a design matrix, without their zeros.
// Long samples pass through one short block after another, which stays in the
// processor's cache. Matrices are square and stored by rows.
type Block interface {
	// Load makes the block hold the rows for the points from to to-1, given as
	// one column for each variable. The points must lie within the bases' ends.
	Load(t Tensor, columns [][]float64, from, to int)
	// Evaluate writes each row's product with the coefficients into dst.
	Evaluate(dst, coefficients []float64)
	// AddSquares adds weights[i] φ(i+shift) φ(i+shift)' to dst, for each weight.
	AddSquares(dst, weights []float64, shift int)
	// AddSteps adds weights[i] φ(i) φ(i+1)' to dst, for each weight.
	AddSteps(dst, weights []float64)
}

// NewBlock returns an empty block for bases with the cells and degrees of t.
func NewBlock(t Tensor) Block {
	if len(t) == 1 && t[0].Degree == 2 {
		return &quadraticBlock{moments: make([][5]float64, t[0].Cells), polynomials: make([][3]float64, t[0].Cells)}
	}
	return newTensorBlock(t)
}

// tensorBlock serves any basis.
type tensorBlock struct {
	size    int
	offsets []int
	first   []int     // for each row, the column of its first entry
	values  []float64 // for each row, one entry for each offset
}

func newTensorBlock(t Tensor) *tensorBlock { return &tensorBlock{size: t.Size(), offsets: t.Offsets()} }

func (b *tensorBlock) row(i int) []float64 { return b.values[i*len(b.offsets):][:len(b.offsets)] }

func (b *tensorBlock) Load(t Tensor, columns [][]float64, from, to int) {
	b.first, b.values = simd.Resized(b.first, to-from), simd.Resized(b.values, (to-from)*len(b.offsets))
	point := make([]float64, len(t))
	for i := range b.first {
		for k, column := range columns {
			point[k] = column[from+i]
		}
		b.first[i] = t.Local(b.row(i), point)
	}
}

func (b *tensorBlock) Evaluate(dst, coefficients []float64) {
	for i, first := range b.first {
		sum := 0.0
		for j, v := range b.row(i) {
			sum += v * coefficients[first+b.offsets[j]]
		}
		dst[i] = sum
	}
}

func (b *tensorBlock) AddSquares(dst, weights []float64, shift int) {
	b.addProducts(dst, weights, shift, b, shift)
}

func (b *tensorBlock) AddSteps(dst, weights []float64) { b.addProducts(dst, weights, 0, b, 1) }

func (b *tensorBlock) addProducts(dst, weights []float64, leftShift int, other *tensorBlock, rightShift int) {
	for i, w := range weights {
		right := other.row(i + rightShift)
		corner := b.first[i+leftShift]*other.size + other.first[i+rightShift]
		for j, left := range b.row(i + leftShift) {
			scale, row := w*left, dst[corner+b.offsets[j]*other.size:]
			for k, across := range other.offsets {
				row[across] += scale * right[k]
			}
		}
	}
}

// LongRun returns the Newey-West sum of the rows s(t)φ(t), for the scores s. It is
// stored by rows.
func LongRun(t Tensor, columns [][]float64, scores []float64, lags int) []float64 {
	b, n := newTensorBlock(t), len(scores)
	b.Load(t, columns, 0, n)
	sum, weights := make([]float64, b.size*b.size), make([]float64, n)
	for lag := range lags + 1 {
		w := floats.MulTo(weights[:n-lag], scores[lag:], scores[:n-lag])
		floats.Scale(1-float64(lag)/float64(lags+1), w)
		b.addProducts(sum, w, 0, b, lag)
		if lag > 0 {
			b.addProducts(sum, w, lag, b, 0)
		}
	}
	return sum
}

// Cross returns Σ weights[t] l(t) r(t+shift)', by rows, for the rows l and r of the
// design matrices of two bases.
func Cross(left, right Tensor, columns [][]float64, weights []float64, shift int) []float64 {
	l, r := newTensorBlock(left), newTensorBlock(right)
	l.Load(left, columns, 0, len(weights))
	r.Load(right, columns, shift, shift+len(weights))
	sum := make([]float64, l.size*r.size)
	l.addProducts(sum, weights, 0, r, 0)
	return sum
}

// Project returns Σ weights[t] φ(t).
func Project(t Tensor, columns [][]float64, weights []float64) []float64 {
	b := newTensorBlock(t)
	b.Load(t, columns, 0, len(weights))
	sum := make([]float64, b.size)
	for i, w := range weights {
		for j, v := range b.row(i) {
			sum[b.first[i]+b.offsets[j]] += w * v
		}
	}
	return sum
}
