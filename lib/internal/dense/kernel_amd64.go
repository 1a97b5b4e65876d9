//go:build !purego

package dense

import "github.com/pricingkernel/pricingkernel/lib/internal/simd"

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
	if !simd.AVX2 {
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
	if !simd.AVX2 || len(sum) < lanes {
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
	if !simd.AVX2 || whole == 0 {
		addEach(sums, coef, rows)
		return
	}
	_, _, _ = sums.Row(3), coef.Row(3), rows.Row(coef.Cols - 1)[whole-1] // the assembly checks no bounds
	addFourAVX2(&sums.Data[0], sums.Stride, whole, &coef.Data[0], coef.Stride, coef.Cols, &rows.Data[0], rows.Stride)
	if whole < sums.Cols {
		addEach(sums.Columns(whole, sums.Cols), coef, rows.Columns(whole, sums.Cols))
	}
}
