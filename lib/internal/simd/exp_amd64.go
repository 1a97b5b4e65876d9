//go:build !purego

package simd

import "math"

// ln 2 in two parts, of which the first times an exponent is exact.
const ln2High, ln2Low = 6.93147180369123816490e-01, 1.90821492927058770002e-10

// The kernels read their constants by position.
var (
	expConstants = [...]float64{
		-708, math.Log2E, 0x1.8p52 + 1023, ln2High, ln2Low,
		1.0 / 6227020800, 1.0 / 479001600, 1.0 / 39916800, 1.0 / 3628800, 1.0 / 362880, 1.0 / 40320, 1.0 / 5040, 1.0 / 720, 1.0 / 120, 1.0 / 24, 1.0 / 6, 1.0 / 2, 1, 1,
		710,
	}
	logConstants = [...]float64{
		math.Sqrt2, 0x1p52, 0x1p52 + 1023, math.Ln2,
		2.0 / 19, 2.0 / 17, 2.0 / 15, 2.0 / 13, 2.0 / 11, 2.0 / 9, 2.0 / 7, 2.0 / 5, 2.0 / 3, 2,
	}
)

// expGroups sets whole groups of four to exp(sign·x), or to 0 where sign·x is at
// most cutOff. It returns the number of elements done.
func expGroups(x []float64, sign, cutOff float64) (done int) {
	if !AVX2 {
		return 0
	}
	expAVX2(x, &expConstants[0], sign, cutOff)
	return len(x) &^ 3
}

func logGroups(x []float64) (done int) {
	logAVX2(x, &logConstants[0])
	return len(x) &^ 3
}

//go:noescape
func expAVX2(x []float64, constants *float64, sign, cutOff float64)

//go:noescape
func logAVX2(x []float64, constants *float64)
