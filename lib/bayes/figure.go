package bayes

import (
	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// Figure draws the curve with its 95% pointwise band, and the prior mean if one
// was given. With several variables there is a panel for each, in which the
// others stay at typical values.
func (p *Posterior) Figure() report.Figure { return p.panels(0) }

// DrawsFigure is [Posterior.Figure] with 30 curves from the posterior in place
// of the band.
func (p *Posterior) DrawsFigure() report.Figure { return p.panels(30) }

func (p *Posterior) panels(draws int) report.Figure {
	title := p.State.Labels.Title
	var panels []report.Figure
	for k := range p.State.Lo {
		panels = append(panels, p.panel(k, draws))
	}
	if len(panels) == 1 {
		panels[0].Title = title
		return panels[0].WithWarnings(p.State.Warnings...)
	}
	return report.Panels(title, panels...).WithWarnings(p.State.Warnings...)
}

func (p *Posterior) panel(k, draws int) report.Figure {
	const points = 101
	at := make([][]float64, len(p.State.Lo))
	for v, middle := range p.State.Middle {
		at[v] = curve.Grid(middle, middle, points)
	}
	at[k] = curve.Grid(p.State.Lo[k], p.State.Hi[k], points)
	band, err := p.Band(0.95, at...)
	var curves [][]float64
	if err == nil && draws > 0 {
		curves, err = p.Draws(draws, 0, at...)
	}
	if err != nil {
		return report.Figure{Title: err.Error()}
	}
	var lines []report.Line
	for _, values := range curves {
		lines = append(lines, report.Line{Y: values, Style: report.Faint})
	}
	lines = append(lines, report.Line{Name: "estimate", Y: band.Value})
	if p.State.Credible {
		lines[len(lines)-1].Name = "posterior mean"
	}
	labels := p.State.Labels
	if labels.ShowPrior {
		_, prior := p.inside(band.Points)
		lines = append(lines, report.Line{Name: "prior mean", Y: prior, Style: report.Dashed})
	}
	figure := report.Lines("Against "+labels.Variables[k], at[k], lines...)
	if draws == 0 {
		figure.Bands = []report.Band{{Name: band.Name(), X: at[k], Lower: band.Lower, Upper: band.Upper}}
	}
	return figure.WithAxes(labels.Variables[k], labels.Value)
}
