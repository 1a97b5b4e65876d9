package dense

import (
	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/simd"
)

// chunk is the number of columns worked on at once, so that they stay in cache.
const chunk = 480

// Apply returns m·v.
func (m Matrix) Apply(v []float64) []float64 {
	product := make([]float64, m.Rows)
	if m.large(streamWork) {
		m.byRows(streamWork, func(rows Matrix, first int) { rows.apply(product[first:], v) })
	} else {
		m.apply(product, v)
	}
	return product
}

func (m Matrix) apply(product, v []float64) {
	for i := range m.Rows {
		product[i] = floats.Dot(m.Row(i), v)
	}
}

// ApplyWeighted returns m·diag(weights)·v.
func (m Matrix) ApplyWeighted(weights, v []float64) []float64 {
	weighted := BorrowTimes(weights[:m.Cols], v)
	defer weighted.Release()
	return m.Apply(weighted.Data)
}

// Combine returns the sum of the rows, each times its coefficient.
func (m Matrix) Combine(coef []float64) []float64 {
	sum := make([]float64, m.Cols)
	if work := streamWork * len(coef); parts(m.Cols, work) > 1 {
		inChunks(m.Cols, work, func(_, lo, hi int) { m.Columns(lo, hi).AddRows(sum[lo:hi], coef) })
	} else {
		m.AddRows(sum, coef)
	}
	return sum
}

// AddRows adds to sum each of the first len(coef) rows times its coefficient.
func (m Matrix) AddRows(sum, coef []float64) {
	// The processor prefetches only a few streams of memory at a time.
	const streams = 8
	for i := 0; i < len(coef); i += streams {
		addRows(sum[:m.Cols], coef[i:min(i+streams, len(coef))], m.Data[i*m.Stride:], m.Stride)
	}
}

// Mul returns a·b.
func Mul(a, b Matrix) Matrix { return New(a.Rows, b.Cols).AddProduct(a, b) }

// AddProduct replaces m by m + a·b and returns it.
func (m Matrix) AddProduct(a, b Matrix) Matrix { return m.AddWeightedProduct(a, b, nil) }

// AddWeightedProduct replaces m by m + a·b·diag(weights) and returns it. Nil weights are ones.
func (m Matrix) AddWeightedProduct(a, b Matrix, weights []float64) Matrix {
	if work := a.Rows * a.Cols; parts(b.Cols, work) > 1 {
		inChunks(b.Cols, work, func(_, lo, hi int) { m.addColumns(a, b, weights, lo, hi) })
	} else {
		m.addColumns(a, b, weights, 0, b.Cols)
	}
	return m
}

func (m Matrix) addColumns(a, b Matrix, weights []float64, from, to int) {
	var scratch Matrix
	if weights != nil {
		scratch = Borrow(b.Rows, min(chunk, to-from))
		defer scratch.Release()
	}
	for lo := from; lo < to; lo += chunk {
		hi := min(lo+chunk, to)
		addProduct(m.Columns(lo, hi), a, b.weighted(scratch, weights, lo, hi))
	}
}

// weighted returns some columns of m·diag(weights), in scratch unless the weights are nil.
func (m Matrix) weighted(scratch Matrix, weights []float64, lo, hi int) Matrix {
	if m = m.Columns(lo, hi); weights == nil {
		return m
	}
	scratch = scratch.Columns(0, hi-lo)
	for i := range m.Rows {
		simd.Product(scratch.Row(i), m.Row(i), weights[lo:hi])
	}
	return scratch
}

// addProduct adds coef times the first rows to sums, four rows of sums at a time.
func addProduct(sums, coef, rows Matrix) {
	const depth = 32 // rows read at once, which then stay in the nearest caches
	for k := 0; k < coef.Cols; k += depth {
		block, from := coef.Columns(k, min(k+depth, coef.Cols)), rows.Below(k)
		for i := 0; i < sums.Rows; i += 4 {
			if i+4 <= sums.Rows {
				addFour(sums.Below(i).Top(4), block.Below(i), from)
			} else {
				addEach(sums.Below(i), block.Below(i), from)
			}
		}
	}
}

func addEach(sums, coef, rows Matrix) {
	for i := range sums.Rows {
		addRows(sums.Row(i), coef.Row(i), rows.Data, rows.Stride)
	}
}

// SolveLowerRows replaces b by m⁻¹b, for a lower triangular m, and returns it. Take long
// rows [InBlocks].
func (m Matrix) SolveLowerRows(b Matrix) Matrix {
	m.solveNegated(b)
	return b.Scale(-1)
}

// solveNegated replaces b by −m⁻¹b, for which it need only add products.
func (m Matrix) solveNegated(b Matrix) {
	if b.Rows <= 4 {
		for i := range b.Rows {
			row := b.Row(i)
			b.AddRows(row, m.Row(i)[:i])
			simd.Line(row, 0, -1/m.At(i, i), row)
		}
		return
	}
	half := (b.Rows + 7) / 8 * 4
	m.solveNegated(b.Top(half))
	addProduct(b.Below(half), m.Below(half).Columns(0, half), b)
	m.Below(half).Columns(half, m.Cols).solveNegated(b.Below(half))
}

// Dots returns a·b′, the inner products of the rows.
func Dots(a, b Matrix) Matrix { return dots(a, nil, b, false) }

// WeightedDots returns a·diag(weights)·b′.
func WeightedDots(a Matrix, weights []float64, b Matrix) Matrix { return dots(a, weights, b, false) }

// Gram returns a·a′.
func Gram(a Matrix) Matrix { return dots(a, nil, a, true) }

// WeightedGram returns a·diag(weights)·a′.
func WeightedGram(a Matrix, weights []float64) Matrix { return dots(a, weights, a, true) }

// ScaledGram is the Gram matrix of a·diag(scales).
func ScaledGram(a Matrix, scales []float64) Matrix {
	weights := BorrowTimes(scales[:a.Cols], scales)
	defer weights.Release()
	return WeightedGram(a, weights.Data)
}

// Sandwich returns bread·filling·bread′.
func Sandwich(bread, filling Matrix) Matrix { return Dots(Mul(bread, filling), bread) }

func dots(a Matrix, weights []float64, b Matrix, symmetric bool) Matrix {
	if a.Cols != b.Cols {
		panic("dense: rows of unequal length")
	}
	product := New(a.Rows, b.Rows)
	if work := a.Rows * b.Rows; parts(a.Cols, work) > 1 {
		sums := make([]Matrix, parts(a.Cols, work))
		inChunks(a.Cols, work, func(part, lo, hi int) {
			sums[part] = BorrowZeros(a.Rows, b.Rows)
			sums[part].addColumnDots(a, weights, b, symmetric, lo, hi)
		})
		for _, sum := range sums {
			product.AddScaled(1, sum)
			sum.Release()
		}
	} else {
		product.addColumnDots(a, weights, b, symmetric, 0, a.Cols)
	}
	if symmetric {
		product.MirrorLower()
	}
	return product
}

func (m Matrix) addColumnDots(a Matrix, weights []float64, b Matrix, lowerOnly bool, from, to int) {
	var scratch Matrix
	if weights != nil {
		scratch = Borrow(a.Rows, min(chunk, to-from))
		defer scratch.Release()
	}
	for lo := from; lo < to; lo += chunk {
		hi := min(lo+chunk, to)
		addDots(m, a.weighted(scratch, weights, lo, hi), b.Columns(lo, hi), lowerOnly)
	}
}

// MirrorLower copies the lower triangle of m to the upper, and returns m.
func (m Matrix) MirrorLower() Matrix {
	for i := range m.Rows {
		for j, v := range m.Row(i)[:i] {
			m.Row(j)[i] = v
		}
	}
	return m
}

// addDots works in tiles of four rows by three. A tile at an edge repeats the
// last row, and its extra products are dropped.
func addDots(product, a, b Matrix, lowerOnly bool) {
	var (
		left  [4][]float64
		right [3][]float64
	)
	for i := 0; i < a.Rows; i += len(left) {
		for k := range left {
			left[k] = a.Row(min(i+k, a.Rows-1))
		}
		for j := 0; j < b.Rows && (!lowerOnly || j < i+len(left)); j += len(right) {
			for k := range right {
				right[k] = b.Row(min(j+k, b.Rows-1))
			}
			tile := dotTile(&left, &right)
			for k := range min(len(left), a.Rows-i) {
				row := product.Row(i + k)[j:]
				for l := range min(len(right), len(row)) {
					row[l] += tile[k][l]
				}
			}
		}
	}
}

func dotTilePortable(left *[4][]float64, right *[3][]float64) (tile [4][3]float64) {
	for k, a := range left {
		for l, b := range right {
			tile[k][l] = floats.Dot(a, b)
		}
	}
	return tile
}

func addRowsPortable(sum, coef, rows []float64, stride int) {
	for i, c := range coef {
		floats.AddScaled(sum, c, rows[i*stride:][:len(sum)])
	}
}

// Squares returns the square of each value.
func Squares(values []float64) []float64 {
	squares := make([]float64, len(values))
	simd.Product(squares, values, values)
	return squares
}
