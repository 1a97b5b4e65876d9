//go:build !purego

package dense

import "golang.org/x/sys/cpu"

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
