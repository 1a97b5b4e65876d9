package learning

import "fmt"

// Field names one number of [Prices], for a figure or a series. Those give it for a
// year, with rates in percent and ratios in years of the flow.
type Field int

// The numbers of [Prices], and two that only [MeanEconomy.OverTime] gives.
const (
	Value Field = iota
	WealthConsumption
	PriceDividend
	ExpectedGrowth
	RiskFree
	PriceOfRisk
	KernelVolatility
	Premium
	LogPremium
	Volatility

	Sensitivity // see [MeanEconomy.Sensitivity]
	YieldSpread // the ten-year real yield less the risk-free rate
)

// fieldInfo describes a Field. Its units are those of a year.
type fieldInfo struct {
	name, units string
	toYear      float64
	of          func(*Prices) *float64
}

const percentAYear = "percent a year"

var (
	fields = [...]fieldInfo{
		Value:             {"utility, ln(V/C)", "log of utility over consumption", 1, func(p *Prices) *float64 { return &p.Value }},
		WealthConsumption: {"wealth-consumption ratio", "years of consumption", 0.25, func(p *Prices) *float64 { return &p.WealthConsumption }},
		PriceDividend:     {"price-dividend ratio", "years of dividends", 0.25, func(p *Prices) *float64 { return &p.PriceDividend }},
		ExpectedGrowth:    {"expected growth", percentAYear, 4, func(p *Prices) *float64 { return &p.ExpectedGrowth }},
		RiskFree:          {"risk-free rate", percentAYear, 4, func(p *Prices) *float64 { return &p.RiskFree }},
		PriceOfRisk:       {"price of risk", "sd(M)/E(M), annualized", 2, func(p *Prices) *float64 { return &p.PriceOfRisk }},
		KernelVolatility:  {"s.d. of log M", "sd(ln M), annualized", 2, func(p *Prices) *float64 { return &p.KernelVolatility }},
		Premium:           {"premium", percentAYear, 4, func(p *Prices) *float64 { return &p.Premium }},
		LogPremium:        {"premium in logs", percentAYear, 4, func(p *Prices) *float64 { return &p.LogPremium }},
		Volatility:        {"return volatility", percentAYear, 2, func(p *Prices) *float64 { return &p.Volatility }},
		Sensitivity:       {name: "sensitivity to the belief", units: "fall in ln M per unit of m"},
		YieldSpread:       {name: "ten-year yield spread", units: percentAYear},
	}
	priceFields = fields[:Sensitivity]
)

func (f Field) info() fieldInfo {
	if f < 0 || int(f) >= len(fields) {
		return fieldInfo{name: fmt.Sprintf("Field(%d)", int(f))}
	}
	return fields[f]
}

// String is the field's label in summaries and figures.
func (f Field) String() string { return f.info().name }

func (f fieldInfo) percent() bool { return f.units == percentAYear }

// shown is the field as tables and figures give it.
func (f fieldInfo) shown(p Prices) float64 {
	if f.percent() {
		return 100 * *f.of(&p)
	}
	return *f.of(&p)
}

// annual is the field of each of the prices, as figures give it.
func (f fieldInfo) annual(prices []Prices) []float64 {
	values := make([]float64, len(prices))
	for i, p := range prices {
		values[i] = f.shown(p.Annual())
	}
	return values
}

// heading is the field's name in a table.
func (f fieldInfo) heading() string {
	if f.percent() {
		return f.name + " (%)"
	}
	return f.name
}
