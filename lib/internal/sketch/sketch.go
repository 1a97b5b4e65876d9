// Package sketch lays out the figure of a fitted curve, so that every estimator's
// shows its band and its data alike.
package sketch

import (
	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/lowrank"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// RatioLabel is the unit of every fitted price-dividend ratio.
const RatioLabel = "price / one period's dividend"

const (
	level  = 0.95
	points = 101
	// mostMarks bounds the rows that a figure marks.
	mostMarks = 500
)

// Curve is what a figure needs to know of a fit.
type Curve struct {
	Title, Value string
	Line         string // the estimate's name in the legend
	Variables    []string
	Data         [][]float64 // a column for each variable
	Middle       []float64   // where the other variables stay while one moves
	Band         func(level float64, at ...[]float64) (curve.Band, error)
	// Adorn, if set, may change each panel, whose points are at.
	Adorn func(panel *report.Figure, at [][]float64)
}

// Figure draws the curve and its pointwise band, in a panel for each variable.
func (c Curve) Figure() report.Figure {
	// One band serves all the panels, since asking for it can cost another fit.
	windows, at := make([]window, len(c.Data)), make([][]float64, len(c.Data))
	for k, column := range c.Data {
		windows[k] = windowOf(column)
		for v := range at {
			if v == k {
				at[v] = append(at[v], curve.Grid(windows[k].lo, windows[k].hi, points)...)
			} else {
				at[v] = append(at[v], curve.Grid(c.Middle[v], c.Middle[v], points)...)
			}
		}
	}
	band, err := c.Band(level, at...)
	if err != nil {
		return report.Figure{Title: c.Title, Warnings: []string{err.Error()}}
	}
	var panels []report.Figure
	for k, w := range windows {
		here := dense.FromRows(at...).Columns(k*points, (k+1)*points).Slices()
		panel := part(band, k, here[k]).Figure().WithAxes(c.Variables[k], c.Value)
		panel.Title, panel.Lines[0].Name, panel.Rug = "Against "+c.Variables[k], c.Line, w.rug
		if c.Adorn != nil {
			c.Adorn(&panel, here)
		}
		panels = append(panels, panel)
	}
	if len(panels) == 1 {
		panels[0].Title = c.Title
		return panels[0].WithWarnings(band.Warnings...)
	}
	return report.Panels(c.Title, panels...).WithWarnings(band.Warnings...)
}

// part is the band of panel k, as a function of x alone.
func part(b curve.Band, k int, x []float64) curve.Band {
	lo, hi := k*points, (k+1)*points
	b.Points, b.Warnings, b.Outside = dense.View(points, 1, x).Slices(), nil, nil
	b.Value, b.Lower, b.Upper = b.Value[lo:hi], b.Lower[lo:hi], b.Upper[lo:hi]
	if b.Doubtful != nil {
		b.Doubtful = b.Doubtful[lo:hi]
	}
	return b
}

// Surface is a heat map of a function of two variables, under a cloud of the data.
func (c Curve) Surface(f func(x ...float64) float64) report.Figure {
	const side = 41
	across, up := windowOf(c.Data[0]), windowOf(c.Data[1])
	heat := report.HeatMap{Label: c.Value, X: curve.Grid(across.lo, across.hi, side), Y: curve.Grid(up.lo, up.hi, side)}
	for _, y := range heat.Y {
		values := make([]float64, side)
		for i, x := range heat.X {
			values[i] = f(x, y)
		}
		heat.Z = append(heat.Z, values)
	}
	cloud := report.Line{Name: "data", Style: report.Points}
	for t, n := 0, len(c.Data[0]); t < n; t += 1 + n/mostMarks {
		if x, y := c.Data[0][t], c.Data[1][t]; across.holds(x) && up.holds(y) {
			cloud.X, cloud.Y = append(cloud.X, x), append(cloud.Y, y)
		}
	}
	return report.Figure{Title: c.Title, HeatMap: &heat, Lines: []report.Line{cloud}}.WithAxes(across.label(c.Variables[0]), up.label(c.Variables[1]))
}

// Posterior describes a curve of package bayes under the given band. Its panels show
// the prior mean, if the user gave one.
func Posterior(c *lowrank.Curve, band func(level float64, at ...[]float64) (curve.Band, error)) Curve {
	picture := Curve{Title: c.Labels.Title, Value: c.Labels.Value, Line: "estimate", Variables: c.Labels.Variables, Data: c.Data, Middle: c.Middle, Band: band}
	if c.Credible {
		picture.Line = "posterior mean"
	}
	picture.Adorn = func(panel *report.Figure, at [][]float64) {
		if !c.Labels.ShowPrior {
			return
		}
		prior, columns := report.Line{Name: "prior mean", X: panel.Lines[0].X, Style: report.Dashed}, dense.FromRows(at...)
		for j := range columns.Cols {
			prior.Y = append(prior.Y, c.Prior(columns.Column(j)))
		}
		panel.Lines = append(panel.Lines, prior)
	}
	return picture
}
