package dense

import (
	"math/bits"
	"sync"

	"github.com/pricingkernel/pricingkernel/lib/internal/simd"
)

// leastPooled is the number of entries below which a new matrix costs less than a pool.
const leastPooled = 512

// pools holds, at k, released buffers of 2^k entries.
var pools [bits.UintSize]sync.Pool

// Borrow returns a matrix of arbitrary values, in released memory if there is any.
// That spares the garbage collector the long rows of a fit.
// It is scratch: a result must get a copy.
func Borrow(rows, cols int) Matrix {
	size := rows * cols
	if size < leastPooled {
		return New(rows, cols)
	}
	k := bits.Len(uint(size - 1))
	if buffer, ok := pools[k].Get().(*[]float64); ok {
		return View(rows, cols, (*buffer)[:size])
	}
	return View(rows, cols, make([]float64, size, 1<<k))
}

// BorrowZeros is [Borrow] for a matrix of zeros.
func BorrowZeros(rows, cols int) Matrix {
	m := Borrow(rows, cols)
	if m.large(streamWork) {
		m.byRows(streamWork, func(rows Matrix, _ int) { clear(rows.Data[:rows.Rows*cols]) })
	} else {
		clear(m.Data)
	}
	return m
}

// BorrowTimes returns one borrowed row: each of a times the matching one of b, which may be longer.
func BorrowTimes(a, b []float64) Matrix {
	product := Borrow(1, len(a))
	simd.Product(product.Data, a, b)
	return product
}

// Release offers the memory of m to [Borrow]. Neither m nor any view of it may be used
// or released again. A matrix that is not released is collected as usual.
func (m Matrix) Release() {
	if buffer := m.Data; cap(buffer) >= leastPooled && bits.OnesCount(uint(cap(buffer))) == 1 {
		pools[bits.TrailingZeros(uint(cap(buffer)))].Put(&buffer)
	}
}
