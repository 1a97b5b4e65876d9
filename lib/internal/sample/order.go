package sample

import (
	"math"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
)

// Order returns the indices that sort finite values, ties staying in place. It
// is a radix sort: slices.SortFunc makes a whole Lucas fit 1.2 times as slow, and
// would be the only part of it that grows faster than the sample.
func Order(x []float64) []int {
	type entry struct {
		key   uint64
		index int
	}
	from, to := make([]entry, len(x)), make([]entry, len(x))
	for i, v := range x {
		key := math.Float64bits(v) | 1<<63 // which also joins −0 to 0
		if v < 0 {
			key = ^key
		}
		from[i] = entry{key, i}
	}
	for shift := 0; shift < 64; shift += 8 {
		var starts [257]int
		for _, e := range from {
			starts[e.key>>shift&0xff+1]++
		}
		for digit := range 256 {
			starts[digit+1] += starts[digit]
		}
		for _, e := range from {
			digit := e.key >> shift & 0xff
			to[starts[digit]] = e
			starts[digit]++
		}
		from, to = to, from
	}
	order := make([]int, len(x))
	for i, e := range from {
		order[i] = e.index
	}
	return order
}

// Ranks replaces each variable by its ranks, ties taking their average, scaled
// to lie between −1 and 1. A variable that orders the rows as an earlier one
// does, or in reverse, adds nothing and is left out; kept lists the others.
func Ranks(points dense.Matrix) (_ dense.Matrix, kept []int) {
	var rows [][]float64
	for k := range points.Rows {
		ranks := centredRanks(points.Row(k))
		repeats := func(earlier []float64) bool {
			return slices.Equal(earlier, ranks) || slices.EqualFunc(earlier, ranks, func(a, b float64) bool { return a == -b })
		}
		if !slices.ContainsFunc(rows, repeats) {
			rows, kept = append(rows, ranks), append(kept, k)
		}
	}
	return dense.FromRows(rows...), kept
}

func centredRanks(x []float64) []float64 {
	n := len(x)
	order, ranks := Order(x), make([]float64, n)
	for lo, hi := 0, 0; lo < n; lo = hi {
		for hi < n && x[order[hi]] == x[order[lo]] {
			hi++
		}
		for _, j := range order[lo:hi] {
			ranks[j] = float64(lo+hi-n) / float64(n+1)
		}
	}
	return ranks
}
