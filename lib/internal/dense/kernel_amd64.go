//go:build !purego

package dense

import (
	"math"

	"golang.org/x/sys/cpu"
)

var hasAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasFMA

// lanes is the number of float64 values in a vector register.
const lanes = 4

// dotTileAVX2 takes the first n entries of each row; n is a multiple of lanes.
//
//go:noescape
func dotTileAVX2(left *[4][]float64, right *[3][]float64, n int, tile *[4][3]float64)

// addRowsAVX2 needs n to be a multiple of lanes, and count to be at least 1.
//
//go:noescape
func addRowsAVX2(sum *float64, n int, coef *float64, count int, rows *float64, stride int)

func dotTile(left *[4][]float64, right *[3][]float64) (tile [4][3]float64) {
	if !hasAVX2 {
		return dotTilePortable(left, right)
	}
	n := len(left[0])
	whole := n - n%lanes
	dotTileAVX2(left, right, whole, &tile)
	for j := whole; j < n; j++ {
		for k, a := range left {
			for l, b := range right {
				tile[k][l] += a[j] * b[j]
			}
		}
	}
	return tile
}

func addRows(sum, coef, rows []float64, stride int) {
	if !hasAVX2 || len(sum) < lanes {
		addRowsPortable(sum, coef, rows, stride)
		return
	}
	_ = rows[(len(coef)-1)*stride+len(sum)-1] // the assembly checks no bounds
	whole := len(sum) - len(sum)%lanes
	addRowsAVX2(&sum[0], whole, &coef[0], len(coef), &rows[0], stride)
	for j := whole; j < len(sum); j++ {
		for i, c := range coef {
			sum[j] += c * rows[i*stride+j]
		}
	}
}

// tileWidth is the number of columns that addFourAVX2 takes at once.
const tileWidth = 3 * lanes

// addFourAVX2 needs n to be a positive multiple of tileWidth, and count to be at
// least 1.
//
//go:noescape
func addFourAVX2(sums *float64, sumStride, n int, coef *float64, coefStride, count int, rows *float64, stride int)

func addFour(sums, coef, rows Matrix) {
	whole := sums.Cols - sums.Cols%tileWidth
	if !hasAVX2 || whole == 0 {
		addEach(sums, coef, rows)
		return
	}
	_, _, _ = sums.Row(3), coef.Row(3), rows.Row(coef.Cols - 1)[whole-1] // the assembly checks no bounds
	addFourAVX2(&sums.Data[0], sums.Stride, whole, &coef.Data[0], coef.Stride, coef.Cols, &rows.Data[0], rows.Stride)
	if whole < sums.Cols {
		addEach(sums.Columns(whole, sums.Cols), coef, rows.Columns(whole, sums.Cols))
	}
}

// decayAVX2 needs n to be a positive multiple of lanes.
//
//go:noescape
func decayAVX2(values *float64, n int, constants *[19]float64)

// decayConstants reduce the argument to within ½ ln 2 of zero, and then hold the
// Taylor series of exp to degree 13, which is exact to rounding there.
var decayConstants = [19]float64{
	decayCutOff, -1 / math.Ln2, 3 << 51, -0x1.62e42feep-1, -(math.Ln2 - 0x1.62e42feep-1),
	1.0 / 6227020800, 1.0 / 479001600, 1.0 / 39916800, 1.0 / 3628800, 1.0 / 362880, 1.0 / 40320,
	1.0 / 5040, 1.0 / 720, 1.0 / 120, 1.0 / 24, 1.0 / 6, 1.0 / 2, 1, 1,
}

func decay(values []float64) {
	whole := len(values) - len(values)%lanes
	if !hasAVX2 || whole == 0 {
		decayPortable(values)
		return
	}
	decayAVX2(&values[0], whole, &decayConstants)
	decayPortable(values[whole:])
}
