// Package sample centres, ranks and orders columns of data. Its quantile is R's,
// which gonum's is not.
package sample

import (
	"math"
	"slices"
)

// Sorted returns a sorted copy of x.
func Sorted(x []float64) []float64 {
	sorted := slices.Clone(x)
	slices.Sort(sorted)
	return sorted
}

// Quantile is R's default (type 7) quantile of x, which need not be sorted.
// It is NaN for an empty x.
func Quantile(x []float64, p float64) float64 { return SortedQuantile(Sorted(x), p) }

// SortedQuantile is [Quantile] for data already in ascending order.
func SortedQuantile(sorted []float64, p float64) float64 {
	if len(sorted) == 0 || math.IsNaN(p) {
		return math.NaN()
	}
	position := min(max(p, 0), 1) * float64(len(sorted)-1)
	below := int(position)
	share := position - float64(below)
	if share == 0 || sorted[below] == sorted[below+1] {
		return sorted[below]
	}
	return (1-share)*sorted[below] + share*sorted[below+1]
}

// Grid returns n evenly spaced points from lo to hi, both included.
func Grid(lo, hi float64, n int) []float64 {
	grid := make([]float64, max(n, 0))
	for i := range grid {
		grid[i] = lo + (hi-lo)*float64(i)/float64(max(n-1, 1))
	}
	if n > 1 {
		grid[n-1] = hi
	}
	return grid
}

// Range returns the least and the greatest of x, passing over NaN, in one pass.
func Range(x []float64) (lo, hi float64) {
	lo, hi = math.Inf(1), math.Inf(-1)
	for _, v := range x {
		if v < lo {
			lo = v
		}
		if v > hi {
			hi = v
		}
	}
	return lo, hi
}
