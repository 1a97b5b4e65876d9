package stream

import "math/rand/v2"

// Stationary fills rows with a draw from first, ..., first+len(rows)-1, after
// Politis and Romano (1994): with probability 1/block it jumps to a uniform row,
// and otherwise steps on, wrapping round.
func Stationary(rng *rand.Rand, rows []int, first int, block float64) {
	n, row, jump := len(rows), 0, 1/block
	for t := range rows {
		if t == 0 || rng.Float64() < jump {
			row = rng.IntN(n)
		} else if row++; row == n {
			row = 0
		}
		rows[t] = first + row
	}
}

// Circular fills rows with blocks of a fixed length that wrap round.
func Circular(rng *rand.Rand, rows []int, block int) {
	n, row := len(rows), 0
	for t := range rows {
		if t%block == 0 {
			row = rng.IntN(n)
		}
		rows[t] = (row + t%block) % n
	}
}

// Gather copies the given rows of each column of from to the same column of to.
func Gather(to, from [][]float64, rows []int) {
	for ; len(from) >= 2; to, from = to[2:], from[2:] { // in pairs, which halves the loop's overhead
		a, b, drawnA, drawnB := from[0], from[1][:len(from[0])], to[0][:len(rows)], to[1][:len(rows)]
		for t, row := range rows {
			drawnA[t], drawnB[t] = a[row], b[row]
		}
	}
	for k, column := range from {
		for t, row := range rows {
			to[k][t] = column[row]
		}
	}
}
