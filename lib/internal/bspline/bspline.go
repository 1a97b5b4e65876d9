// Package bspline evaluates B-splines on equally spaced knots, alone and in
// tensor products, and builds the difference penalty of Eilers and Marx.
package bspline

// MaxDegree is the highest degree on offer.
const MaxDegree = 3

// Basis is the Cells+Degree B-splines on equal cells from Lo to Hi. The knots
// run on past both ends, so every spline has the same shape and together they
// sum to one. It needs Lo < Hi, Cells ≥ 1 and a Degree from 1 to [MaxDegree].
//
// A point beyond an end counts as that end. No point may be NaN.
type Basis struct {
	Lo, Hi        float64
	Cells, Degree int
}

// Size is the number of splines.
func (b Basis) Size() int { return b.Cells + b.Degree }

// Local returns the Degree+1 splines that are not zero at x, and the index of
// the first of them.
func (b Basis) Local(x float64) (first int, values [MaxDegree + 1]float64) {
	first, u := b.locate(x)
	return first, pieces(b.Degree, u)
}

// Slopes is [Basis.Local] for the derivatives, which are zero beyond the ends.
func (b Basis) Slopes(x float64) (first int, slopes [MaxDegree + 1]float64) {
	first, u := b.locate(x)
	if x < b.Lo || x > b.Hi {
		return first, slopes
	}
	// The slope of a spline is the difference of two of the next lower degree.
	lower := pieces(b.Degree-1, u)
	for j, v := range lower[:b.Degree] {
		slopes[j] -= v * b.density()
		slopes[j+1] += v * b.density()
	}
	return first, slopes
}

// density is the number of cells to a unit of x.
func (b Basis) density() float64 { return float64(b.Cells) / (b.Hi - b.Lo) }

// locate returns the cell of x and its position there, from 0 to 1.
func (b Basis) locate(x float64) (cell int, u float64) {
	s := (min(max(x, b.Lo), b.Hi) - b.Lo) * b.density()
	cell = min(int(s), b.Cells-1)
	return cell, s - float64(cell)
}

func pieces(degree int, u float64) [MaxDegree + 1]float64 {
	v := 1 - u
	switch degree {
	case 0:
		return [...]float64{1, 0, 0, 0}
	case 1:
		return [...]float64{v, u, 0, 0}
	case 2:
		first, middle, last := quadraticPieces(u)
		return [...]float64{first, middle, last, 0}
	default:
		return [...]float64{v * v * v / 6, 2./3 - u*u*(1-u/2), 2./3 - v*v*(1-v/2), u * u * u / 6}
	}
}
