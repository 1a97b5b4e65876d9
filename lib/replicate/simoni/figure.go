package simoni

import (
	"fmt"

	"github.com/pricingkernel/pricingkernel/lib/bayes"
	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/lucas"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// Figure is the layout of the paper's Figures 1 (lucas.Tikhonov, α = 0.3 and 1)
// and 2 (lucas.GPrior), for levels from the [Paper] economy. It has a [Panel] for
// each of the two priors and each α; with none given, the method chooses.
func Figure(levels []float64, method lucas.Method, alphas ...float64) (report.Figure, error) {
	if len(alphas) == 0 {
		alphas = []float64{0}
	}
	figure := report.Figure{Title: "Price by the " + method.String(), PanelColumns: 2}
	for _, alpha := range alphas {
		for _, p := range priors() {
			panel, err := Panel(levels, Options(method, p.prior, alpha))
			if err != nil {
				return report.Figure{}, err
			}
			if panel.Title = p.name; alpha != 0 {
				panel.Title += fmt.Sprintf(", α = %.3g", alpha)
			}
			figure.Panels = append(figure.Panels, panel)
		}
	}
	return figure, nil
}

// Panel draws a posterior mean and its 95% band beside the prior mean and the
// classical solution, which the paper takes for the truth. Output runs from 0.8
// to 1.25, about its 3% and 97% quantiles.
func Panel(levels []float64, opts lucas.Options) (report.Figure, error) {
	prefs, ys := Paper().Prefs, curve.Grid(0.8, 1.25, 46)
	posterior, err := lucas.Fit(levels, prefs, opts)
	if err != nil {
		return report.Figure{}, err
	}
	classical, err := lucas.Fit(levels, prefs, Options(lucas.Classical, bayes.Prior{}, 0))
	if err != nil {
		return report.Figure{}, err
	}
	band, err := posterior.Band(0.95, ys)
	if err != nil {
		return report.Figure{}, err
	}
	prior, solution := report.Line{Name: "prior mean", Style: report.Dashed}, report.Line{Name: "classical", Style: report.Dashed}
	for _, y := range ys {
		prior.Y, solution.Y = append(prior.Y, posterior.PriorAt(y)), append(solution.Y, classical.At(y))
	}
	figure := report.Lines(posterior.Method.String(), ys, report.Line{Name: "posterior mean", Y: band.Value}, prior, solution)
	figure.Bands = []report.Band{{Name: band.Name(), X: ys, Lower: band.Lower, Upper: band.Upper}}
	return figure.WithAxes("output y", "price (units of output)"), nil
}
