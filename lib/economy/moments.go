package economy

import (
	"context"
	"fmt"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/parallel"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/internal/stream"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

const leastYears = 3

// Moments are the annual statistics of simulated samples, or of data. For data the
// four sets are the same.
type Moments struct {
	Name        string // heads a column of Compare
	Years, Reps int    // Reps is 0 for data

	Median    Statistics // across samples, which is what to set beside data
	Pooled    Statistics // of all samples together, which estimates the population's
	Low, High Statistics // the 5th and 95th percentiles across samples

	Warnings []string
}

// Moments simulates samples and aggregates each to years: consumption and
// dividends are summed in levels, and returns and rates in logs.
func (e *Economy) Moments(ctx context.Context, sim Simulation) (*Moments, error) {
	s, err := e.solved()
	if err != nil {
		return nil, err
	}
	if sim, err = sim.withDefaults(e.PerYear); err != nil {
		return nil, err
	}
	draw, periods := s.sampler(), (sim.Years+1)*e.PerYear
	samples, histories := make([]tallies, sim.Reps), make([]*history, parallel.Workers(sim.Reps))
	for worker := range histories {
		histories[worker] = newHistory(periods, len(s.usual()))
	}
	if err := parallel.Counted(ctx, len(histories), sim.Reps, func(worker, rep int) error {
		draw(stream.New(sim.Seed, rep), histories[worker])
		samples[rep] = histories[worker].aggregate(e.PerYear).tallies()
		return nil
	}); err != nil {
		return nil, err
	}
	outside := 0
	for _, h := range histories {
		outside += h.outside
	}
	m, err := newMoments(e.Name, samples, sim.Years)
	if err != nil {
		return nil, check.Explained(err, e.Warnings)
	}
	m.Reps, m.Warnings = sim.Reps, slices.Concat(e.Warnings, outsideDoubts(outside, periods*sim.Reps, 1e-4))
	if sim.Reps < 100 {
		m.Warnings = append(m.Warnings, fmt.Sprintf("With Reps = %d, the median and the spread across samples are rough; use 1,000 or more for a table.", sim.Reps))
	}
	return m, nil
}

func newMoments(name string, samples []tallies, years int) (*Moments, error) {
	m, each := &Moments{Name: name, Years: years, Pooled: pool(samples, years)}, make([]Statistics, len(samples))
	for i := range samples {
		each[i] = pool(samples[i:i+1], years)
	}
	values := make([]float64, len(samples))
	for _, s := range statistics {
		if !check.IsFinite(*s.of(&m.Pooled)) {
			return nil, check.NoConvergence("the moment %q is too large to compute; %s", s.name, calmer)
		}
		for i := range each {
			values[i] = *s.of(&each[i])
		}
		slices.Sort(values)
		*s.of(&m.Low), *s.of(&m.Median), *s.of(&m.High) = sample.SortedQuantile(values, 0.05), sample.SortedQuantile(values, 0.5), sample.SortedQuantile(values, 0.95)
	}
	return m, nil
}

func (s statistic) cell(of Statistics) report.Cell {
	return report.Number(s.scale * *s.of(&of)).Round(2)
}

const logsNote = "Growth and returns are annual, real and in logs, except the simple excess return."

// Summary lists the moments, and for a model their spread across samples.
func (m *Moments) Summary() report.Table {
	table := report.Table{Title: m.Name + ": annual moments", Columns: []string{"", "value"}, Notes: []string{m.describe(), logsNote}, Warnings: slices.Clone(m.Warnings)}
	sets := []Statistics{m.Median}
	if m.Reps > 0 {
		table.Columns, sets = []string{"", "median", "5%", "95%", "pooled"}, append(sets, m.Low, m.High, m.Pooled)
	}
	for _, s := range statistics {
		row := []report.Cell{report.Text(s.name)}
		for _, set := range sets {
			row = append(row, s.cell(set))
		}
		table.Add(row...)
	}
	return table
}

func (m *Moments) describe() string {
	if m.Reps == 0 {
		return fmt.Sprintf("The data have %d years. Their bill return includes surprises in inflation, so its s.d. overstates that of the risk-free rate.", m.Years)
	}
	return fmt.Sprintf("Models are simulated in %d samples of %d years.", m.Reps, m.Years)
}
