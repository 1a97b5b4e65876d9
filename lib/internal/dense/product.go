package dense

import (
	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/parallel"
)

// chunk is the number of columns worked on at once, so that they stay in cache.
const chunk = 480

// Apply returns m·v.
func (m Matrix) Apply(v []float64) []float64 {
	product := make([]float64, m.Rows)
	for i := range product {
		product[i] = floats.Dot(m.Row(i), v)
	}
	return product
}

// Combine returns the sum of the rows, each times its coefficient.
func (m Matrix) Combine(coef []float64) []float64 {
	sum := make([]float64, m.Cols)
	m.AddRows(sum, coef)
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
func (m Matrix) AddProduct(a, b Matrix) Matrix {
	for lo := 0; lo < b.Cols; lo += chunk {
		hi := min(lo+chunk, b.Cols)
		addProduct(m.Columns(lo, hi), a, b.Columns(lo, hi))
	}
	return m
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

// SolveLowerRows replaces b by m⁻¹b, for a lower triangular m, and returns it.
func (m Matrix) SolveLowerRows(b Matrix) Matrix {
	const height, width = 16, chunk / 4
	negative := m.Clone().Scale(-1)
	parallel.Each((b.Cols+width-1)/width, func(k int) {
		columns := b.Columns(k*width, min((k+1)*width, b.Cols))
		for top := 0; top < m.Rows; top += height {
			block := columns.Below(top).Top(min(height, m.Rows-top))
			addProduct(block, negative.Below(top).Columns(0, top), columns)
			for i := range block.Rows {
				block.AddRows(block.Row(i), negative.Row(top + i)[top:top+i])
				floats.Scale(1/m.Row(top + i)[top+i], block.Row(i))
			}
		}
	})
	return b
}

// Dots returns a·b′, the inner products of the rows.
func Dots(a, b Matrix) Matrix { return dots(a, nil, b, false) }

// WeightedDots returns a·diag(weights)·b′.
func WeightedDots(a Matrix, weights []float64, b Matrix) Matrix { return dots(a, weights, b, false) }

// Gram returns a·a′.
func Gram(a Matrix) Matrix { return dots(a, nil, a, true) }

// WeightedGram returns a·diag(weights)·a′.
func WeightedGram(a Matrix, weights []float64) Matrix { return dots(a, weights, a, true) }

// Sandwich returns bread·filling·bread′.
func Sandwich(bread, filling Matrix) Matrix { return Dots(Mul(bread, filling), bread) }

func dots(a Matrix, weights []float64, b Matrix, symmetric bool) Matrix {
	if a.Cols != b.Cols {
		panic("dense: rows of unequal length")
	}
	product := New(a.Rows, b.Rows)
	var scratch Matrix
	if weights != nil {
		scratch = New(a.Rows, min(chunk, a.Cols))
	}
	for lo := 0; lo < a.Cols; lo += chunk {
		hi := min(lo+chunk, a.Cols)
		left := a.Columns(lo, hi)
		if weights != nil {
			for i := range a.Rows {
				floats.MulTo(scratch.Row(i)[:hi-lo], left.Row(i), weights[lo:hi])
			}
			left = scratch.Columns(0, hi-lo)
		}
		addDots(product, left, b.Columns(lo, hi), symmetric)
	}
	if symmetric {
		product.MirrorLower()
	}
	return product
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
	return floats.MulTo(make([]float64, len(values)), values, values)
}
