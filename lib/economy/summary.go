package economy

import (
	"fmt"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// setting is a line of parameters in a summary.
type setting struct{ name, values string }

// Summary gives the parameters, and annualized prices at the usual state.
func (e *Economy) Summary() report.Table {
	prices := e.At().Annual().Summary()
	s, err := e.solved()
	if err != nil {
		return prices
	}
	table := report.Table{Title: e.Name, Columns: prices.Columns, Warnings: prices.Warnings}
	for _, line := range s.model().settings() {
		table.Add(report.Text(line.name), report.Text(line.values))
	}
	table.Add(report.Text("stability, below 1"), report.Number(e.Stability).Round(6))
	table.Rows = append(table.Rows, prices.Rows...)
	table.Notes = append([]string{fmt.Sprintf("Parameters are per %s. Prices are at the state %.4g.", periodName(e.PerYear), s.usual())}, prices.Notes...)
	return table
}

// section is a line through the states, along which a figure draws prices.
type section struct {
	label    string
	shown    []float64 // each state's place on the axis
	states   [][]float64
	discrete bool
}

func along(label string, r interval, at func(float64) (shown float64, state []float64)) section {
	s := section{label: label, discrete: r.Lo == r.Hi}
	for _, u := range sample.Grid(r.Lo, r.Hi, 61) {
		shown, state := at(u)
		s.shown, s.states = append(s.shown, shown), append(s.states, state)
	}
	return s
}

// Figure draws annualized prices against each state variable, with any other at
// its usual value. A shortcut is drawn beside the accurate solution.
func (e *Economy) Figure() report.Figure {
	s, err := e.solved()
	if err != nil {
		return report.Figure{Warnings: e.At().Warnings}
	}
	figure := report.Figure{Title: e.Name, PanelColumns: 3, Warnings: slices.Clone(e.Warnings)}
	periods := float64(e.PerYear)
	for _, cut := range s.sections() {
		figure.Panels = append(figure.Panels,
			e.panel(cut, "price / a year's dividends", func(q quote) float64 { return q.ratio / periods }),
			e.panel(cut, "risk-free rate (% a year)", func(q quote) float64 { return 100 * periods * q.riskFree }),
			e.panel(cut, "premium (% a year)", func(q quote) float64 { return 100 * periods * q.premium }),
		)
	}
	return figure
}

func (e *Economy) panel(cut section, label string, of func(quote) float64) report.Figure {
	line := func(s solution, name string, style report.Style) report.Line {
		line := report.Line{Name: name, Style: style}
		if cut.discrete {
			line.Style = report.Points
		}
		for _, state := range cut.states {
			line.Y = append(line.Y, of(s.quote(state)))
		}
		return line
	}
	lines := []report.Line{line(e.Solution.get(), "", report.Solid)}
	if reference := e.Reference.get(); reference != nil {
		lines[0].Name = "approximate"
		lines = append(lines, line(reference, "accurate", report.Dashed))
	}
	return report.Lines("", cut.shown, lines...).WithAxes(cut.label, label)
}
