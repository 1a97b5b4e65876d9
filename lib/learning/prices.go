package learning

import (
	"fmt"
	"math"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/recursion"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// Prices describes an economy at one date and belief. Moments are those that the
// investor expects over the next quarter. All are decimals per quarter, and
// ratios are to one quarter's flow, until [Prices.Annual] converts them.
type Prices struct {
	Value             float64 // ln(V/C), utility in units of consumption
	WealthConsumption float64 // ex-dividend price of the consumption claim
	PriceDividend     float64 // ex-dividend price of the market
	ExpectedGrowth    float64 // of log consumption
	RiskFree          float64 // -ln E[M]

	PriceOfRisk      float64 // sd(M)/E[M], the highest Sharpe ratio on offer
	KernelVolatility float64 // sd(ln M), which far tails move much less

	Premium    float64 // of the market: ln E[R] - RiskFree
	LogPremium float64 // E[ln R] - RiskFree
	Volatility float64 // sd(ln R)

	PerYear bool // set by Annual

	// Outside marks a date or belief beyond the solved range, for which the
	// nearest solved one stands in. It also marks arguments that make no sense,
	// and then every number is NaN. Warnings says which, and also holds the economy's.
	Outside  bool
	Warnings []string
}

// Annual converts to a year with no time aggregation: means times 4, standard
// deviations times 2, and ratios to four quarters' flow. They stay decimals.
func (p Prices) Annual() Prices {
	if p.PerYear {
		return p
	}
	p.PerYear = true
	for _, field := range priceFields {
		*field.of(&p) *= field.toYear
	}
	return p
}

const glossary = "V is lifetime utility in units of consumption C. M is the discount factor, and the price of risk is sd(M)/E(M). " +
	"The premium is ln E[R], and in logs E[ln R], less the risk-free rate."

// Summary lists the numbers, with rates in percent.
func (p Prices) Summary() report.Table {
	period := "quarter"
	if p.PerYear {
		period = "year"
	}
	table := report.Table{
		Title:    "Prices",
		Columns:  []string{"", "value"},
		Notes:    []string{fmt.Sprintf("Rates and volatilities are per %[1]s, and ratios are to a %[1]s's flow.", period), glossary},
		Warnings: slices.Clone(p.Warnings),
	}
	for _, field := range priceFields {
		table.Add(report.Text(field.heading()), report.Number(field.shown(p)))
	}
	return table
}

// priced applies the Euler equation to next quarter's outcomes.
func priced(prefs *recursion.Prefs, lottery *recursion.Lottery, market Dividend) Prices {
	q := lottery.Quote(prefs, market.leverage(), market.Sigma)
	return Prices{
		Value:             prefs.Value(q.Certain),
		WealthConsumption: prefs.Beta / (1 - prefs.Beta) * math.Exp(prefs.Time*q.Certain),
		PriceDividend:     q.PriceDividend,
		ExpectedGrowth:    q.Growth,
		RiskFree:          q.RiskFree,
		PriceOfRisk:       q.PriceOfRisk,
		KernelVolatility:  q.KernelVolatility,
		Premium:           q.LogMeanReturn - q.RiskFree,
		LogPremium:        q.MeanLogReturn - q.RiskFree,
		Volatility:        q.Volatility,
	}.checked()
}

// checked flags numbers that overflowed.
func (p Prices) checked() Prices {
	sum := p.Value + p.WealthConsumption + p.PriceDividend + p.RiskFree + p.PriceOfRisk + p.Premium + p.Volatility
	if !check.IsFinite(sum) {
		return p.flagged("Some moments overflow here; lower Gamma or the uncertainty.")
	}
	return p
}

func (p Prices) flagged(format string, args ...any) Prices {
	p.Outside = true
	p.Warnings = append(slices.Clip(p.Warnings), fmt.Sprintf(format, args...))
	return p
}

// unanswered is the reply to arguments that make no sense.
func unanswered(cause error) Prices {
	var p Prices
	for _, field := range priceFields {
		*field.of(&p) = math.NaN()
	}
	return p.flagged("%v", cause)
}

// usable refuses an economy whose prices at the prior are not numbers.
func usable(atPrior Prices) error {
	if atPrior.Outside {
		return check.NoConvergence("the economy cannot be priced at its prior: %s", atPrior.Warnings[0])
	}
	return nil
}

// setting is a line of a summary that describes the model.
type setting struct{ name, value string }

// summary describes an economy: its settings, then its annual prices in one state.
func summary(title, state string, prices Prices, settings ...setting) report.Table {
	numbers := prices.Annual().Summary()
	table := report.Table{
		Title:    title,
		Columns:  numbers.Columns,
		Notes:    []string{"Prices are " + state + ". " + numbers.Notes[0] + " Parameters are per quarter.", glossary},
		Warnings: numbers.Warnings,
	}
	for _, s := range settings {
		table.Add(report.Text(s.name), report.Text(s.value))
	}
	table.Rows = append(table.Rows, numbers.Rows...)
	return table
}
