package beliefs

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// PriceOfRisk is σ(δ)/E(δ) under the stationary measure (the paper's 4.18) in
// each row of the window, for three discount factors δ. The parts do not add up.
// A very large sentiment makes Belief and Total infinite.
type PriceOfRisk struct {
	Consumption []float64 // δ is the marginal rate of substitution
	Belief      []float64 // δ is the density of the belief over that of the measure
	Total       []float64 // δ is their product
	Warnings    []string  // those of the fit
}

// PriceOfRisk splits the price of risk between consumption and beliefs. Given
// beliefs without preferences count as those of a risk-neutral investor.
func (r *Result) PriceOfRisk() PriceOfRisk {
	lognormal := func(variance float64) float64 { return math.Sqrt(math.Expm1(max(variance, 0))) }
	price := PriceOfRisk{Warnings: slices.Clone(r.Warnings)}
	for t, s := range r.Stationary {
		gamma, sentiment := r.Prefs.Gamma, r.Sentiment[t]
		// The variances of ln δ: γ² S₁₁, μ′S⁻¹μ, and twice their covariance.
		consumption, belief, cross := gamma*gamma*s.VarGrowth, sentiment*sentiment*s.VarGrowth/s.determinant(), 0.0
		if r.System == SystemC {
			belief, cross = sentiment*sentiment*s.VarReturn/s.determinant(), -2*gamma*sentiment
		}
		price.Consumption = append(price.Consumption, lognormal(consumption))
		price.Belief = append(price.Belief, lognormal(belief))
		price.Total = append(price.Total, lognormal(consumption+belief+cross))
	}
	return price
}

// Summary gives the mean and the median of each part.
func (p PriceOfRisk) Summary() report.Table {
	table := report.Table{
		Title: "Price of risk over the window, per period", Columns: []string{"source", "mean", "median"},
		Notes: []string{"The parts do not add up. A few rows can dominate a mean.", lookAlike}, Warnings: slices.Clone(p.Warnings),
	}
	add := func(name string, x []float64) {
		table.Add(report.Text(name), report.Number(stat.Mean(x, nil)), report.Number(sample.Quantile(x, 0.5)))
	}
	add("consumption", p.Consumption)
	add("beliefs", p.Belief)
	add("total", p.Total)
	return table
}
