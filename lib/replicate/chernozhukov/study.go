package chernozhukov

import (
	"context"
	"fmt"
	"math"

	"github.com/pricingkernel/pricingkernel/lib/beliefs"
	"github.com/pricingkernel/pricingkernel/lib/progress"
	"github.com/pricingkernel/pricingkernel/lib/report"
	"github.com/pricingkernel/pricingkernel/lib/study"
)

// Studies lists the simulation studies of this paper.
func Studies() []study.Study {
	return []study.Study{SizeAndPower(), eulerSize(), generalSize(), generalPower()}
}

const (
	studyDraws = 199
	studyLevel = 0.05
)

type scenario struct {
	name    string
	economy Economy
}

func scenarios() []scenario {
	return []scenario{
		{"rational", Economy{Swing: 0.005}},
		{"lasting bias", Economy{Swing: 0.005, Bias: 0.005}},
		{"returns fall", Economy{Swing: 0.005, Fall: 0.01}},
	}
}

type design struct {
	name string
	opts beliefs.Options
}

func designs() []design {
	return []design{
		{"R, window", beliefs.Options{Method: beliefs.Paper}},
		{"R, all rows", beliefs.Options{Method: beliefs.AllRows}},
		{"R, earlier rows", beliefs.Options{Method: beliefs.EarlierRows}},
		{"R, bill", beliefs.Options{Method: beliefs.Bill}},
		{"R, true value", beliefs.Options{Prefs: Truth()}},
		{"C, window", beliefs.Options{System: beliefs.SystemC, Method: beliefs.Paper}},
		{"C, true value", beliefs.Options{System: beliefs.SystemC, Prefs: Truth()}},
	}
}

// testNames is in the order of pValues.
var testNames = [...]string{"mean", "quadratic", "sup", "canonical mean"}

func outcome(s scenario, d design, test string) string { return s.name + ": " + d.name + ", " + test }

// SizeAndPower counts how often each design rejects rational beliefs. Its
// outcomes are p-values, with names such as "lasting bias: R, bill, mean".
func SizeAndPower() study.Study {
	s := study.Study{
		Name: "beliefs-size-power", Title: "Size and power of the tests of rational beliefs", Reps: 500,
		Design:    fmt.Sprintf("H=%d draws=%d %v", paperMonths, studyDraws, Truth()),
		Replicate: replicate, Summarize: summarize,
	}
	for _, scenario := range scenarios() {
		e := scenario.economy
		s.Design += fmt.Sprintf("; swing=%g bias=%g fall=%g", e.Swing, e.Bias, e.Fall)
		for _, design := range designs() {
			for _, test := range testNames {
				s.Outcomes = append(s.Outcomes, outcome(scenario, design, test))
			}
		}
	}
	return s
}

func replicate(ctx context.Context, rng *study.Rand) ([]float64, error) {
	var values []float64
	for _, scenario := range scenarios() {
		data, err := scenario.economy.Simulate(rng)
		if err != nil {
			return nil, err
		}
		seed := rng.Uint64()
		for _, design := range designs() {
			values = append(values, pValues(progress.With(ctx, nil), data, design.opts, seed)...)
		}
	}
	return values, ctx.Err()
}

// pValues are NaN if the design gives no answer, which the study counts.
func pValues(ctx context.Context, data beliefs.Data, opts beliefs.Options, seed uint64) []float64 {
	_, test, err := fitAndTest(ctx, data, opts, beliefs.TestOptions{Draws: studyDraws, Seed: seed})
	if err != nil {
		return []float64{math.NaN(), math.NaN(), math.NaN(), math.NaN()}
	}
	return []float64{test.Empiricist.Mean.PValue, test.Empiricist.Quadratic.PValue, test.Empiricist.Sup.PValue, test.Canonical.Mean.PValue}
}

func fitAndTest(ctx context.Context, data beliefs.Data, opts beliefs.Options, testOptions beliefs.TestOptions) (*beliefs.Result, *beliefs.TestResult, error) {
	fit, err := beliefs.Fit(data, opts)
	if err != nil {
		return nil, nil, err
	}
	test, err := fit.Test(ctx, testOptions)
	return fit, test, err
}

func summarize(result study.Result) report.Table {
	table := report.Table{
		Title:   "Size and power: % of samples in which a 5% test rejects rational beliefs",
		Columns: append([]string{"economy", "system, preferences from"}, testNames[:]...),
		Notes: []string{
			"The first three tests are empiricist. Monte Carlo standard errors are in parentheses. The paper takes preferences from the window; our default is the bill.",
			"Rational: the sentiment has mean 0. Lasting bias: believed returns are 0.005 a month too high. Returns fall: by 0.01 in the window only, while beliefs stay near the historical mean, so a rejection there detects the break.",
			fmt.Sprintf("%d months, %d bootstrap draws.", paperMonths, studyDraws),
		},
	}
	for _, scenario := range scenarios() {
		for _, design := range designs() {
			cells := []report.Cell{report.Text(scenario.name), report.Text(design.name)}
			for _, test := range testNames {
				cells = append(cells, rejections(result.Outcome(outcome(scenario, design, test)).Values))
			}
			table.Add(cells...)
		}
	}
	return table
}

func rejections(pValues []float64) report.Cell {
	var rejected float64
	for _, p := range pValues {
		if p <= studyLevel {
			rejected++
		}
	}
	n := float64(len(pValues))
	share := rejected / n
	return report.Estimate(100*share, 100*math.Sqrt(share*(1-share)/n)).Round(1)
}
