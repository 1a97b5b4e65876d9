package lowrank

import (
	"math"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
)

// thin returns at most limit of the points, one from each cell of an even
// lattice. Crowded regions lose points and sparse ones keep them all, so they
// offer a factor nearly the same choice of pivots as the whole sample does.
func thin(points dense.Matrix, limit int) dense.Matrix {
	spread, taken := Spread(points), make(map[uint64]bool, limit)
	for width := 4 * math.Pow(float64(limit), -1/float64(points.Rows)); ; width *= 1.2 {
		clear(taken)
		var kept []int
		for j := 0; j < points.Cols && len(kept) <= limit; j++ {
			var cell uint64
			for k, unit := range spread {
				row := points.Row(k)
				cell = cell*0x9e3779b97f4a7c15 + uint64(int64(math.Round((row[j]-row[0])/(unit*width))))
			}
			if !taken[cell] {
				taken[cell], kept = true, append(kept, j)
			}
		}
		if len(kept) <= limit {
			return points.Pick(kept)
		}
	}
}

// ends returns the lowest and the highest of x in each of many even cells.
func ends(x []float64) dense.Matrix {
	const cells = 128
	lo, hi := sample.Range(x)
	density := (cells - 1) / (hi - lo)
	if !check.IsFinite(density) {
		return dense.View(1, 1, []float64{lo})
	}
	var kept []float64
	for _, p := range cut(x, lo, density, cells) {
		if p.count > 0 {
			kept = append(kept, p.lo, p.hi)
		}
	}
	return dense.View(1, len(kept), kept)
}
