package bayes

import (
	"github.com/pricingkernel/pricingkernel/lib/internal/sketch"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// Figure draws the curve with its 95% pointwise band, the prior mean if one was
// given, and a tick for each row of the data. It leaves out a few far outliers. With
// several variables there is a panel for each, in which the others stay at typical
// values.
func (p *Posterior) Figure() report.Figure { return sketch.Posterior(&p.State, p.Band).Figure() }

// DrawsFigure is [Posterior.Figure] with 30 curves from the posterior in place
// of the band.
func (p *Posterior) DrawsFigure() report.Figure {
	picture := sketch.Posterior(&p.State, p.Band)
	addPrior := picture.Adorn
	picture.Adorn = func(panel *report.Figure, at [][]float64) {
		addPrior(panel, at)
		curves, err := p.Draws(30, 0, at...)
		if err != nil {
			*panel = panel.WithWarnings(err.Error())
		}
		var faint []report.Line
		for _, values := range curves {
			faint = append(faint, report.Line{X: panel.Lines[0].X, Y: values, Style: report.Faint})
		}
		panel.Lines, panel.Bands = append(faint, panel.Lines...), nil
	}
	return picture.Figure()
}
