package npiv

import (
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/lowrank"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// Summary says what was fitted and chosen, and lists the warnings.
func (r *Result) Summary() report.Table {
	settings := [][]report.Cell{
		{report.Text("method"), report.Text(r.Method.String())},
		{report.Text("rows used"), report.Int(len(r.State.Fitted))},
		{report.Text("distinct instruments"), report.Int(r.Instruments)},
		{report.Text("polynomials in them"), report.Int(r.Moments)},
		{report.Text("first-stage F"), report.Number(r.Strength.F)},
		{report.Text("first-stage R²"), report.Number(r.Strength.R2)},
		{report.Text("error variance σ²"), report.Number(r.Noise)},
		{report.Text("long-run lags"), report.Int(r.Lags)},
		{report.Text("degree"), report.Int(r.Degree)},
		{report.Text("bandwidth"), report.Text(lowrank.List(r.Bandwidth))},
		{report.Text("α"), report.Number(r.Alpha)},
		{report.Text("prior variance"), report.Number(r.PriorVariance)},
		{report.Text("prior length"), report.Text(lowrank.List(r.PriorLength))},
	}
	if g := r.Gibbs; g != nil {
		settings = append(settings, []report.Cell{report.Text("largest √R̂"), report.Number(max(g.Largest, g.Noise.Reduction)).Round(4)})
	}
	settings = slices.DeleteFunc(settings, func(row []report.Cell) bool { return row[1].Text == "" && row[1].Value == 0 })
	table := r.Posterior.Summary()
	table.Rows, table.Warnings = append(settings, table.Rows...), slices.Clone(r.Warnings)
	return table
}
