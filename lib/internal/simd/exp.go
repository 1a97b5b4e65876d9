package simd

import "math"

// Exp replaces numbers by their exponentials. Below -708 the result is at most
// exp(-708), and above 709.4 it may be +Inf.
func Exp(x []float64) { apply(x, false) }

// Log replaces numbers from 1e-307 to 1e307 by their logs.
func Log(x []float64) { apply(x, true) }

// Below exp(−decayCutOff) nothing is added to any sum, and products of such
// numbers would be denormal, which is slow.
const decayCutOff = 80

// Decay replaces each r ≥ 0 by exp(−r), or by 0 where that is below 1e-34. It
// makes one pass: three made npiv's kernel method 1.25 times as slow.
func Decay(x []float64) {
	for i := expGroups(x, -1, -decayCutOff); i < len(x); i++ {
		if x[i] >= decayCutOff {
			x[i] = 0
		} else {
			x[i] = math.Exp(-x[i])
		}
	}
}

// apply pads the last group, so that a result does not depend on its place in x.
func apply(x []float64, log bool) {
	if !AVX2 {
		portable(x, log)
		return
	}
	if rest := x[groups(x, log):]; len(rest) > 0 {
		group := [4]float64{rest[0], rest[len(rest)/2], rest[len(rest)-1], 1}
		groups(group[:], log)
		for i := range rest {
			rest[i] = group[i]
		}
	}
}

func groups(x []float64, log bool) (done int) {
	if log {
		return logGroups(x)
	}
	return expGroups(x, 1, -math.MaxFloat64)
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
