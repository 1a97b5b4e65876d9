package learning

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// Grid says how far and how finely to solve. The zero value suits most uses.
type Grid struct {
	// Horizon is the last quarter after the prior at which answers are to be
	// accurate, up to 4,000. The default is 800.
	Horizon int
	// Fineness multiplies the number of grid points along each axis. It runs from
	// 0.5 to 3, and the default is 1.
	Fineness float64
}

const (
	defaultHorizon = 800
	mostHorizon    = 4000
)

func (g Grid) validate() error {
	return check.First(
		check.Count("Grid.Horizon", g.Horizon, 0, mostHorizon),
		checkRange("Grid.Fineness", g.fineness(), 0.5, 3, "leave it 0 for the default"),
	)
}

func (g Grid) horizon() int      { return cmp.Or(g.Horizon, defaultHorizon) }
func (g Grid) fineness() float64 { return cmp.Or(g.Fineness, 1) }

// points scales a number of grid points, keeping it odd.
func (g Grid) points(usual float64) int { return 2*int(math.Round(usual*g.fineness()/2)) + 1 }

// end is the date at which learning is taken to stop. The error made there
// shrinks by the discount factor each quarter, and is given the stated number
// of e-folds to die out, but no more than the longest tail.
func (g Grid) end(discount, folds, longest float64) (date int, warnings []string) {
	tail := folds / (1 - discount)
	if tail > 2*longest {
		warnings = append(warnings, fmt.Sprintf("The future is discounted by only %.2g a quarter, so prices depend on "+
			"learning beyond the %.0f quarters solved. Check the economy's Accuracy.", 1-discount, longest*g.fineness()))
	}
	return g.horizon() + int(max(min(tail, longest)*g.fineness(), 50)), warnings
}

// Accuracy estimates an economy's numerical error: the largest change, over a
// spread of dates and beliefs out to the bounds of the prior, when it is solved
// again on a grid 1.5 times as fine and further into the future.
type Accuracy struct {
	States int // how many were compared

	WealthConsumption, PriceDividend, KernelVolatility float64 // relative changes
	RiskFree, Premium                                  float64 // absolute changes, per quarter

	// AtLikelyBeliefs is the relative change in either ratio without the bounds, at
	// the beliefs that a sample is likely to bring.
	AtLikelyBeliefs float64

	Warning string // any about prices at those states, a line each
}

// refine solves an economy again on a finer grid, and compares the two at its probes.
func refine[E interface {
	probes() (likely, atBounds []Prices)
}](ctx context.Context, economy E, solved bool, grid Grid, solve func(context.Context, Grid) (E, error)) (Accuracy, error) {
	if !solved {
		return Accuracy{}, errUnsolved
	}
	fine, err := solve(ctx, Grid{Horizon: grid.Horizon, Fineness: 1.5 * grid.fineness()})
	if err != nil {
		return Accuracy{}, err
	}
	likely, atBounds := economy.probes()
	fineLikely, fineAtBounds := fine.probes()
	a, usual := compare(append(atBounds, likely...), append(fineAtBounds, fineLikely...)), compare(likely, fineLikely)
	a.AtLikelyBeliefs = max(usual.WealthConsumption, usual.PriceDividend)
	return a, nil
}

func compare(coarse, fine []Prices) Accuracy {
	a := Accuracy{States: len(coarse)}
	absolute := func(worst *float64, x, y float64) { *worst = max(*worst, math.Abs(x-y)) }
	relative := func(worst *float64, x, y float64) {
		if x != y {
			absolute(worst, x/y, 1)
		}
	}
	var warnings []string
	for i, c := range coarse {
		if !c.Outside {
			warnings = append(warnings, c.Warnings...)
		}
		relative(&a.WealthConsumption, c.WealthConsumption, fine[i].WealthConsumption)
		relative(&a.PriceDividend, c.PriceDividend, fine[i].PriceDividend)
		relative(&a.KernelVolatility, c.KernelVolatility, fine[i].KernelVolatility)
		absolute(&a.RiskFree, c.RiskFree, fine[i].RiskFree)
		absolute(&a.Premium, c.Premium, fine[i].Premium)
	}
	slices.Sort(warnings)
	a.Warning = check.Text(slices.Compact(warnings))
	return a
}

// Summary lists the changes.
func (a Accuracy) Summary() report.Table {
	table := report.Table{
		Title:    "Numerical error",
		Columns:  []string{"", "largest change"},
		Notes:    []string{fmt.Sprintf("Over %d states out to the bounds of the prior, against a grid 1.5 times as fine.", a.States)},
		Warnings: check.Lines(a.Warning),
	}
	table.Add(report.Text("wealth-consumption ratio (relative)"), report.Number(a.WealthConsumption))
	table.Add(report.Text("price-dividend ratio (relative)"), report.Number(a.PriceDividend))
	table.Add(report.Text("either ratio, at likely beliefs only"), report.Number(a.AtLikelyBeliefs))
	table.Add(report.Text("s.d. of log M (relative)"), report.Number(a.KernelVolatility))
	table.Add(report.Text("risk-free rate (per quarter)"), report.Number(a.RiskFree))
	table.Add(report.Text("premium (per quarter)"), report.Number(a.Premium))
	return table
}

// plus adds the errors of another source.
func (a Accuracy) plus(b Accuracy) Accuracy {
	return Accuracy{
		States:            a.States + b.States,
		WealthConsumption: a.WealthConsumption + b.WealthConsumption, PriceDividend: a.PriceDividend + b.PriceDividend,
		KernelVolatility: a.KernelVolatility + b.KernelVolatility, RiskFree: a.RiskFree + b.RiskFree, Premium: a.Premium + b.Premium,
		AtLikelyBeliefs: a.AtLikelyBeliefs + b.AtLikelyBeliefs,
		Warning:         check.Text(slices.Compact(slices.Sorted(slices.Values(append(check.Lines(a.Warning), check.Lines(b.Warning)...))))),
	}
}
