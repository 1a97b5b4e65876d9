package beliefs

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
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
// beliefs without preferences count as those of a risk-neutral investor. It needs
// normal beliefs and power utility, so with a Model it holds only a warning.
func (r *Result) PriceOfRisk() PriceOfRisk {
	warnings := slices.Clone(r.Warnings)
	if r.Model != nil {
		return PriceOfRisk{Warnings: append(warnings, "The price of risk needs normal beliefs and power utility, so a Model has none.")}
	}
	agent, err := r.replay(usualRule())
	if err != nil {
		return PriceOfRisk{Warnings: append(warnings, err.Error())}
	}
	price := agent.priceOfRisk(r.Prefs.Gamma)
	price.Warnings = warnings
	return price
}

// priceOfRisk works with growth and the part of each return that growth does not
// explain, which are independent. Those parts keep their correlations over the sample.
func (a *investor) priceOfRisk(gamma float64) (price PriceOfRisk) {
	lognormal := func(variance float64) float64 { return math.Sqrt(math.Expm1(max(variance, 0))) }
	own := a.ownCorrelations()
	if own == nil {
		return price
	}
	shifts, scales := make([]float64, a.assets), make([]float64, a.assets)
	for t, s := range a.stationary[0] {
		growth := a.believed[0][t].MeanGrowth - s.MeanGrowth
		for j := range shifts {
			m, q := a.stationary[j][t], a.believed[j][t]
			shifts[j] = (q.MeanReturn - m.MeanReturn - growth*m.Cov/m.VarGrowth) / math.Sqrt(m.ownVariance())
			scales[j] = math.Sqrt(q.ownVariance() / m.ownVariance())
		}
		// ln(Eδ²/(Eδ)²), for shifts in means: γ² S₁₁, μ′S⁻¹μ, and twice their covariance.
		consumption, belief, cross := gamma*gamma*s.VarGrowth, growth*growth/s.VarGrowth+own.Quadratic(shifts), -2*gamma*growth
		if a.System == SystemV {
			belief = rescaled(own.Inverse(), scales)
		}
		price.Consumption = append(price.Consumption, lognormal(consumption))
		price.Belief = append(price.Belief, lognormal(belief))
		price.Total = append(price.Total, lognormal(consumption+belief+cross))
	}
	return price
}

// ownCorrelations factors the correlations of the returns given growth and the
// regressors. It is nil if an asset is redundant.
func (a *investor) ownCorrelations() *dense.Cholesky {
	factor, parts := dense.NewCholesky(a.assets), [][]float64{{1}}
	if a.assets > 1 {
		qr, _ := dense.NewQR(append(slices.Clone(a.measures[0].design), a.history.Growth))
		if qr == nil {
			return nil
		}
		parts = a.history.returns()
		for j, returns := range parts {
			_, residuals := qr.Solve(returns)
			parts[j] = sample.Standardised(residuals)
		}
	}
	if factor.FactorGram(parts) >= 0 {
		return nil
	}
	return factor
}

// rescaled is ln E (q/m)² under m = N(0, C), for q = N(0, DCD) with D diagonal:
// ln(|C⁻¹|/|2(DCD)⁻¹ - C⁻¹|)/2 - 2 ln|D|. It is infinite once a variance has doubled.
func rescaled(precision dense.Matrix, scales []float64) float64 {
	inverse := dense.Powers(scales, -1)
	m, both := dense.NewCholesky(len(scales)), dense.NewCholesky(len(scales))
	if m.Factor(precision) >= 0 || both.Factor(precision.Clone().ScaleRows(inverse).ScaleColumns(inverse).Scale(2).AddScaled(-1, precision)) >= 0 {
		return math.Inf(1)
	}
	var sum float64
	for j, scale := range scales {
		sum += math.Log(m.Column(j)[j] / both.Column(j)[j] / (scale * scale))
	}
	return sum
}

// Summary gives the mean and the median of each part.
func (p PriceOfRisk) Summary() report.Table {
	table := report.Table{
		Title: "Price of risk in the window, over the horizon", Columns: []string{"source", "mean", "median"},
		Notes: []string{"The parts do not add up. A few rows can dominate a mean."}, Warnings: slices.Clone(p.Warnings),
	}
	add := func(name string, x []float64) {
		table.Add(report.Text(name), report.Number(stat.Mean(x, nil)), report.Number(sample.Quantile(x, 0.5)))
	}
	if len(p.Total) == 0 {
		return table
	}
	add("consumption", p.Consumption)
	add("beliefs", p.Belief)
	add("total", p.Total)
	return table
}
