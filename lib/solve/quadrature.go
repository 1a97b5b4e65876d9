package solve

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/quadrature"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// gridWidths are tried in turn, in standard deviations, until two agree.
// Pricing tilts the law of growth, so the grid may have to reach far beyond any sample.
var gridWidths = []float64{13, 16, 22, 32, 48}

// Quadrature solves the threshold model by Nyström's method: the Euler equation
// at Gauss-Legendre nodes is a linear system, and the same equation then gives f
// between them. The price jumps at the threshold, so the rule is split there.
// The grid is widened until prices agree to nine digits.
func Quadrature(growth process.ThresholdAR, prefs utility.CRRA) (*Solution, error) {
	s, err := begin(growth, prefs)
	if err != nil {
		return nil, err
	}
	linear, err := growth.MatchAR1()
	if err != nil {
		return nil, err
	}
	lo, hi := quadrature.Span(quadrature.Regime(growth.Below), quadrature.Regime(growth.Above), fullWidth)
	var previous pieces
	for round, width := range gridWidths {
		current, err := nystromPrices(growth, prefs, width)
		if err != nil {
			return nil, err
		}
		moved := func(x float64) bool { return math.Abs(previous.at(x)/current.at(x)-1) > 1e-9 }
		if round > 0 && !slices.ContainsFunc(curve.Grid(lo, hi, eulerPoints), moved) {
			s.Method = fmt.Sprintf("quadrature on %d nodes", len(current.Coefs)*quadrature.PanelNodes)
			s.Formula = fromPieces(current, linear.Mean, linear.StdDev())
			s.Formula.Box = curve.Box{Lo: []float64{lo}, Hi: []float64{hi}}
			return s.measure(growth)
		}
		previous = current
	}
	return nil, errUnsettledGrid()
}

func errUnsettledGrid() error {
	return check.NoConvergence("the answer still depends on growth %g standard deviations from its mean; bring Gamma nearer to 1, or make growth less persistent", slices.Max(gridWidths))
}

func thresholdMatrix(growth process.ThresholdAR, prefs utility.CRRA, width float64) (quadrature.Grid, dense.Matrix, error) {
	grid, err := quadrature.NewGrid(growth.Threshold, quadrature.Regime(growth.Below), quadrature.Regime(growth.Above), width)
	if err != nil {
		return grid, dense.Matrix{}, err
	}
	return grid, pricingMatrix(process.Chain{States: grid.Nodes, Transition: grid.Transition(growth.Next)}, prefs), nil
}

func thresholdRadius(growth process.ThresholdAR, prefs utility.CRRA) (float64, error) {
	var previous float64
	for _, width := range gridWidths {
		_, matrix, err := thresholdMatrix(growth, prefs, width)
		if err != nil {
			return 0, err
		}
		radius, err := perronRoot(matrix)
		if err != nil || math.Abs(radius-previous) <= 1e-10*radius {
			return radius, err
		}
		// A wider grid only adds payoffs, so this already rules out a price.
		if previous > 1 && radius > previous {
			return 0, fmt.Errorf("%w (the radius is larger still on a wider grid)", checkRadius(radius))
		}
		previous = radius
	}
	return 0, errUnsettledGrid()
}

func nystromPrices(growth process.ThresholdAR, prefs utility.CRRA, width float64) (pieces, error) {
	grid, matrix, err := thresholdMatrix(growth, prefs, width)
	if err != nil {
		return pieces{}, err
	}
	payoffs, err := chainPrices(matrix)
	if err != nil {
		return pieces{}, err
	}
	for j, node := range grid.Nodes {
		payoffs[j] = payoff(prefs, node) * (1 + payoffs[j])
	}
	return interpolate(grid.Edges, quadrature.PanelNodes, func(x float64) float64 {
		return floats.Dot(grid.Normal(growth.Next(x)), payoffs)
	}), nil
}
