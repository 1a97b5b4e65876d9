//go:build !purego

package bspline

import "github.com/pricingkernel/pricingkernel/lib/internal/simd"

// The kernels do whole groups of four rows, and return the number of rows done.
// They round as the portable loops in quadratic.go do, which finish the rest.

func locateKernel(cells []int32, positions, x []float64, lo, density float64, lastCell int) int {
	n := wholeGroups(len(x))
	if n > 0 {
		locateAVX2(&cells[:n][0], &positions[:n][0], &x[0], n, lo, density, float64(lastCell))
	}
	return n
}

func momentsKernel(moments [][5]float64, cells []int32, positions, weights []float64) int {
	n := wholeGroups(len(weights))
	if n > 0 {
		momentsAVX2(&moments[0], &cells[:n][0], &positions[:n][0], &weights[0], n)
	}
	return n
}

func wholeGroups(n int) int {
	if !simd.AVX2 {
		return 0
	}
	return n &^ 3
}

// locateAVX2 keeps every cell from 0 to lastCell, whatever x holds.
//
//go:noescape
func locateAVX2(cells *int32, positions, x *float64, n int, lo, density, lastCell float64)

//go:noescape
func momentsAVX2(moments *[5]float64, cells *int32, positions, weights *float64, n int)
