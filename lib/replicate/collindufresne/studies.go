package collindufresne

import (
	"context"
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"

	"github.com/pricingkernel/pricingkernel/lib/learning"
	"github.com/pricingkernel/pricingkernel/lib/report"
	"github.com/pricingkernel/pricingkernel/lib/study"
)

// Studies lists the paper's simulations.
func Studies() []study.Study { return []study.Study{Table2(), Table3()} }

// Table2 simulates the economies that learn about growth in a depression.
func Table2() study.Study { return table2().study() }

// Table3 simulates the economies that learn the transition probabilities.
func Table3() study.Study { return table3().study() }

// table is Table 2 or 3. A replication is one history, which all the columns share.
type table struct {
	number  int
	title   string
	design  string
	columns []column
}

func table2() table {
	return table{2, "Learning about the mean and variance of growth in a depression", fmt.Sprintf("%+v", Depression(PanelC, 3.9, 100)), table2Columns()}
}

func table3() table {
	return table{3, "Learning how often depressions come and how long they last", fmt.Sprintf("%+v", Transitions(4, beta)), table3Columns()}
}

// sampleNames are a column's outcomes, in the order of flatten.
var sampleNames = [...]string{"premium", "volatility", "excess return", "excess volatility", "risk-free rate", "price of risk", "quarters off the grid"}

func flatten(s learning.Sample) []float64 {
	return []float64{s.Premium, s.Volatility, s.ExcessReturn, s.ExcessVolatility, s.RiskFree, s.PriceOfRisk, float64(s.Outside)}
}

func unflatten(v []float64) learning.Sample {
	return learning.Sample{Premium: v[0], Volatility: v[1], ExcessReturn: v[2], ExcessVolatility: v[3], RiskFree: v[4], PriceOfRisk: v[5], Outside: int(v[6])}
}

func (t table) study() study.Study {
	s := study.Study{
		Name:   fmt.Sprintf("learning-table%d", t.number),
		Title:  fmt.Sprintf("Table %d: %s", t.number, t.title),
		Design: fmt.Sprintf("T=%d, varying %s", quarters, t.design),
		Reps:   reps, Prepare: t.prepare, Summarize: t.summarize,
	}
	for _, c := range t.columns {
		for _, name := range sampleNames {
			s.Outcomes = append(s.Outcomes, c.name+": "+name)
		}
	}
	return s
}

func (t table) prepare(ctx context.Context) (study.Replication, error) {
	simulators := make([]*learning.Simulator, len(t.columns))
	for i, c := range t.columns {
		var err error
		if simulators[i], err = c.solve(ctx); err != nil {
			return nil, fmt.Errorf("solving %s: %w", c.name, err)
		}
	}
	return func(_ context.Context, rng *study.Rand) ([]float64, error) {
		values := make([]float64, 0, len(simulators)*len(sampleNames))
		high, low := rng.Uint64(), rng.Uint64()
		for _, simulator := range simulators {
			sample, err := simulator.Sample(rand.New(rand.NewPCG(high, low)), learning.Simulation{Quarters: quarters})
			if err != nil {
				return nil, err
			}
			values = append(values, flatten(sample)...)
		}
		return values, nil
	}, nil
}

// statisticNames are the rows of the paper's tables, in its order.
var statisticNames = [...]string{"premium", "volatility", "Sharpe ratio", "risk-free rate", "price of risk"}

// statistics gives a column's figures in the paper's units, and any doubts about them.
func statistics(result study.Result, column int) ([]learning.Estimate, []string, error) {
	samples := make([]learning.Sample, len(result.Values))
	for i, values := range result.Values {
		samples[i] = unflatten(values[column*len(sampleNames):])
	}
	m, err := learning.Pool(samples)
	if err != nil {
		return nil, nil, err
	}
	percent := func(e learning.Estimate) learning.Estimate {
		return learning.Estimate{Value: 100 * e.Value, StdErr: 100 * e.StdErr}
	}
	return []learning.Estimate{percent(m.Premium), percent(m.Volatility), m.Sharpe, percent(m.RiskFree), m.PriceOfRisk}, m.Warnings, nil
}

func (t table) summarize(result study.Result) report.Table {
	summary := report.Table{
		Title:   fmt.Sprintf("Table %d: %s", t.number, t.title),
		Columns: []string{"economy"},
		Notes: []string{fmt.Sprintf("Average annualized moments of %d quarters, with Monte Carlo standard errors. The premium and volatility "+
			"are of log excess returns. They and the risk-free rate are in percent. The economies share their histories.", quarters)},
	}
	for i := range t.columns[0].figures() {
		summary.Columns = append(summary.Columns, statisticNames[i], publishedHeading)
	}
	for i, c := range t.columns {
		ours, warnings, err := statistics(result, i)
		if err != nil {
			summary.Warnings = append(summary.Warnings, err.Error())
			return summary
		}
		row := []report.Cell{report.Text(c.name)}
		for j, printed := range c.figures() {
			published, _ := strconv.ParseFloat(printed, 64) // the ledger checks these
			_, decimals, _ := strings.Cut(printed, ".")
			row = append(row, report.Estimate(ours[j].Value, ours[j].StdErr).Round([]int{2, 2, 3, 2, 3}[j]), report.Number(published).Round(len(decimals)))
		}
		summary.Add(row...)
		for _, warning := range warnings {
			summary.Warnings = append(summary.Warnings, c.name+": "+warning)
		}
	}
	return summary
}
