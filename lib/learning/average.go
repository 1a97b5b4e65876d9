package learning

import (
	"math"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/quadrature"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// Average describes one date over all the histories that lead to it. It is what
// a very large simulation would give, but is computed by quadrature: the sample
// mean is normal, and the sum of squares about it is an independent χ².
type Average struct {
	Prices // each number averaged over the histories
	// ExcessReturn and LogExcessReturn are the means of R - Rf and of its
	// counterpart in logs over the next quarter, under the true process. The
	// premia in Prices are those that the investor expects.
	ExcessReturn, LogExcessReturn float64
}

// Annual converts to a year, as [Prices.Annual] does.
func (a Average) Annual() Average {
	if a.PerYear {
		return a
	}
	return Average{a.Prices.Annual(), 4 * a.ExcessReturn, 4 * a.LogExcessReturn}
}

// Summary lists the numbers, with rates in percent.
func (a Average) Summary() report.Table {
	table := a.Prices.Summary()
	table.Title = "Prices, averaged over histories"
	table.Add(report.Text("realized excess return (%)"), report.Number(100*a.ExcessReturn))
	table.Add(report.Text("realized excess return in logs (%)"), report.Number(100*a.LogExcessReturn))
	return table
}

const historyNodes = 16

var historyRule, shockRule = quadrature.Normal(historyNodes), quadrature.Normal(10)

func (e iid) average(t int, truth Growth) (Average, error) {
	if err := check.First(e.checkState(t, e.prior.mean.Mean, e.prior.variance.Mean), truth.validate("truth")); err != nil {
		return Average{}, err
	}
	var a Average
	var w workspace
	var outside float64
	d := e.date(t)
	var growth []float64
	for _, z := range shockRule.Nodes {
		growth = append(growth, truth.Mean+truth.Sigma*z)
	}
	e.histories(t, truth, func(weight, mean, variance float64) {
		belief := d.layer().Belief(mean, variance)
		now := d.prices(&w, belief)
		for _, field := range priceFields {
			*field.of(&a.Prices) += weight * *field.of(&now)
		}
		if now.Outside {
			outside += weight
		}
		for i, value := range d.nextValues(&w, belief, growth) {
			logReturn := growth[i] + e.prefs.WealthPayoff(value) - math.Log(now.WealthConsumption)
			a.ExcessReturn += e.leverage * weight * shockRule.Weights[i] * (math.Exp(logReturn) - math.Exp(now.RiskFree))
			a.LogExcessReturn += e.leverage * weight * shockRule.Weights[i] * (logReturn - now.RiskFree)
		}
	})
	if outside > 1e-4 {
		a.Prices = a.flagged("In %.2g%% of histories the belief is outside the solved range.", 100*outside)
	}
	a.Prices = a.flaggedAfter(t, e.horizon()).noting(truth.doubts("truth")).noting(e.warnings)
	return a, nil
}

// histories visits a quadrature over the hyperparameters after t observations.
func (e iid) histories(t int, truth Growth, visit func(weight, mean, variance float64)) {
	prior, observations := e.prior, float64(t)
	if t == 0 {
		visit(1, prior.mean.Mean, prior.variance.Mean)
		return
	}
	squares := quadrature.Rule{Nodes: []float64{0}, Weights: []float64{1}}
	if !prior.variance.known() && t > 1 {
		squares = quadrature.ChiSquared(historyNodes, observations-1)
	}
	gain := prior.mean.A * observations / (1 + prior.mean.A*observations)
	for i, z := range historyRule.Nodes {
		surprise := truth.Mean + truth.Sigma*z/math.Sqrt(observations) - prior.mean.Mean
		for j, x := range squares.Nodes {
			variance := prior.variance.Mean
			if !prior.variance.known() {
				added := truth.Sigma*truth.Sigma*x + observations*(1-gain)*surprise*surprise
				variance = ((prior.variance.DF-2)*variance + added) / (prior.variance.DF - 2 + observations)
			}
			visit(historyRule.Weights[i]*squares.Weights[j], prior.mean.Mean+gain*surprise, variance)
		}
	}
}
