package sample

import (
	"cmp"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
)

// Order returns the indices that sort finite values, ties staying in place. It sorts
// by radix into four million even cells, and compares values only within a cell, so its
// time grows no faster than the sample unless an outlier crowds the other values.
func Order(x []float64) []int {
	const bits, digits = 11, 1 << 11
	var low, high [digits + 1]int32 // where each digit's indices start
	lo, hi := Range(x)
	cells := make([]uint32, len(x))
	for i, v := range x {
		cells[i] = cellOf(v, lo, hi, digits*digits)
		low[cells[i]%digits+1]++
		high[cells[i]>>bits+1]++
	}
	for digit := range digits {
		low[digit+1] += low[digit]
		high[digit+1] += high[digit]
	}
	byLow, order := make([]int32, len(x)), make([]int, len(x))
	for i, cell := range cells {
		byLow[low[cell%digits]] = int32(i)
		low[cell%digits]++
	}
	for _, i := range byLow {
		order[high[cells[i]>>bits]] = int(i)
		high[cells[i]>>bits]++
	}
	for from, to := 0, 0; from < len(order); from = to {
		for to++; to < len(order) && cells[order[to]] == cells[order[from]]; {
			to++
		}
		if to-from > 1 {
			slices.SortFunc(order[from:to], func(i, j int) int { return cmp.Or(cmp.Compare(x[i], x[j]), i-j) })
		}
	}
	return order
}

// OrderAt returns the entries of [Order] at a few ascending places. It sorts only the
// values that share one of a thousand even cells with them.
func OrderAt(x []float64, places []int) []int {
	const cells = 1024
	lo, hi := Range(x)
	var counts [cells]int
	for _, v := range x {
		counts[cellOf(v, lo, hi, cells)]++
	}
	// Each place is renumbered as if the cells that hold none were empty.
	var wanted [cells]bool
	places = slices.Clone(places)
	next, passed, kept := 0, 0, 0
	for cell, count := range counts {
		for ; next < len(places) && places[next] < passed+count; next++ {
			wanted[cell], places[next] = true, places[next]-passed+kept
		}
		if passed += count; wanted[cell] {
			kept += count
		}
	}
	indices, values := make([]int, 0, kept), make([]float64, 0, kept)
	for i, v := range x {
		if wanted[cellOf(v, lo, hi, cells)] {
			indices, values = append(indices, i), append(values, v)
		}
	}
	order := Order(values)
	for k, place := range places {
		places[k] = indices[order[place]]
	}
	return places
}

// cellOf numbers even cells from lo to hi. Halving keeps the differences finite, and if lo is
// hi every value gets the same cell.
func cellOf(v, lo, hi float64, cells uint32) uint32 {
	return uint32((v/2-lo/2)/(hi/2-lo/2)*float64(cells-1)) % cells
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
