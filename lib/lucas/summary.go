package lucas

import (
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/lowrank"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// Summary says what was fitted and chosen, and lists the warnings.
func (r *Result) Summary() report.Table {
	settings := [][]report.Cell{
		{report.Text("method"), report.Text(r.Method.String())},
		{report.Text("preferences"), report.Text(r.Prefs.String())},
		{report.Text("periods"), report.Int(len(r.State.Residuals))},
		{report.Text("Euler error variance σ²"), report.Number(r.Noise)},
		{report.Text("spectral radius"), report.Number(r.Radius)},
		{report.Text("moments"), report.Int(r.Moments)},
		{report.Text("long-run lags"), report.Int(r.Lags)},
		{report.Text("bandwidth"), report.Text(lowrank.List(r.Bandwidth))},
		{report.Text("α"), report.Number(r.Alpha)},
		{report.Text("order s"), report.Number(r.Order)},
		{report.Text("prior variance"), report.Number(r.PriorVariance)},
		{report.Text("prior length"), report.Text(lowrank.List(r.PriorLength))},
	}
	settings = slices.DeleteFunc(settings, func(row []report.Cell) bool { return row[1].Text == "" && row[1].Value == 0 })
	table := r.Posterior.Summary()
	table.Rows, table.Warnings = append(settings, table.Rows...), slices.Clone(r.Warnings)
	return table
}
