package bayes

import (
	"github.com/pricingkernel/pricingkernel/lib/internal/lowrank"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// Summary gives the curve at a typical point, and how it was approximated.
func (p *Posterior) Summary() report.Table {
	table := report.Table{Title: p.State.Labels.Title, Columns: []string{"", "value"}}
	middle := p.State.Middle
	if len(middle) == 0 {
		return table
	}
	table.Add(report.Text("median point"), report.Text(lowrank.List(middle)))
	table.Add(report.Text("value there"), report.Estimate(p.At(middle...), p.StdErr(middle...)))
	table.Add(report.Text("slope there"), report.Number(p.Derivative(middle...)))
	table.Notes = []string{"The standard error is in brackets."}
	if p.State.Credible {
		table.Add(report.Text("share of prior variance removed"), report.Number(p.Learned()))
		table.Notes = []string{"The posterior standard deviation is in brackets. Tuning that the fit averages over is shown as its geometric mean."}
	}
	rank, leftOut := p.Rank()
	table.Add(report.Text("rank used"), report.Int(rank))
	share := report.Number(leftOut)
	if leftOut < 1e-10 {
		share = report.Text("below 1e-10") // its digits are rounding error
	}
	table.Add(report.Text("share of kernel left out"), share)
	return table
}
