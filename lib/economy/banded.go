package economy

import "gonum.org/v1/gonum/floats"

// bandedLU factors I - K row by row, for a K whose entries lie near the diagonal.
// gonum has no banded LU. A K of state prices needs no pivoting, and its spectral
// radius is below 1 exactly if every pivot is positive.
type bandedLU struct {
	// The entries of each row that lie left and right of the diagonal.
	lower, upper [][]float64
	inverses     []float64 // of the pivots
	spare        []float64
}

func newBandedLU(n int) *bandedLU {
	return &bandedLU{lower: make([][]float64, 0, n), upper: make([][]float64, 0, n), inverses: make([]float64, 0, n)}
}

// add eliminates the next row, which is zero outside [lo, hi), and clears it. It
// reports whether the pivot is positive.
func (b *bandedLU) add(row []float64, lo, hi int) bool {
	i := len(b.inverses)
	for k := lo; k < i; k++ {
		row[k] *= b.inverses[k]
		end := k + 1 + len(b.upper[k])
		floats.AddScaled(row[k+1:end], -row[k], b.upper[k])
		hi = max(hi, end)
	}
	pivot := row[i]
	b.lower, b.upper, b.inverses = append(b.lower, b.keep(row[lo:i])), append(b.upper, b.keep(row[i+1:hi])), append(b.inverses, 1/pivot)
	clear(row[lo:hi])
	return pivot > 0
}

// keep copies entries, with one allocation for many rows.
func (b *bandedLU) keep(entries []float64) []float64 {
	if len(b.spare) < len(entries) {
		b.spare = make([]float64, max(8*cap(b.inverses), len(entries)))
	}
	n := copy(b.spare, entries)
	entries, b.spare = b.spare[:n], b.spare[n:]
	return entries
}

// solve replaces x by (I - K)⁻¹x.
func (b *bandedLU) solve(x []float64) {
	for i, row := range b.lower {
		x[i] -= floats.Dot(row, x[i-len(row):i])
	}
	for i := len(x) - 1; i >= 0; i-- {
		x[i] = (x[i] - floats.Dot(b.upper[i], x[i+1:][:len(b.upper[i])])) * b.inverses[i]
	}
}
