package collindufresne

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/learning"
	"github.com/pricingkernel/pricingkernel/lib/progress"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// RankParameters orders the six parameters of Table 3's process by the
// uncertainty premium of section 4, at the given risk aversion. Each in turn is
// as uncertain as a century of data leaves it, and the economy is in the good regime.
func RankParameters(ctx context.Context, gamma float64) (report.Table, error) {
	model := KnownTransitions(gamma, beta)
	model.Dividend = learning.Dividend{}
	table := report.Table{
		Title:   "What uncertainty about each parameter costs",
		Columns: []string{"parameter", "prior mean", "premium (% of wealth)"},
		Notes:   []string{fmt.Sprintf("%v. The truth is revealed next quarter, and each prior is worth one century.", model.Prefs)},
	}
	for _, p := range parameters(model.Regimes) {
		prior, err := p.prior()
		if err != nil {
			return report.Table{}, err
		}
		cost, err := learning.Revelation{Prefs: model.Prefs, Prior: prior, Value: func(values []float64) (float64, error) {
			known := model
			p.set(&known.Regimes, values[0])
			economy, err := known.Solve(ctx)
			if err != nil {
				return 0, err
			}
			return economy.At(learning.Good).Value, nil
		}}.Solve(progress.With(ctx, nil))
		if err != nil {
			return report.Table{}, fmt.Errorf("%s: %w", p.name, err)
		}
		table.Add(report.Text(p.name), report.Number(cost.Mean[0]), report.Number(100*cost.Premium).Round(3))
	}
	slices.SortStableFunc(table.Rows, func(a, b []report.Cell) int { return cmp.Compare(b[2].Value, a[2].Value) })
	return table, nil
}

type parameter struct {
	name  string
	prior func() ([]learning.Scenario, error)
	set   func(r *learning.Regimes, value float64)
}

// parameters gives the depression the priors of Tables 2 and 3, and the good regime their like.
func parameters(truth learning.Regimes) []parameter {
	mean := func(g learning.Growth, seen float64) func() ([]learning.Scenario, error) {
		reach := 4 * g.Sigma / math.Sqrt(seen)
		return func() ([]learning.Scenario, error) {
			return learning.Normal{Mean: g.Mean, A: 1 / seen, Lo: g.Mean - reach, Hi: g.Mean + reach}.Scenarios(g.Sigma)
		}
	}
	variance := func(g learning.Growth, seen float64) func() ([]learning.Scenario, error) {
		return learning.InverseGamma{Mean: g.Sigma * g.Sigma, DF: seen, Lo: 1e-6, Hi: 9 * g.Sigma * g.Sigma}.Scenarios
	}
	priors := Transitions(0, beta)
	return []parameter{
		{"mean growth in good times", mean(truth.Good, goodQuarters), func(r *learning.Regimes, v float64) { r.Good.Mean = v }},
		{"mean growth in a depression", mean(truth.Depression, depressionQuarters), func(r *learning.Regimes, v float64) { r.Depression.Mean = v }},
		{"variance in good times", variance(truth.Good, goodQuarters), func(r *learning.Regimes, v float64) { r.Good.Sigma = math.Sqrt(v) }},
		{"variance in a depression", variance(truth.Depression, depressionQuarters), func(r *learning.Regimes, v float64) { r.Depression.Sigma = math.Sqrt(v) }},
		{"chance that good times last", priors.StayGood.Scenarios, func(r *learning.Regimes, v float64) { r.StayGood = v }},
		{"chance that a depression lasts", priors.StayDepressed.Scenarios, func(r *learning.Regimes, v float64) { r.StayDepressed = v }},
	}
}
