package kalman

import (
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/dated"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/report"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

// Result is a model of growth, and growth filtered by it.
type Result struct {
	Model     process.HiddenAR1
	Estimated bool // false after Options.Known, which leaves the next five at 0

	// NoiseStdErr is 0 also where Noise is at its bound of 0.
	MeanStdErr, RhoStdErr, SigmaStdErr, NoiseStdErr float64
	// LikelihoodRatio is twice the log likelihood that the model gains on
	// independent growth. The fit warns below 10.
	LikelihoodRatio float64
	LogLikelihood   float64

	Dates    []series.Period // after a dated call
	Warnings []string

	// State is exported only so that a result can be saved. Use the methods.
	State state
}

type state struct {
	Growth, Expected []float64
	// Each has a row for each estimated parameter and a column for each period: the
	// derivative of Expected, and what the period adds to the parameter's error.
	Slopes, Influence dense.Matrix
}

// Expected is the filtered state: at each row, the forecast of next period's log
// growth from growth up to that row.
func (r *Result) Expected() []float64 { return slices.Clone(r.State.Expected) }

// ExpectedSeries is [Result.Expected], dated when each forecast is made. A dated
// call that takes it as a state warns that it treats an estimated filter as known.
func (r *Result) ExpectedSeries() series.Series {
	s := dated.Series("Expected growth", dated.ForecastUnits, r.Dates, r.State.Expected, r.Warnings)
	if r.Estimated {
		s.Notes = append(s.Notes, dated.FilterNote)
	}
	return s
}

// Summary gives the model's parameters, and lists the warnings.
func (r *Result) Summary() report.Table {
	table := report.Table{Title: "A hidden component in growth, by the Kalman filter", Columns: []string{"", "value"}, Warnings: slices.Clone(r.Warnings)}
	if len(r.State.Growth) == 0 {
		return table
	}
	add := func(name string, value, stdErr float64) {
		cell := report.Number(value)
		if stdErr > 0 {
			cell = report.Estimate(value, stdErr)
		}
		table.Add(report.Text(name), cell)
	}
	m := r.Model
	noiseShare := m.Noise / m.StdDev()
	dated.AddSpan(&table, r.Dates)
	table.Add(report.Text("periods"), report.Int(len(r.State.Growth)))
	add("mean μ", m.Mean, r.MeanStdErr)
	add("persistence ρ", m.Rho, r.RhoStdErr)
	add("size of the hidden shock σ", m.Sigma, r.SigmaStdErr)
	add("size of the noise τ", m.Noise, r.NoiseStdErr)
	add("hidden share of variance", 1-noiseShare*noiseShare, 0)
	add("log likelihood", r.LogLikelihood, 0)
	source := "The parameters were given."
	if r.Estimated {
		source = "The parameters maximize the likelihood; standard errors are in parentheses."
	}
	table.Notes = []string{"Log growth is μ + h + noise, where h is unseen and next period's h is ρh + a shock. Sizes are standard deviations.", source}
	return table
}

// Figure draws growth, and at each date the forecast of the next period's.
func (r *Result) Figure() report.Figure {
	x, label := make([]float64, len(r.State.Growth)), "period"
	for t := range x {
		x[t] = float64(t)
	}
	for t, date := range r.Dates {
		x[t], label = date.Years(), ""
	}
	return report.Lines("Growth and its filtered forecast", x,
		report.Line{Name: "growth", Y: slices.Clone(r.State.Growth), Style: report.Faint},
		report.Line{Name: "expected next period", Y: r.Expected()},
	).WithAxes(label, "log growth per period").WithWarnings(r.Warnings...)
}
