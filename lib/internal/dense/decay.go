package dense

import "math"

// Below exp(−decayCutOff) nothing is added to any sum, and products of such
// numbers would be denormal, which is slow.
const decayCutOff = 80

// Decay replaces each r ≥ 0 by exp(−r), or by 0 where that is below 1e-34.
func Decay(values []float64) { decay(values) }

func decayPortable(values []float64) {
	for j, r := range values {
		values[j] = 0
		if r < decayCutOff {
			values[j] = math.Exp(-r)
		}
	}
}
