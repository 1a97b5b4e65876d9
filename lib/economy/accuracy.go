package economy

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// Errors says how far prices are from better ones. Those of the ratios are
// relative, and those of the rates are differences, in decimals per period.
type Errors struct{ WealthConsumption, PriceDividend, RiskFree, Premium float64 }

// Accuracy is the numerical error of an economy's prices.
type Accuracy struct {
	Usual    Errors // at the usual state; positive where the economy's number is too high
	Largest  Errors // in absolute value, over the states that At covers
	Against  string // what the prices were compared with
	PerYear  int
	Warnings []string
}

// Accuracy solves the model again, on a wider range of states and a finer grid,
// and compares the prices. Euler equation errors would not do: they are tiny on a
// range that leaves out states which the investor fears, however wrong the prices.
func (e *Economy) Accuracy(ctx context.Context) (*Accuracy, error) {
	s, err := e.solved()
	if err != nil {
		return nil, err
	}
	best := e.accurate()
	var better solution
	against := "a global solution on a wider range and a finer grid"
	switch {
	case best.LongRun != nil:
		better, err = best.LongRun.Model.solveGlobal(ctx, best.LongRun.Level+1)
	case best.Habit != nil:
		better, err = best.Habit.Model.solveFine(ctx, best.Habit.Level+1)
	default:
		better, err, against = best.Chain.iterated(), ctx.Err(), "the chain's Euler equations, as it has no grid"
	}
	if err != nil {
		return nil, fmt.Errorf("solving again on a wider range: %w", err)
	}
	return &Accuracy{usualErrors(s, better), largestErrors(s, better), against, e.PerYear, slices.Clone(e.Warnings)}, nil
}

// Summary lists the errors, in percent of the ratios and percentage points a year.
func (a *Accuracy) Summary() report.Table {
	table := report.Table{
		Title:    "Numerical error",
		Columns:  []string{"", "at the usual state", "largest"},
		Notes:    []string{"Measured against " + a.Against + "."},
		Warnings: slices.Clone(a.Warnings),
	}
	add := func(name string, scale, usual, largest float64) {
		table.Add(report.Text(name), report.Number(scale*usual).Round(4), report.Number(scale*largest).Round(4))
	}
	points := 100 * float64(a.PerYear)
	add("wealth-consumption ratio (%)", 100, a.Usual.WealthConsumption, a.Largest.WealthConsumption)
	add("price-dividend ratio (%)", 100, a.Usual.PriceDividend, a.Largest.PriceDividend)
	add("risk-free rate (points a year)", points, a.Usual.RiskFree, a.Largest.RiskFree)
	add("premium (points a year)", points, a.Usual.Premium, a.Largest.Premium)
	return table
}

func errorsAt(state []float64, s, better solution) Errors {
	q, truth := s.quote(state), better.quote(state)
	return Errors{q.wealth/truth.wealth - 1, q.ratio/truth.ratio - 1, q.riskFree - truth.riskFree, q.premium - truth.premium}
}

func usualErrors(s, better solution) Errors { return errorsAt(s.usual(), s, better) }

func largestErrors(s, better solution) (largest Errors) {
	for _, state := range append(s.probes(), s.usual()) {
		e := errorsAt(state, s, better)
		largest = Errors{
			max(largest.WealthConsumption, math.Abs(e.WealthConsumption)), max(largest.PriceDividend, math.Abs(e.PriceDividend)),
			max(largest.RiskFree, math.Abs(e.RiskFree)), max(largest.Premium, math.Abs(e.Premium)),
		}
	}
	return largest
}

func (e Errors) largestRatio() float64 {
	return max(math.Abs(e.WealthConsumption), math.Abs(e.PriceDividend))
}

// small reports that absolute errors are within 0.1% on the ratios, and 0.03
// percentage points a year on the rates.
func (e Errors) small(perYear int) bool {
	return e.largestRatio() <= 1e-3 && max(e.RiskFree, e.Premium)*float64(perYear) <= 3e-4
}

// bounds words absolute errors.
func (e Errors) bounds(perYear int) string {
	return fmt.Sprintf("%.3g%% in a price ratio and %.2g percentage points a year in a rate",
		100*e.largestRatio(), 100*float64(perYear)*max(e.RiskFree, e.Premium))
}

// shortcutDoubts says how far log-linearization or a coarse grid is off.
func (e *Economy) shortcutDoubts() []string {
	s, reference := e.Solution.get(), e.Reference.get()
	if reference == nil {
		return nil
	}
	usual, largest := usualErrors(s, reference), largestErrors(s, reference)
	if largest.small(e.PerYear) {
		return nil
	}
	shortcut, remedy := "Log-linearization", "Set LogLinear to false"
	if e.Solution.Coarse != nil {
		shortcut, remedy = "The Grid", "Leave out Grid and Series"
	}
	return []string{fmt.Sprintf("%s puts the price-dividend ratio off by %+.3g%% and the premium by %+.2f points a year at the usual state. "+
		"Elsewhere errors reach %s. %s for accurate prices.",
		shortcut, 100*usual.PriceDividend, 100*float64(e.PerYear)*usual.Premium, largest.bounds(e.PerYear), remedy)}
}

// finestLevel is the last that Solve tries. Accuracy may go one further.
const finestLevel = 3

// refine solves at ever finer and wider levels until two in a row agree, and warns
// if none do. A coarse level can fail where a price exists, so it takes two
// failures in a row to refuse.
func refine[S solution](ctx context.Context, perYear int, solveAt func(ctx context.Context, level int) (S, error)) (best S, warnings []string, err error) {
	var coarser S
	var coarserErr error
	for level := range finestLevel + 1 {
		coarser, coarserErr = best, err
		best, err = solveAt(ctx, level)
		if err != nil && coarserErr != nil {
			break
		}
		if level > 0 && err == nil && coarserErr == nil && largestErrors(best, coarser).small(perYear) {
			return best, nil, nil
		}
	}
	if err != nil {
		return best, nil, err
	}
	const hopeless = 0.02
	if coarserErr != nil || usualErrors(best, coarser).largestRatio() > hopeless {
		return best, nil, check.NoConvergence("prices change with each finer and wider grid, as they do where they are almost infinite or vary enormously; %s", calmer)
	}
	warnings = []string{fmt.Sprintf("Prices have not settled: the two finest grids differ by up to %s. Call Accuracy, or %s.", largestErrors(best, coarser).bounds(perYear), calmer)}
	return best, warnings, nil
}
