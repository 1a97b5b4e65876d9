package chernozhukov

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/beliefs"
	"github.com/pricingkernel/pricingkernel/lib/progress"
	"github.com/pricingkernel/pricingkernel/lib/report"
	"github.com/pricingkernel/pricingkernel/lib/study"
)

// trial is one use of the general method. Its draws are few, since a bootstrap test
// keeps its level with any number that is one short of a multiple of 20.
type trial struct {
	name            string
	months          int
	market          market
	opts            beliefs.Options
	draws, supDraws int
}

func trials() []trial {
	type options = beliefs.Options
	const h = paperMonths
	volatility := options{System: beliefs.SystemV, Prefs: Truth()}
	return []trial{
		{"unseen crashes", h, crashing(false), options{}, 99, 99},
		{"one stock, 280 months", 280, oneStock, options{}, 99, 39},
		{"one stock, 200 months", 200, oneStock, options{}, 99, 39},
		{"one stock, 100 months", 100, oneStock, options{}, 99, 39},
		{"horizon 3", h, oneStock, options{Horizon: 3}, 99, 39},
		{"horizon 6", h, oneStock, options{Horizon: 6}, 99, 39},
		{"horizon 12", h, oneStock, options{Horizon: 12}, 99, 39},
		{"horizon 36", h, oneStock, options{Horizon: 36}, 99, 39},
		{"5 stocks", h, stocks(5), options{}, 399, 19},
		{"both means", h, growthOptimists, options{System: beliefs.SystemCR, Prefs: Truth()}, 199, 19},
		{"volatility, by a straddle", h, withStraddle, options{System: beliefs.SystemV, Model: &beliefs.Model{Euler: straddleError}}, 19, 19},
		{"volatility, by the stock", h, volatile(returnShock), volatility, 99, 19},
		{"volatility, by a stock with s.d. 0.5", h, volatile(0.5), volatility, 99, 19},
		{"least squares", h, oneStock, options{Learning: beliefs.LeastSquares}, 19, 19},
		{"least deviations", h, oneStock, options{Learning: beliefs.LeastDeviations}, 19, 19},
		{"before the window", h, oneStock, options{Learning: beliefs.BeforeWindow}, 99, 19},
		{"own Euler function", h, withTastes, options{Model: &beliefs.Model{Euler: tastesError}}, 19, 19},
		{"own family", h, crashing(true), options{Model: &beliefs.Model{Family: crashFamily}}, 19, 19},
	}
}

// trialOutcomes is in the order of [trial.run].
var trialOutcomes = [...]string{"Test", "SupTest", "warned"}

// run gives both p-values, and 1 if a warning doubts the tests. A fit that is refused
// gives p-values of 1, and counts as warned of.
func (t trial) run(ctx context.Context, rng *study.Rand, wrong bool) ([]float64, error) {
	data, err := t.market(rng, t.months, wrong)
	if err != nil {
		return nil, err
	}
	ctx, seed := progress.With(ctx, nil), rng.Uint64()
	fit, test, err := fitAndTest(ctx, data, t.opts, beliefs.TestOptions{Draws: t.draws, Seed: seed})
	if err != nil {
		return []float64{1, 1, 1}, ctx.Err()
	}
	sup, err := fit.SupTest(ctx, beliefs.TestOptions{Draws: t.supDraws, Seed: seed})
	if err != nil {
		return []float64{test.PValue, math.NaN(), 1}, ctx.Err()
	}
	warned := slices.ContainsFunc(slices.Concat(test.Warnings, sup.Warnings), func(warning string) bool {
		return strings.Contains(warning, " test") || strings.Contains(warning, "p-values") || strings.Contains(warning, "identified")
	})
	return []float64{test.PValue, sup.PValue, only(warned, 1)}, nil
}

func generalSize() study.Study {
	return generalStudy("beliefs-general-size", "Size of the general tests: % of samples in which a 5% test rejects rational beliefs", 1000, false, trials())
}

func generalPower() study.Study {
	return generalStudy("beliefs-general-power", "Power of the general tests: % of samples in which a 5% test rejects wrong beliefs", 200, true, trials())
}

func generalStudy(name, title string, reps int, wrong bool, trials []trial) study.Study {
	s := study.Study{Name: name, Title: title, Reps: reps, Design: fmt.Sprint(Truth())}
	notes := []string{"Monte Carlo standard errors are in parentheses. Warned counts the samples with a warning about the tests, and those refused, which do not reject."}
	if wrong {
		s.Design += fmt.Sprintf(" biases=%g,%g,%g", returnBias, growthBias, volatilityBias)
		notes = append(notes, fmt.Sprintf("One believed mean return is %g a month too high. With both means it is growth, by %g, and log volatility by %g. With unseen crashes the mean and variance are right, and only the shape is wrong.", returnBias, growthBias, volatilityBias))
	}
	for _, t := range trials {
		s.Design += fmt.Sprintf("; %s H=%d draws=%d,%d", t.name, t.months, t.draws, t.supDraws)
		for _, outcome := range trialOutcomes {
			s.Outcomes = append(s.Outcomes, t.name+": "+outcome)
		}
	}
	s.Replicate = func(ctx context.Context, rng *study.Rand) (values []float64, err error) {
		for _, t := range trials {
			more, err := t.run(ctx, rng, wrong)
			if err != nil {
				return nil, err
			}
			values = append(values, more...)
		}
		return values, nil
	}
	s.Summarize = func(result study.Result) report.Table {
		table := report.Table{Title: title, Columns: []string{"case", "months", "draws", "Test", "SupTest", "warned"}, Notes: notes}
		for _, t := range trials {
			of := func(outcome string) []float64 { return result.Outcome(t.name + ": " + outcome).Values }
			table.Add(report.Text(t.name), report.Int(t.months), report.Text(fmt.Sprintf("%d, %d", t.draws, t.supDraws)),
				rejections(of("Test")), rejections(of("SupTest")), report.Number(100*stat.Mean(of("warned"), nil)).Round(0))
		}
		return table
	}
	return s
}
