package learning

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// Sample holds the moments of one history, in decimals per year: quarterly
// means times 4 and standard deviations times 2.
type Sample struct {
	Premium, Volatility            float64 // of the market's log excess return
	ExcessReturn, ExcessVolatility float64 // of its simple excess return
	RiskFree                       float64
	PriceOfRisk                    float64 // mean of the conditional sd(M)/E[M]
	Outside                        int     // quarters in which the belief left the solved range
}

// Estimate is a mean over histories, with its Monte Carlo standard error.
type Estimate struct{ Value, StdErr float64 }

// Moments averages [Sample] moments over histories, in decimals per year.
type Moments struct {
	Premium, Volatility Estimate // of the market's log excess return
	ExcessReturn        Estimate // of its simple excess return
	// Sharpe is the average mean of simple excess returns over their average
	// standard deviation.
	Sharpe      Estimate
	RiskFree    Estimate
	PriceOfRisk Estimate

	Reps     int
	Warnings []string
}

// Pool averages the moments of independent histories.
func Pool(samples []Sample) (*Moments, error) {
	if len(samples) < 2 {
		return nil, check.BadInput("there are %d samples; a standard error needs at least 2", len(samples))
	}
	outside := 0
	for i, s := range samples {
		if !check.IsFinite(s.Premium + s.Volatility + s.ExcessReturn + s.ExcessVolatility + s.RiskFree + s.PriceOfRisk) {
			return nil, check.BadInput("samples[%d] has a moment that is not finite; lower Gamma or the uncertainty", i)
		}
		outside += min(s.Outside, 1)
	}
	values := make([]float64, len(samples))
	mean := func(of func(Sample) float64) Estimate {
		for i, s := range samples {
			values[i] = of(s)
		}
		mean, stdDev := stat.MeanStdDev(values, nil)
		return Estimate{mean, stdDev / math.Sqrt(float64(len(values)))}
	}
	m := &Moments{
		Premium:      mean(func(s Sample) float64 { return s.Premium }),
		Volatility:   mean(func(s Sample) float64 { return s.Volatility }),
		ExcessReturn: mean(func(s Sample) float64 { return s.ExcessReturn }),
		RiskFree:     mean(func(s Sample) float64 { return s.RiskFree }),
		PriceOfRisk:  mean(func(s Sample) float64 { return s.PriceOfRisk }),
		Reps:         len(samples),
	}
	if spread := mean(func(s Sample) float64 { return s.ExcessVolatility }).Value; spread > 0 {
		ratio := m.ExcessReturn.Value / spread
		linearized := mean(func(s Sample) float64 { return (s.ExcessReturn - ratio*s.ExcessVolatility) / spread })
		m.Sharpe = Estimate{ratio, linearized.StdErr}
	}
	if outside > 0 {
		m.Warnings = []string{fmt.Sprintf("On %d of %d paths the belief left the solved range, and the nearest solved belief stood in for it.", outside, len(samples))}
	}
	return m, nil
}

// Summary lists the moments as Tables 2 and 3 do.
func (m *Moments) Summary() report.Table {
	table := report.Table{
		Title:    "Average sample moments",
		Columns:  []string{"", "value"},
		Notes:    []string{fmt.Sprintf("Annualized means over %d paths, with Monte Carlo standard errors.", m.Reps)},
		Warnings: slices.Clone(m.Warnings),
	}
	add := func(name string, e Estimate, scale float64, decimals int) {
		table.Add(report.Text(name), report.Estimate(scale*e.Value, scale*e.StdErr).Round(decimals))
	}
	add("log excess return (%)", m.Premium, 100, 2)
	add("its volatility (%)", m.Volatility, 100, 2)
	add("simple excess return (%)", m.ExcessReturn, 100, 2)
	add("Sharpe ratio", m.Sharpe, 1, 3)
	add("risk-free rate (%)", m.RiskFree, 100, 2)
	add("price of risk", m.PriceOfRisk, 1, 3)
	return table
}
