package bayes

import (
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// Summary says what was fitted and chosen, gives the curve at a typical point,
// and lists the warnings.
func (p *Posterior) Summary() report.Table {
	table := report.Table{Title: p.State.Labels.Title, Columns: []string{"", "value"}, Warnings: slices.Clone(p.State.Warnings)}
	var notes []string
	for _, s := range p.State.Settings {
		switch name := report.Text(s.Name); {
		case s.Text != "":
			table.Add(name, report.Text(s.Text))
		case s.Count != 0:
			table.Add(name, report.Int(s.Count))
		case s.StdErr != 0:
			table.Add(name, report.Estimate(s.Value, s.StdErr))
		case s.Value != 0:
			table.Add(name, report.Number(s.Value))
		default:
			continue
		}
		if s.Note != "" {
			notes = append(notes, s.Note)
		}
	}
	middle := p.State.Middle
	if len(middle) == 0 {
		return table
	}
	table.Add(report.Text("median point"), report.Text(check.List(middle)))
	table.Add(report.Text("value there"), report.Estimate(p.At(middle...), p.StdErr(middle...)))
	table.Add(report.Text("slope there"), report.Number(p.Derivative(middle...)))
	table.Notes = []string{"The standard error is in parentheses."}
	if p.State.Credible {
		if p.State.Mixture.Centre == nil { // a prior that is centred on an estimate has little to remove
			table.Add(report.Text("share of prior variance removed"), report.Number(p.Learned()))
		}
		table.Notes = []string{"The posterior standard deviation is in parentheses. Tuning that the fit averages over is shown as its geometric mean."}
	}
	table.Notes = append(table.Notes, notes...)
	return table
}
