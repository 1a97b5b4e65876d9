//go:build !purego

package simd

import "golang.org/x/sys/cpu"

// AVX2 reports that the processor can run the kernels, which do nothing without it.
var AVX2 = cpu.X86.HasAVX2 && cpu.X86.HasFMA

// Each kernel does whole groups of four from the start of its slices, and returns
// the number of elements done.

//go:noescape
func line(dst []float64, intercept, slope float64, x []float64) (done int)

//go:noescape
func fill(dst []float64, v float64) (done int)

//go:noescape
func product(dst, a, b []float64) (done int)

//go:noescape
func subtractProduct(dst, a, b []float64) (done int)

//go:noescape
func invertPositive(dst []float64) (done int)
