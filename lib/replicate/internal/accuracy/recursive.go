package accuracy

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/pricingkernel/pricingkernel/lib/curve"
	calibrated "github.com/pricingkernel/pricingkernel/lib/economy"
	"github.com/pricingkernel/pricingkernel/lib/fitted"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/pspline"
	"github.com/pricingkernel/pricingkernel/lib/recursive"
	"github.com/pricingkernel/pricingkernel/lib/replicate/cui"
	"github.com/pricingkernel/pricingkernel/lib/replicate/internal/coverage"
	"github.com/pricingkernel/pricingkernel/lib/solve"
	"github.com/pricingkernel/pricingkernel/lib/study"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

const usGrowth = 0.005

func levered(g float64) float64 { return usGrowth + 3*(g-usGrowth) }

func epsteinZin(beta, gamma, psi float64) utility.EpsteinZin {
	return utility.EpsteinZin{Beta: beta, Gamma: gamma, Psi: psi}
}

// gaussian is an AR(1), on nodes that reach the states which the investor fears.
func gaussian(rho, sigma float64) mixture {
	reach := 12 * sigma / math.Sqrt(1-rho*rho)
	return mixture{curve.Grid(usGrowth-reach, usGrowth+reach, 161), func(x float64) []component {
		return []component{{1, usGrowth + rho*(x-usGrowth), sigma}}
	}}
}

func recursivePrices() coverage.Sheet {
	threshold := mixture{curve.Grid(-0.1595, 0.0795, 240), func(x float64) []component { // the jump lies between two nodes
		if x <= 0 {
			return []component{{1, 0.001 + 0.7*x, 0.01}}
		}
		return []component{{1, 0.005 + 0.1*x, 0.005}}
	}}
	const chance, drift = 0.017 / 4, 0.025 / 4
	barro := mixture{curve.Grid(-0.95, 0.07, 171), func(float64) []component {
		return []component{{1 - chance, drift, 0.01}, {chance * 0.8525, drift + math.Log1p(-0.2383), 0.01}, {chance * 0.1475, drift + math.Log1p(-0.5888), 0.01}}
	}}
	sheet := coverage.Sheet{
		Name: "pspline-recursive-accuracy", Title: "Epstein-Zin prices from data: errors and 95% intervals", Reps: 400,
		Note: "At the median state, in the samples that were not refused. Errors are medians of the absolute error, and they and coverage are in percent. " +
			"Dividends are levered three times, except with disasters.",
		Measures: []coverage.Measure{
			{Name: "ratio error", Median: true}, {Name: "ratio covered"}, {Name: "premium error", Median: true}, {Name: "premium covered"},
			{Name: "entropy error", Median: true}, {Name: "entropy covered"}, {Name: "warned"},
		},
	}
	for _, design := range []func(periods int) coverage.Row{
		gaussian(0.3, 0.005).design("like the U.S., γ = 25, ψ = 1", epsteinZin(0.99, 25, 1), levered),
		gaussian(0.6, 0.01).design("ρ = 0.6, γ = 15, ψ = 1.5", epsteinZin(0.994, 15, 1.5), levered),
		gaussian(0.3, 0.005).design("like the U.S., γ = 10, ψ = 0.5", epsteinZin(0.99, 10, 0.5), levered),
		threshold.design("threshold, γ = 10, ψ = 1.5", epsteinZin(0.99, 10, 1.5), levered),
		gaussian(0.95, 0.002).design("ρ = 0.95, γ = 10, ψ = 1.5", epsteinZin(0.99, 10, 1.5), levered),
		gaussian(0.6, 0.01).design("ρ = 0.6, γ = 60, ψ = 1", epsteinZin(0.994, 60, 1), levered),
		bansalYaron("long-run risk, two states", true), bansalYaron("long-run risk, one state hidden", false),
		barro.design("Barro's disasters, γ = 4, ψ = 2", epsteinZin(math.Exp(-0.013), 4, 2), func(g float64) float64 { return g }),
	} {
		sheet.Rows = append(sheet.Rows, design(280), design(3000))
	}
	return sheet
}

func (m mixture) design(name string, prefs utility.EpsteinZin, dividends func(float64) float64) func(int) coverage.Row {
	solved := sync.OnceValues(func() (*recursiveTruth, error) { return m.solveRecursive(prefs, dividends) })
	return func(periods int) coverage.Row {
		return coverage.Row{Name: fmt.Sprintf("%s, T = %d", name, periods), Score: func(rng *study.Rand) ([]float64, error) {
			truth, solveErr := solved()
			states, err := m.simulate(rng, periods+1)
			if err := errors.Join(solveErr, err); err != nil {
				return nil, err
			}
			data := recursive.Data{Growth: states[0]}
			for _, g := range data.Growth {
				data.Dividends = append(data.Dividends, dividends(g))
			}
			middle := coverage.Quantiles(states, 0.5)
			ratio, premium := truth.at(middle[0][0])
			return scoreRecursive(data, prefs, middle, ratio, premium, truth.entropy)
		}}
	}
}

// bansalYaron is quarterly, with constant variance. With x hidden, it is judged at x = 0.
func bansalYaron(name string, observed bool) func(int) coverage.Row {
	model := calibrated.LongRunRisk{
		Prefs: epsteinZin(0.994, 10, 1.5), Mean: 0.0045, DividendMean: 0.0045, Rho: 0.939, PhiE: 0.13, Sigma: 0.0135, Leverage: 3, PhiD: 4.5, PerYear: 4,
	}
	solved := sync.OnceValues(func() (*calibrated.Economy, error) { return model.Solve(context.Background()) })
	return func(periods int) coverage.Row {
		return coverage.Row{Name: fmt.Sprintf("%s, T = %d", name, periods), Score: func(rng *study.Rand) ([]float64, error) {
			truth, err := solved()
			if err != nil {
				return nil, err
			}
			path, err := truth.Path(calibrated.Simulation{Years: periods / 4, Seed: rng.Uint64()})
			if err != nil {
				return nil, err
			}
			data, prices := recursive.Data{Growth: path.Growth, Dividends: path.Dividends, States: [][]float64{path.Growth}}, truth.At()
			if observed {
				data.States = append(data.States, path.States[0])
				prices = truth.At(sample.Quantile(path.States[0], 0.5), model.Sigma*model.Sigma)
			}
			return scoreRecursive(data, model.Prefs, coverage.Quantiles(data.States, 0.5), prices.PriceDividend, prices.Premium, 0)
		}}
	}
}

// scoreRecursive takes an entropy of 0 for one that is not known.
func scoreRecursive(data recursive.Data, prefs utility.EpsteinZin, at [][]float64, ratio, premium, entropy float64) ([]float64, error) {
	fit, err := recursive.Fit(data, prefs, recursive.Options{})
	if err != nil {
		return nil, err
	}
	ratioBand, ratioErr := fit.PriceDividend.Band(level, at...)
	premiumBand, premiumErr := fit.Premium.Band(level, at...)
	intervals, err := fit.Intervals(level)
	if err := errors.Join(ratioErr, premiumErr, err); err != nil {
		return nil, err
	}
	score := func(estimate, lower, upper, truth float64) []float64 {
		if truth == 0 {
			return []float64{coverage.NotMeasured, coverage.NotMeasured}
		}
		return []float64{100 * math.Abs(estimate/truth-1), coverage.Indicator(lower <= truth && truth <= upper)}
	}
	return slices.Concat(
		score(ratioBand.Value[0], ratioBand.Lower[0], ratioBand.Upper[0], ratio), score(premiumBand.Value[0], premiumBand.Lower[0], premiumBand.Upper[0], premium),
		score(fit.Entropy, intervals.Lower[3], intervals.Upper[3], entropy), []float64{coverage.Indicator(len(fit.Warnings) > 0)},
	), nil
}

func rates() coverage.Sheet {
	row := func(e cui.Economy, periods int) coverage.Row {
		solved := sync.OnceValues(e.Truth)
		return published(e).row(periods, "", func(states [][]float64, _ func(...float64) float64) ([]float64, error) {
			truth, solveErr := solved()
			fit, err := pspline.FitStates(states, e.Prefs, pspline.Options{})
			if err := errors.Join(solveErr, err); err != nil {
				return nil, err
			}
			return scoreRates(fit, truth, coverage.Quantiles(states, 0.1, 0.5, 0.9)[0])
		})
	}
	like := cui.Economy{Name: "like the U.S., γ = 10", Growth: process.AR1{Mean: usGrowth, Rho: 0.3, Sigma: 0.005}, Prefs: crra(0.99, 10)}
	return coverage.Sheet{
		Name: "pspline-rates-accuracy", Title: "Rates under power utility: 95% bands", Reps: 400,
		Note:     "Coverage in percent, as the mean over the 10%, 50% and 90% quantiles of the state.",
		Measures: shares("risk-free rate", "expected return", "premium", "warned"),
		Rows:     []coverage.Row{row(like, 280), row(cui.B11(), 250), row(cui.B12(), 250), row(cui.B12(), 1000), row(cui.B2(), 1000)},
	}
}

func scoreRates(fit *pspline.Result, truth *solve.Solution, at []float64) ([]float64, error) {
	estimated, err := fit.Rates()
	if err != nil {
		return nil, err
	}
	scores := []float64{0, 0, 0, coverage.Indicator(len(estimated.Warnings) > 0)}
	for _, x := range at {
		want, err := truth.Rates(x)
		for k, c := range []*fitted.Curve{estimated.RiskFree, estimated.ExpectedReturn, estimated.Premium} {
			band, bandErr := c.Band(level, []float64{x})
			if err := errors.Join(err, bandErr); err != nil {
				return nil, err
			}
			scores[k] += coverage.Held(band, func(...float64) float64 { return []float64{want.RiskFree, want.ExpectedReturn, want.Premium}[k] }) / float64(len(at))
		}
	}
	return scores, nil
}
