package fitted

import (
	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dated"
	"github.com/pricingkernel/pricingkernel/lib/internal/sketch"
	"github.com/pricingkernel/pricingkernel/lib/report"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

// DatedRatio is a price-dividend ratio fitted to dated series, by package pspline or lucas.
type DatedRatio interface {
	curve.Estimate
	FittedSeries() series.Series
}

// Annual is a fitted ratio in years of dividends. It takes the same states as its Fit.
type Annual[F DatedRatio] struct {
	Fit     F
	PerYear int
}

const inYears = "years of dividends"

// InYears restates a ratio to one period's dividend as a ratio to a year's dividends at
// the same rate, as market ratios are quoted. The fit's dates say how long a period is.
func InYears[F DatedRatio](fit F) (Annual[F], error) {
	ratio := fit.FittedSeries()
	if err := ratio.Err(); err != nil {
		return Annual[F]{}, err
	}
	perYear := ratio.Frequency().PerYear()
	if ratio.Units != sketch.RatioLabel || perYear == 0 {
		return Annual[F]{}, check.BadInput("the fit is %v, in %q; InYears needs a %s from annual, quarterly or monthly data", ratio.Frequency(), ratio.Units, sketch.RatioLabel)
	}
	return Annual[F]{fit, perYear}, nil
}

func (a Annual[F]) convert(values []float64) []float64 {
	return floats.ScaleTo(make([]float64, len(values)), 1/float64(a.PerYear), values)
}

// At is the ratio at a state.
func (a Annual[F]) At(x ...float64) float64 { return a.Fit.At(x...) / float64(a.PerYear) }

// StdErr is the standard error of At.
func (a Annual[F]) StdErr(x ...float64) float64 { return a.Fit.StdErr(x...) / float64(a.PerYear) }

// Derivative is the slope in the first state.
func (a Annual[F]) Derivative(x ...float64) float64 {
	return a.Fit.Derivative(x...) / float64(a.PerYear)
}

// Gradient is the slope in each state.
func (a Annual[F]) Gradient(x ...float64) []float64 { return a.convert(a.Fit.Gradient(x...)) }

// Outside reports a state beyond the range of the data.
func (a Annual[F]) Outside(x ...float64) bool { return a.Fit.Outside(x...) }

// Range is the span of each state in the data.
func (a Annual[F]) Range() curve.Box { return a.Fit.Range() }

// Fitted is the ratio at each row of the states.
func (a Annual[F]) Fitted() []float64 { return a.convert(a.Fit.Fitted()) }

// FittedSeries is Fitted with its dates.
func (a Annual[F]) FittedSeries() series.Series {
	ratio := a.Fit.FittedSeries()
	return ratio.Scale(1/float64(a.PerYear)).Named(ratio.Name, inYears)
}

// Residuals are the Euler errors.
func (a Annual[F]) Residuals() []float64 { return a.convert(a.Fit.Residuals()) }

// Band covers the ratio at each point with the given probability.
func (a Annual[F]) Band(level float64, at ...[]float64) (curve.Band, error) {
	return a.convertBand(a.Fit.Band(level, at...))
}

// UniformBand covers the ratio at all the points at once.
func (a Annual[F]) UniformBand(level float64, at ...[]float64) (curve.Band, error) {
	return a.convertBand(a.Fit.UniformBand(level, at...))
}

func (a Annual[F]) convertBand(b curve.Band, err error) (curve.Band, error) {
	b.Value, b.Lower, b.Upper = a.convert(b.Value), a.convert(b.Lower), a.convert(b.Upper)
	return b, err
}

// Summary gives the level and range of the ratio, and the fit's warnings. The fit's own
// summary says how it was estimated.
func (a Annual[F]) Summary() report.Table {
	ratio := a.FittedSeries()
	table := report.Table{Title: "Price-dividend ratio, in " + inYears, Columns: []string{"", "value"}, Warnings: a.Fit.Summary().Warnings}
	dated.AddSpan(&table, ratio.Dates)
	table.Add(report.Text("mean"), report.Number(ratio.Mean()))
	table.Add(report.Text("lowest"), report.Number(floats.Min(ratio.Values)))
	table.Add(report.Text("highest"), report.Number(floats.Max(ratio.Values)))
	return table
}

// Figure is the fit's, in years.
func (a Annual[F]) Figure() report.Figure { return a.convertFigure(a.Fit.Figure()) }

func (a Annual[F]) convertFigure(f report.Figure) report.Figure {
	for i, panel := range f.Panels {
		f.Panels[i] = a.convertFigure(panel)
	}
	if heat := f.HeatMap; heat != nil {
		heat.Label = inYears
		for j, row := range heat.Z {
			heat.Z[j] = a.convert(row)
		}
	}
	if f.Y.Label != sketch.RatioLabel {
		return f
	}
	f.Y.Label, f.Y.Min, f.Y.Max = inYears, f.Y.Min/float64(a.PerYear), f.Y.Max/float64(a.PerYear)
	for i, line := range f.Lines {
		f.Lines[i].Y = a.convert(line.Y)
	}
	for i, band := range f.Bands {
		f.Bands[i].Lower, f.Bands[i].Upper = a.convert(band.Lower), a.convert(band.Upper)
	}
	return f
}
