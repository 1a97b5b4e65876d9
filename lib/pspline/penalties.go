package pspline

import (
	"math"

	"github.com/pricingkernel/pricingkernel/lib/internal/penalized"
)

// path is the penalties λ(P₁ + ratio·P₂) to choose from, where P₁ and P₂ take
// differences along each state.
type path struct {
	ratio   float64
	lambdas []float64
}

const (
	// widestTilt is the greatest power of ten between two chosen penalties.
	widestTilt = 6
	// stepsPerDecade is the spacing of the grid.
	stepsPerDecade = 10
)

// penalties lists what the options leave to choose from.
func (e *estimator) penalties() []path {
	switch o := e.opts; {
	case o.SecondLambda != 0:
		return []path{{o.SecondLambda / o.Lambda, []float64{o.Lambda}}}
	case o.Lambda != 0:
		return []path{{1, []float64{o.Lambda}}}
	case !o.SeparatePenalties:
		return e.usualPenalties()
	}
	var paths []path
	for power := -widestTilt; power <= widestTilt; power++ {
		grid, shift := e.grid(), power*stepsPerDecade // both penalties stay on the grid
		paths = append(paths, path{math.Pow10(power), grid[max(-shift, 0) : len(grid)-max(shift, 0)]})
	}
	return paths
}

func (e *estimator) usualPenalties() []path { return []path{{1, e.grid()}} }

func (e *estimator) grid() []float64 {
	return penalized.Grid(penalized.Density(len(e.discount), e.opts.Knots, len(e.states)))
}
