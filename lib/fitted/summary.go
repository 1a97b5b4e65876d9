package fitted

import (
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/sketch"
	"github.com/pricingkernel/pricingkernel/lib/internal/stack"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// Rates are log rates over one period, by state. The premium is the expected return,
// ln E[R], less the risk-free rate.
type Rates struct {
	RiskFree, ExpectedReturn, Premium *Curve
	Warnings                          []string
}

// Summary gives each rate in percent, at low, middling and high values of the first state.
func (r *Rates) Summary() report.Table {
	t := table("Rates over one period", r.RiskFree, r.ExpectedReturn, r.Premium)
	t.Notes = append(t.Notes, "Rates are in logs. The premium is the expected return, ln E[R], less the risk-free rate.")
	return t
}

// Figure draws the risk-free rate and the premium with their 95% bands.
func (r *Rates) Figure() report.Figure {
	if r.RiskFree == nil {
		return report.Figure{}
	}
	return report.Panels("Rates by state", r.RiskFree.Figure(), r.Premium.Figure()).WithWarnings(r.Warnings...)
}

func table(title string, curves ...*Curve) report.Table {
	if curves[0] == nil || len(curves[0].State.States) == 0 {
		return report.Table{Title: title}
	}
	first := &curves[0].State
	t := sketch.Quantiles(title, first.Labels.Variables[0], first.States)
	for _, c := range curves {
		t.Add(c.State.Labels.Title, c.State.Labels.Value == stack.RateLabel, c)
	}
	t.Warnings = slices.Clone(first.Warnings)
	return t.Table
}

// Summary gives the curve at low, middling and high values of the first state.
func (c *Curve) Summary() report.Table { return table(c.State.Labels.Title, c) }

// Figure draws the curve with its 95% pointwise band, and marks the data.
func (c *Curve) Figure() report.Figure {
	labels := c.State.Labels
	return sketch.Curve{
		Title: labels.Title, Value: labels.Value, Line: "estimate", Variables: labels.Variables, Data: c.State.States, Middle: sketch.Medians(c.State.States), Band: c.Band,
	}.Figure()
}
