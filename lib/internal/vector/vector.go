// Package vector takes exp and log of whole slices, four elements at a time where
// the processor has AVX2.
//
// Package math is the portable twin, and the kernels agree with it to about 1e-15.
package vector

import (
	"math"
	"slices"
)

// Exp replaces numbers by their exponentials. Below -708 the result is at most
// exp(-708), and above 709.4 it may be +Inf.
func Exp(x []float64) { apply(x, false) }

// Log replaces numbers from 1e-307 to 1e307 by their logs.
func Log(x []float64) { apply(x, true) }

// Resized returns a buffer of length n, in the old one's memory if that will do.
func Resized[T any](buffer []T, n int) []T {
	if n <= cap(buffer) {
		return buffer[:n]
	}
	return slices.Grow(buffer[:0], n)[:n]
}

func apply(x []float64, log bool) {
	if !accelerated {
		portable(x, log)
		return
	}
	whole := len(x) &^ 3
	kernel(x[:whole], log)
	if rest := x[whole:]; len(rest) > 0 {
		group := [4]float64{rest[0], rest[len(rest)/2], rest[len(rest)-1], 1}
		kernel(group[:], log)
		for i := range rest {
			rest[i] = group[i]
		}
	}
}

func portable(x []float64, log bool) {
	for i, v := range x {
		if log {
			x[i] = math.Log(v)
		} else {
			x[i] = math.Exp(v)
		}
	}
}
