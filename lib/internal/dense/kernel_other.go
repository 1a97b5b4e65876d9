//go:build !amd64 || purego

package dense

func dotTile(left *[4][]float64, right *[3][]float64) [4][3]float64 {
	return dotTilePortable(left, right)
}

func addRows(sum, coef, rows []float64, stride int) { addRowsPortable(sum, coef, rows, stride) }

func addFour(sums, coef, rows Matrix) { addEach(sums, coef, rows) }
