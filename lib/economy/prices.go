package economy

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/jsonfloat"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// Prices describes an economy in one state. Rates are logs, in decimals per
// period, and ratios are to one period's flow.
type Prices struct {
	WealthConsumption float64 // ex-dividend price of the consumption claim
	PriceDividend     float64 // ex-dividend price of the market
	RiskFree          float64 // -ln E[M]
	Premium           float64 // of the market: ln E[R] - RiskFree
	PerYear           int     // periods in a year; 1 after Annual

	// Outside marks a state beyond the solved range, for which the nearest solved
	// one stands in. It also marks arguments that make no sense, and then every
	// number is NaN. Warnings says which, and also holds the economy's.
	Outside  bool
	Warnings []string
}

func unanswered(err error, warnings []string) Prices {
	nan := math.NaN()
	return Prices{nan, nan, nan, nan, 1, true, append(slices.Clone(warnings), fmt.Sprintf("There are no prices: %v.", err))}
}

// Annual converts to a year with no time aggregation: rates are multiplied by
// PerYear and ratios divided by it. They stay decimals.
func (p Prices) Annual() Prices {
	periods := float64(max(p.PerYear, 1))
	p.WealthConsumption, p.PriceDividend = p.WealthConsumption/periods, p.PriceDividend/periods
	p.RiskFree, p.Premium, p.PerYear = p.RiskFree*periods, p.Premium*periods, 1
	return p
}

// Summary lists the numbers, with rates in percent.
func (p Prices) Summary() report.Table {
	table := report.Table{
		Title:    "Prices",
		Columns:  []string{"", "value"},
		Notes:    []string{fmt.Sprintf("Rates are logs per %[1]s, and ratios are to one %[1]s's flow.", periodName(p.PerYear))},
		Warnings: slices.Clone(p.Warnings),
	}
	table.Add(report.Text("wealth-consumption ratio"), report.Number(p.WealthConsumption))
	table.Add(report.Text("price-dividend ratio"), report.Number(p.PriceDividend))
	table.Add(report.Text("risk-free rate (%)"), report.Number(100*p.RiskFree).Round(3))
	table.Add(report.Text("premium (%)"), report.Number(100*p.Premium).Round(3))
	return table
}

func periodName(perYear int) string {
	switch perYear {
	case 1:
		return "year"
	case 4:
		return "quarter"
	case 12:
		return "month"
	}
	return "period"
}

// pricesJSON is Prices with room for NaN.
type pricesJSON struct {
	WealthConsumption, PriceDividend, RiskFree, Premium *jsonfloat.Number

	PerYear  *int
	Outside  *bool
	Warnings *[]string
}

func (p *Prices) asJSON() *pricesJSON {
	type number = jsonfloat.Number
	return &pricesJSON{
		(*number)(&p.WealthConsumption), (*number)(&p.PriceDividend), (*number)(&p.RiskFree), (*number)(&p.Premium),
		&p.PerYear, &p.Outside, &p.Warnings,
	}
}

// MarshalJSON writes NaN as a string.
func (p Prices) MarshalJSON() ([]byte, error) { return json.Marshal(p.asJSON()) }

// UnmarshalJSON reads what [Prices.MarshalJSON] writes.
func (p *Prices) UnmarshalJSON(data []byte) error { return json.Unmarshal(data, p.asJSON()) }

// quote holds the numbers of [Prices].
type quote struct{ wealth, ratio, riskFree, premium float64 }

func (q quote) usable() bool {
	return q.wealth > 0 && q.ratio > 0 && check.IsFinite(q.wealth+q.ratio+q.riskFree+q.premium)
}

// interval is the range of one state variable that a solution covers.
type interval struct{ Lo, Hi float64 }

func (r interval) clamp(x float64) float64 { return min(max(x, r.Lo), r.Hi) }

// holds reports that x is in the interval, but for rounding.
func (r interval) holds(x float64) bool { return math.Abs(x-r.clamp(x)) <= 1e-9*math.Abs(x) }

// cover clamps a state variable, and warns if it was outside.
func (r interval) cover(name string, x float64) (covered float64, warning string) {
	covered = r.clamp(x)
	if !r.holds(x) {
		warning = fmt.Sprintf("At %.4g, %s is outside the solved range of %.4g to %.4g. The prices are those at %.4g.", x, name, r.Lo, r.Hi, covered)
	}
	return covered, warning
}
