package solve

import (
	"fmt"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/report"
)

// Summary gives the method, the price at the mean state, and its accuracy.
func (s *Solution) Summary() report.Table {
	table := report.Table{
		Title:    "Price-dividend ratio: " + s.Method,
		Columns:  []string{"", "value"},
		Notes:    []string{fmt.Sprintf("Growth: %s. Preferences: %v.", s.Model, s.Prefs)},
		Warnings: slices.Clone(s.Warnings),
	}
	f := s.Formula
	if len(f.Mean) == 0 {
		return table
	}
	table.Add(report.Text("P/D at the mean state"), report.Number(s.At(f.Mean...)))
	table.Add(report.Text("slope in growth there"), report.Number(s.Derivative(f.Mean...)))
	table.Add(report.Text("spectral radius"), report.Number(s.Radius))
	table.Add(report.Text("largest Euler error"), aboveRounding(s.EulerError))
	if s.PriceError > 0 {
		table.Add(report.Text("largest relative price error"), aboveRounding(s.PriceError))
	}
	table.Add(report.Text("iterations"), report.Int(s.Iterations))
	table.Notes = append(table.Notes, fmt.Sprintf("Solved for growth from %.4g to %.4g, and flat beyond.", f.Box.Lo[0], f.Box.Hi[0]),
		"P/D is price over one period's dividend. The spectral radius is the factor by which a distant dividend's value shrinks with each further period; a finite price needs it below 1.",
		"The Euler error is the relative gap between the two sides of the pricing equation.")
	return table
}

// aboveRounding hides digits that would be rounding noise.
func aboveRounding(e float64) report.Cell {
	if e < 1e-10 {
		return report.Text("below 1e-10")
	}
	return report.Number(e)
}

// Figure draws the ratio over three standard deviations each side of the mean
// state. Several variables get a panel each, with the others at their means.
func (s *Solution) Figure() report.Figure {
	title := "Price-dividend ratio: " + s.Method
	var panels []report.Figure
	for k := range s.Formula.Mean {
		states := s.Formula.usual(k, 301)
		prices := make([]float64, len(states))
		point := slices.Clone(s.Formula.Mean)
		for i, x := range states {
			point[k] = x
			prices[i] = s.At(point...)
		}
		label := "log consumption growth per period"
		if k > 0 {
			label = fmt.Sprintf("state variable %d", k+1)
		}
		panels = append(panels, report.Lines("", states, report.Line{Y: prices}).WithAxes(label, "price / one period's dividend"))
	}
	if len(panels) == 1 {
		panels[0].Title = title
		return panels[0].WithWarnings(s.Warnings...)
	}
	return report.Panels(title, panels...).WithWarnings(s.Warnings...)
}
