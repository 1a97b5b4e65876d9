package curve

import (
	"fmt"
	"math"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
)

// Box is the range of each state variable over which a curve is known.
type Box struct {
	Lo, Hi []float64
}

// Outside reports a point that is beyond the box, or is not a point at all.
func (b Box) Outside(x ...float64) bool {
	if len(x) != len(b.Lo) {
		return true
	}
	for k, v := range x {
		if math.IsNaN(v) || v < b.Lo[k] || v > b.Hi[k] {
			return true
		}
	}
	return false
}

// Nearest returns the point of the box that is closest to x. It is not ok for a
// NaN coordinate or the wrong number of them.
func (b Box) Nearest(x ...float64) (point []float64, ok bool) {
	if len(x) != len(b.Lo) || len(x) == 0 {
		return nil, false
	}
	point = make([]float64, len(x))
	for k, v := range x {
		if math.IsNaN(v) {
			return nil, false
		}
		point[k] = min(max(v, b.Lo[k]), b.Hi[k])
	}
	return point, true
}

// Points turns one column for each state variable into a list of points. With
// no columns it gives an even grid over the box, the first variable moving
// fastest: 101 points for one variable, 21 a side for two, 7 for three and 3
// for more.
func (b Box) Points(at ...[]float64) ([][]float64, error) {
	if len(b.Lo) == 0 {
		return nil, check.BadInput("the curve is empty; use one that a fit or a solver returned")
	}
	if len(at) == 0 {
		return b.grid(), nil
	}
	if len(at) != len(b.Lo) {
		return nil, check.BadInput("the curve has %d state variables but %d columns of points were given", len(b.Lo), len(at))
	}
	for k, column := range at {
		name := fmt.Sprintf("at[%d]", k)
		if err := check.First(check.Rows(name, column, 1), check.SameLength(name, column, "at[0]", at[0]), check.Finite(name, column)); err != nil {
			return nil, err
		}
	}
	points := make([][]float64, len(at[0]))
	for i := range points {
		points[i] = make([]float64, len(at))
		for k, column := range at {
			points[i][k] = column[i]
		}
	}
	return points, nil
}

func (b Box) grid() [][]float64 {
	side := []int{101, 21, 7, 3}[min(len(b.Lo), 4)-1]
	points := [][]float64{nil}
	for k := range b.Lo {
		var longer [][]float64
		for _, v := range Grid(b.Lo[k], b.Hi[k], side) {
			for _, point := range points {
				longer = append(longer, append(point[:k:k], v))
			}
		}
		points = longer
	}
	return points
}
