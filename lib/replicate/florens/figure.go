package florens

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pricingkernel/pricingkernel/lib/bayes"
	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/npiv"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

const drawnCurves = 30

// Figure1 is the conjugate model on data from the [Paper] design. For each prior
// it shows the means, then draws from the prior and from the posterior. The paper
// has α = 0.3.
func Figure1(data npiv.Data, alpha float64) (report.Figure, error) {
	figure := report.Figure{Title: "Conjugate model with a known first stage", PanelColumns: 2}
	figure.Panels = make([]report.Figure, 6)
	for column, p := range priors() {
		opts := Options(data, npiv.Conjugate, p.prior, alpha)
		means, posterior, err := posteriorPanels(data, opts, p.name)
		if err != nil {
			return report.Figure{}, err
		}
		prior, err := conjugatePriorPanel(opts, p.name)
		if err != nil {
			return report.Figure{}, err
		}
		figure.Panels[column], figure.Panels[2+column], figure.Panels[4+column] = means, prior, posterior
	}
	return figure, nil
}

// Figure2 is the prior and posterior of σ² in the conjugate model, which do not
// depend on α.
func Figure2(data npiv.Data) (report.Figure, error) {
	figure := report.Figure{Title: "The error variance σ²"}
	for _, p := range priors() {
		opts := Options(data, npiv.Conjugate, p.prior, paperAlpha)
		fit, err := npiv.Fit(data, opts)
		if err != nil {
			return report.Figure{}, err
		}
		panel := report.Figure{Title: p.name, Rules: []report.Rule{{Name: "truth", At: reducedFormNoise, Vertical: true}}}
		panel.Lines = []report.Line{density("posterior", fit.NoisePosterior), density("prior", opts.NoisePrior)}
		figure.Panels = append(figure.Panels, panel.WithAxes("σ² (units of y, squared)", "density"))
	}
	return figure, nil
}

// density starts from zero. The prior's tail is too long to be shown whole.
func density(name string, law bayes.InverseGamma) report.Line {
	line, gamma := report.Line{Name: name, X: curve.Grid(0, 0.12, 481)}, distuv.InverseGamma{Alpha: law.DF / 2, Beta: law.SumSquares / 2}
	for _, variance := range line.X {
		line.Y = append(line.Y, gamma.Prob(variance))
	}
	return line
}

// Figure3 is the kernel estimate of the operator under the [FarPrior]: the means,
// and draws from the posterior. The paper has α = 0.3.
func Figure3(data npiv.Data, alpha float64) (report.Figure, error) {
	means, draws, err := posteriorPanels(data, Options(data, npiv.Kernel, FarPrior(), alpha), "far prior")
	return report.Panels("Kernel estimate of the operator", means, draws), err
}

// shown runs over about the 3% to 97% quantiles of z.
func shown() []float64 { return curve.Grid(-0.6, 0.6, 49) }

func line(name string, style report.Style, f func(x ...float64) float64) report.Line {
	l := report.Line{Name: name, Style: style}
	for _, z := range shown() {
		l.Y = append(l.Y, f(z))
	}
	return l
}

func panel(title string, draws [][]float64, lines ...report.Line) report.Figure {
	var faint []report.Line
	for _, values := range draws {
		faint = append(faint, report.Line{Y: values, Style: report.Faint})
	}
	return report.Lines(title, shown(), append(faint, lines...)...).WithAxes("regressor z", "φ(z), units of y")
}

func posteriorPanels(data npiv.Data, opts npiv.Options, name string) (means, draws report.Figure, err error) {
	fit, err := npiv.Fit(data, opts)
	if err != nil {
		return means, draws, err
	}
	curves, err := fit.Draws(drawnCurves, 1, shown())
	mean, truth := line("posterior mean", report.Solid, fit.At), line("truth", report.Dashed, Paper().truth)
	return panel(name+": means", nil, mean, truth, line("prior mean", report.Dashed, opts.Prior.Mean)),
		panel(name+": posterior draws", curves, mean, truth), err
}

func (d Design) truth(x ...float64) float64 { return d.Truth(x[0]) }

// conjugatePriorPanel draws σ², and then φ with σ² times the prior covariance.
func conjugatePriorPanel(opts npiv.Options, name string) (report.Figure, error) {
	variances, varianceErr := opts.NoisePrior.Draws(drawnCurves, 2)
	curves, err := bayes.Prior{Variance: opts.Prior.Variance, Length: opts.Prior.Length}.Draws(drawnCurves, 1, shown())
	if err := errors.Join(varianceErr, err); err != nil {
		return report.Figure{}, err
	}
	mean := line("prior mean", report.Solid, opts.Prior.Mean)
	for i, values := range curves {
		for j := range values {
			values[j] = mean.Y[j] + math.Sqrt(variances[i])*values[j]
		}
	}
	return panel(name+": prior draws", curves, mean, line("truth", report.Dashed, Paper().truth)), nil
}
