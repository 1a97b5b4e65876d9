package regress

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/hypothesis"
	"github.com/pricingkernel/pricingkernel/lib/internal/coef"
	"github.com/pricingkernel/pricingkernel/lib/internal/dated"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/report"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

// Result is a fitted regression. The intercept, if any, comes first.
type Result struct {
	Names  []string
	Coef   []float64
	StdErr []float64
	PValue []float64   // two-sided, from Student's t with N-k degrees of freedom
	Cov    [][]float64 // of Coef

	N                 int
	R2, AdjustedR2    float64 // about zero, not the mean, with NoIntercept
	Fitted, Residuals []float64
	Horizon           int // 0 unless from [LongHorizon]

	// Outcome names y, and Dates are those of the rows, after a dated call.
	Outcome string
	Dates   []series.Period

	Errors    Errors  // the kind used
	Lags      int     // for NeweyWest and HansenHodrick
	Bandwidth float64 // of the kernel, if any
	Rule      Rule    // that chose them, if one did
	Method    string  // the standard errors, in words
	Warnings  []string

	// Forecast is exported only so that results can be encoded.
	Forecast *forecast `json:",omitempty"`
}

// Wald tests linear restrictions on the coefficients, which it knows by name.
func (r *Result) Wald(restrictions ...hypothesis.Restriction) (hypothesis.Test, error) {
	return r.estimates().Wald(restrictions)
}

// Intervals gives each coefficient's confidence interval at a level such as 0.95.
func (r *Result) Intervals(level float64) (hypothesis.Intervals, error) {
	return r.estimates().Intervals(level)
}

func (r *Result) estimates() coef.Estimates {
	return coef.Estimates{Names: r.Names, Values: r.Coef, StdErr: r.StdErr, Cov: r.Cov, DF: r.N - len(r.Coef), Warnings: r.Warnings}
}

// Summary gives the coefficients with their standard errors, and the fit.
func (r *Result) Summary() report.Table {
	table := report.Table{Title: r.title(), Columns: []string{"", "value"}, Warnings: slices.Clone(r.Warnings)}
	for j, name := range r.Names {
		table.Add(report.Text(name), report.Estimate(r.Coef[j], r.StdErr[j]))
	}
	r.addIVX(&table)
	table.Add(report.Text("R²"), report.Number(r.R2))
	table.Add(report.Text("adjusted R²"), report.Number(r.AdjustedR2))
	if r.Outcome != "" {
		table.Add(report.Text("outcome"), report.Text(r.Outcome))
	}
	dated.AddSpan(&table, r.Dates)
	table.Add(report.Text("rows"), report.Int(r.N))
	table.Add(report.Text("standard errors"), report.Text(r.Method))
	return table
}

// CoefTable gives each coefficient's t statistic and p-value.
func (r *Result) CoefTable() report.Table {
	return r.estimates().Table(r.title(), "Standard errors: "+r.Method+".")
}

func (r *Result) title() string {
	if r.Horizon > 0 {
		return fmt.Sprintf("Predictive regression, horizon %d", r.Horizon)
	}
	return "Least squares"
}

// FittedSeries is Fitted with the dates of a dated call.
func (r *Result) FittedSeries() series.Series {
	return dated.Series("Fitted "+r.Outcome, "", r.Dates, r.Fitted, r.Warnings)
}

// ResidualSeries is Residuals with those dates.
func (r *Result) ResidualSeries() series.Series {
	return dated.Series("Residual", "", r.Dates, r.Residuals, r.Warnings)
}

// Figure draws the outcome and its fitted value, by date or by row.
func (r *Result) Figure() report.Figure {
	x, label := sample.Grid(0, float64(len(r.Fitted)-1), len(r.Fitted)), "row"
	if len(r.Dates) > 0 {
		x, label = r.FittedSeries().Years(), "year"
	}
	observed := floats.AddTo(make([]float64, len(r.Fitted)), r.Fitted, r.Residuals)
	figure := report.Lines(r.title(), x, report.Line{Name: "observed", Y: observed}, report.Line{Name: "fitted", Y: slices.Clone(r.Fitted)})
	figure.X.Dates = len(r.Dates) > 0
	return figure.WithAxes(label, cmp.Or(r.Outcome, "outcome (units of the data)")).WithWarnings(r.Warnings...)
}
