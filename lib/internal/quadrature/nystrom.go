package quadrature

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
)

// Sixteen Gauss-Legendre nodes integrate a normal density over four of its
// standard deviations to rounding error.
const (
	PanelNodes  = 16
	panelSigmas = 4
	maxPanels   = 125
)

// Regime is x' = Intercept + Rho·x + Sigma·z', with |Rho| < 1.
type Regime struct {
	Intercept, Rho, Sigma float64
}

// Grid is a composite Gauss-Legendre rule over a threshold autoregression, on
// which Nyström's method turns integral equations into small linear systems. The
// threshold is an edge of its panels, because solutions jump there.
type Grid struct {
	Rule
	Edges []float64
}

// Span returns an interval that neither regime's conditional mean leaves, and
// that holds width stationary standard deviations of each.
func Span(below, above Regime, width float64) (lo, hi float64) {
	centre := (below.Intercept/(1-below.Rho) + above.Intercept/(1-above.Rho)) / 2
	reach := func(r Regime) float64 {
		drift := math.Abs(r.Intercept - (1-r.Rho)*centre)
		return drift/(1-math.Abs(r.Rho)) + width*r.Sigma/math.Sqrt(1-r.Rho*r.Rho)
	}
	half := max(reach(below), reach(above))
	return centre - half, centre + half
}

// NewGrid returns the grid over [Span].
func NewGrid(threshold float64, below, above Regime, width float64) (Grid, error) {
	lo, hi := Span(below, above, width)
	panel := panelSigmas * min(below.Sigma, above.Sigma)
	if panels := (hi - lo) / panel; math.IsNaN(panels) || panels > maxPanels || panel < 1e-9*math.Abs(hi) {
		return Grid{}, check.NoConvergence("the state ranges from %.6g to %.6g, too far against a shock of %.3g for %d quadrature nodes; use less persistent or less unequal regimes",
			lo, hi, panel/panelSigmas, maxPanels*PanelNodes)
	}
	grid := Grid{Edges: []float64{lo}}
	if lo < threshold && threshold < hi {
		grid.extend(threshold, panel)
	}
	grid.extend(hi, panel)
	return grid, nil
}

func (g *Grid) extend(to, panel float64) {
	from := g.Edges[len(g.Edges)-1]
	edges := sample.Grid(from, to, 1+int(math.Ceil((to-from)/panel)))
	for k := 1; k < len(edges); k++ {
		rule := Legendre(PanelNodes, edges[k-1], edges[k])
		g.Nodes, g.Weights = append(g.Nodes, rule.Nodes...), append(g.Weights, rule.Weights...)
		g.Edges = append(g.Edges, edges[k])
	}
}

// Normal returns the probability of each node under a normal law whose mean
// lies on the grid.
func (g Grid) Normal(mean, stdDev float64) []float64 {
	row := make([]float64, len(g.Nodes))
	for j, node := range g.Nodes {
		// Beyond 15 standard deviations the density is nothing, and products of
		// it would be denormal numbers, which are very slow.
		if z := (node - mean) / stdDev; math.Abs(z) < 15 {
			row[j] = g.Weights[j] / stdDev * math.Exp(-z*z/2)
		}
	}
	floats.Scale(1/floats.Sum(row), row)
	return row
}

// Transition returns the Markov chain on the nodes, for a law of motion given
// by the next value's mean and standard deviation.
func (g Grid) Transition(next func(x float64) (mean, stdDev float64)) [][]float64 {
	rows := make([][]float64, len(g.Nodes))
	for i, node := range g.Nodes {
		rows[i] = g.Normal(next(node))
	}
	return rows
}
