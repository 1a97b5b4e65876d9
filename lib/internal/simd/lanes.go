// Package simd works on whole slices, four elements at a time where the processor
// has AVX2. It also holds the library's one test of the processor.
//
// The arithmetic kernels and their portable twins never fuse a product with a sum,
// so they give the same digits. Exp and log agree with package math to about 1e-15.
//
// Without the assembly here and in bspline, a spline fit takes 1.6 times as long
// and a learning economy 1.5 times. Write no more of it.
package simd

import (
	"math"
	"slices"
)

// Line sets dst to intercept + slope·x.
func Line(dst []float64, intercept, slope float64, x []float64) {
	x = x[:len(dst)]
	for i := line(dst, intercept, slope, x); i < len(dst); i++ {
		dst[i] = intercept + float64(slope*x[i])
	}
}

// Fill sets every element of dst to v.
func Fill(dst []float64, v float64) {
	for i := fill(dst, v); i < len(dst); i++ {
		dst[i] = v
	}
}

// Product sets dst to a·b.
func Product(dst, a, b []float64) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := product(dst, a, b); i < len(dst); i++ {
		dst[i] = a[i] * b[i]
	}
}

// SubtractProduct takes a·b from dst.
func SubtractProduct(dst, a, b []float64) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := subtractProduct(dst, a, b); i < len(dst); i++ {
		dst[i] -= float64(a[i] * b[i])
	}
}

// InvertPositive replaces x by 1/x, or by NaN where x is not above zero.
func InvertPositive(x []float64) {
	for i := invertPositive(x); i < len(x); i++ {
		if x[i] > 0 {
			x[i] = 1 / x[i]
		} else {
			x[i] = math.NaN()
		}
	}
}

// Resized returns a buffer of length n, in the old one's memory if that will do.
func Resized[T any](buffer []T, n int) []T {
	if n <= cap(buffer) {
		return buffer[:n]
	}
	return slices.Grow(buffer[:0], n)[:n]
}
