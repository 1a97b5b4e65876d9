package recursive

import (
	"math"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/dated"
	"github.com/pricingkernel/pricingkernel/lib/internal/sketch"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

const title = "Epstein-Zin prices from data"

// Summary gives prices and rates at low, middling and high values of the first state, and
// the long-run features.
func (r *Result) Summary() report.Table {
	if r.Value == nil {
		return report.Table{Title: title}
	}
	states := &r.Value.State
	t := sketch.Quantiles(title, states.Labels.Variables[0], states.States)
	t.Add("price-dividend ratio", false, r.PriceDividend)
	t.Add("wealth-consumption ratio", false, r.WealthConsumption)
	t.Add("risk-free rate", true, r.RiskFree)
	t.Add("premium", true, r.Premium)
	table, blank := t.Table, report.Text("")
	add := func(name string, value report.Cell) { table.Add(report.Text(name), blank, value, blank) }
	add("long-run yield, %", report.Estimate(100*r.LongYield, 100*r.LongYieldStdErr))
	add("entropy, %", report.Estimate(100*r.Entropy, 100*r.EntropyStdErr))
	add("stability of utility", report.Estimate(r.Stability, r.StabilityStdErr))
	add("radius of the dividends", report.Estimate(r.Radius, r.RadiusStdErr))
	add("periods", report.Int(len(r.Discount)))
	add("effective periods", report.Int(int(math.Round(r.EffectiveRows))))
	add("effective degrees of freedom", report.Number(r.EDF))
	add("serial correlation, p-value", report.Number(r.Serial.PValue))
	sample := r.Prefs.String()
	if len(r.Dates) > 0 {
		sample += "; " + dated.Span(r.Dates)
	}
	table.Notes = append(table.Notes, sample+". Rates are logs over one period. Utility and the price exist if the stability and the radius are below 1.",
		"The states are assumed to hold all that forecasts growth, and the sample to show every kind of bad period.")
	table.Warnings = slices.Clone(r.Warnings)
	return table
}

// Figure draws the price-dividend ratio, the risk-free rate and the premium, with their 95% bands.
func (r *Result) Figure() report.Figure {
	if r.Value == nil {
		return report.Figure{Title: title}
	}
	return report.Panels(title, r.PriceDividend.Figure(), r.RiskFree.Figure(), r.Premium.Figure()).WithWarnings(r.Warnings...)
}
