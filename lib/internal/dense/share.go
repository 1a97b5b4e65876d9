package dense

import "github.com/pricingkernel/pricingkernel/lib/internal/parallel"

// Work is measured as in [parallel.Split].
const (
	streamWork = 8 // of an entry that is read only once
	// ScatterWork is that of moving an entry to or from a scattered place.
	ScatterWork = 20
)

// parts is the number of parts into which [inChunks] cuts columns of the given work.
// Callers ask first, so that a small product does not pay for a closure.
func parts(cols, work int) int { return parallel.Splits(cols/chunk, work*chunk) }

// inChunks shares runs of whole chunks among the cores. The last takes what is left over.
func inChunks(cols, work int, task func(part, lo, hi int)) {
	parallel.Split(cols/chunk, work*chunk, func(part, from, to int) {
		if to == cols/chunk {
			task(part, from*chunk, cols)
		} else {
			task(part, from*chunk, to*chunk)
		}
	})
}

// byRows calls task with runs of the rows of m, and the first one's number. Work is that
// of one entry.
func (m Matrix) byRows(work int, task func(rows Matrix, first int)) {
	parallel.Split(m.Rows, work*m.Cols, func(_, from, to int) { task(m.Below(from).Top(to-from), from) })
}

// large reports that [Matrix.byRows] would share the rows among the cores.
func (m Matrix) large(work int) bool { return parallel.Splits(m.Rows, work*m.Cols) > 1 }

// InBlocks shares among the cores the columns of a matrix, in blocks so narrow that
// hundreds of rows stay in cache. Work is that of one column, as in [parallel.Split].
func InBlocks(cols, work int, task func(lo, hi int)) {
	const width = chunk / 2
	inChunks(cols, work, func(_, from, to int) {
		for lo := from; lo < to; lo += width {
			task(lo, min(lo+width, to))
		}
	})
}
