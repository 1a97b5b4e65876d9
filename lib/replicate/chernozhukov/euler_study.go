package chernozhukov

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pricingkernel/pricingkernel/lib/gmm"
	"github.com/pricingkernel/pricingkernel/lib/report"
	"github.com/pricingkernel/pricingkernel/lib/study"
)

type estimator struct {
	name string
	opts gmm.EulerOptions
}

func estimators() []estimator {
	const moments = 8 // two assets, times a constant and one lag of three series
	return []estimator{
		{"two-step from the identity", gmm.EulerOptions{Weight: gmm.Identity(moments)}},
		{"two-step", gmm.EulerOptions{}},
		{"iterated", gmm.EulerOptions{Weighting: gmm.Iterated}},
		{"continuously updated", gmm.EulerOptions{Weighting: gmm.ContinuouslyUpdated}},
	}
}

var eulerTests = [...]string{"t test of γ", "J test", "S test"}

// eulerSize counts how often the tests of package gmm reject the truth.
func eulerSize() study.Study {
	s := study.Study{
		Name: "beliefs-euler-size", Title: "Size of the Euler equation's tests, on a stock and a bill", Reps: 1000,
		Design:    fmt.Sprintf("H=%d lags=1 %v", paperMonths, Truth()),
		Replicate: replicateEuler, Summarize: summarizeEuler,
	}
	for _, e := range estimators() {
		for _, test := range eulerTests {
			s.Outcomes = append(s.Outcomes, e.name+", "+test)
		}
	}
	return s
}

func replicateEuler(_ context.Context, rng *study.Rand) ([]float64, error) {
	data, err := Economy{}.Simulate(rng)
	if err != nil {
		return nil, err
	}
	var values []float64
	for _, e := range estimators() {
		fit, err := gmm.EulerAssets(data.Growth, [][]float64{data.Return, data.Bill}, e.opts)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", e.name, err)
		}
		s, err := fit.STest(Truth())
		if err != nil {
			return nil, fmt.Errorf("%s: %w", e.name, err)
		}
		t := math.Abs(fit.Gamma-Truth().Gamma) / fit.GammaStdErr
		values = append(values, 2*distuv.UnitNormal.Survival(t), fit.PValue, s.PValue)
	}
	return values, nil
}

func summarizeEuler(result study.Result) report.Table {
	table := report.Table{
		Title:   "Euler equation on a stock and a bill: % of samples in which a 5% test rejects the truth",
		Columns: append([]string{"weighting"}, eulerTests[:]...),
		Notes:   []string{fmt.Sprintf("%d months of rational expectations, one lag. Monte Carlo standard errors are in parentheses.", paperMonths)},
	}
	for _, e := range estimators() {
		cells := []report.Cell{report.Text(e.name)}
		for _, test := range eulerTests {
			cells = append(cells, rejections(result.Outcome(e.name+", "+test).Values))
		}
		table.Add(cells...)
	}
	return table
}
