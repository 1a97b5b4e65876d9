package economy

import (
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/internal/simd"
	"github.com/pricingkernel/pricingkernel/lib/internal/stream"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// Path is one simulated sample, with a row for each period. Rates are logs per period.
type Path struct {
	Name    string
	PerYear int

	Growth, Dividends []float64 // the growth of consumption and dividends over the period
	Return, RiskFree  []float64 // what the market and the bill earned over it

	PriceDividend []float64   // at its end, to one period's dividend
	States        [][]float64 // at its end: a column for each argument of At

	Warnings []string
}

// Path draws the first of a simulation's samples, whatever its Reps.
func (e *Economy) Path(sim Simulation) (*Path, error) {
	s, err := e.solved()
	if err != nil {
		return nil, err
	}
	if sim, err = sim.withDefaults(e.PerYear); err != nil {
		return nil, err
	}
	base, periods := e.PerYear, (sim.Years+1)*e.PerYear
	h := newHistory(periods, len(s.usual()))
	s.sampler()(stream.New(sim.Seed, 0), h)
	path := &Path{
		Name: e.Name, PerYear: e.PerYear,
		Growth: h.growth[base:], Dividends: h.dividends[base:], Return: h.returns()[base:], RiskFree: h.riskFree[base-1 : periods-1],
		PriceDividend: h.logRatio[base:],
		Warnings:      slices.Concat(e.Warnings, outsideDoubts(h.outside, periods, 0)),
	}
	simd.Exp(path.PriceDividend)
	for _, state := range h.states {
		path.States = append(path.States, state[base:])
	}
	return path, nil
}

// column is one series of a path, as tables and figures show it.
type column struct {
	name   string
	values []float64
}

func (p *Path) columns() []column {
	scaled := func(factor float64, x []float64) []float64 {
		return mapped(x, func(v float64) float64 { return factor * v })
	}
	unit := " (% a " + periodName(p.PerYear) + ")"
	return []column{
		{"consumption growth" + unit, scaled(100, p.Growth)},
		{"market return" + unit, scaled(100, p.Return)},
		{"risk-free rate (% a year)", scaled(100*float64(p.PerYear), p.RiskFree)},
		{"price / annualized dividend", scaled(1/float64(p.PerYear), p.PriceDividend)},
	}
}

// Summary gives the mean and spread of the main series.
func (p *Path) Summary() report.Table {
	table := report.Table{Title: p.Name + ": one sample", Columns: []string{"", "mean", "s.d."}, Warnings: slices.Clone(p.Warnings)}
	for _, c := range p.columns() {
		mean, stdDev := stat.MeanStdDev(c.values, nil)
		table.Add(report.Text(c.name), report.Number(mean).Round(2), report.Number(stdDev).Round(2))
	}
	return table
}

// Figure draws the main series over time.
func (p *Path) Figure() report.Figure {
	figure := report.Figure{Title: p.Name + ": one sample", PanelColumns: 2, Warnings: slices.Clone(p.Warnings)}
	if len(p.Growth) == 0 {
		return figure
	}
	years := sample.Grid(1/float64(p.PerYear), float64(len(p.Growth))/float64(p.PerYear), len(p.Growth))
	for _, c := range p.columns() {
		figure.Panels = append(figure.Panels, report.Lines("", years, report.Line{Y: c.values}).WithAxes("year", c.name))
	}
	return figure
}
