package regress

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/hypothesis"
	"github.com/pricingkernel/pricingkernel/lib/internal/coef"
	"github.com/pricingkernel/pricingkernel/lib/report"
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

	Errors    Errors  // the kind used
	Lags      int     // for NeweyWest and HansenHodrick
	Bandwidth float64 // of the kernel, if any
	Method    string  // the standard errors, in words
	Warnings  []string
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
	table.Add(report.Text("R²"), report.Number(r.R2))
	table.Add(report.Text("adjusted R²"), report.Number(r.AdjustedR2))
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

// Figure draws the outcome and its fitted value, row by row.
func (r *Result) Figure() report.Figure {
	rows := make([]float64, len(r.Fitted))
	for t := range rows {
		rows[t] = float64(t)
	}
	observed := floats.AddTo(make([]float64, len(rows)), r.Fitted, r.Residuals)
	return report.Lines(r.title(), rows,
		report.Line{Name: "observed", Y: observed},
		report.Line{Name: "fitted", Y: slices.Clone(r.Fitted)},
	).WithAxes("row", "outcome (units of the data)").WithWarnings(r.Warnings...)
}
