package coverage

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/internal/stream"
	"github.com/pricingkernel/pricingkernel/lib/report"
	"github.com/pricingkernel/pricingkernel/lib/study"
)

// Sheet is a study with a row for each design and a column for each measure.
type Sheet struct {
	Name, Title, Note string
	Reps              int
	Measures          []Measure
	Rows              []Row
}

// Measure is the percentage of samples in which something happens, or a median.
type Measure struct {
	Name   string
	Median bool
}

// Row scores one sample, by measure.
type Row struct {
	Name  string
	Score func(rng *study.Rand) ([]float64, error)
}

const refused = "refused"

// NotMeasured is the score of a measure that does not apply to a row.
const NotMeasured = -math.MaxFloat32

// Study leaves out the samples that a fit refuses, and counts them.
func (s Sheet) Study() study.Study {
	result := study.Study{Name: s.Name, Title: s.Title, Reps: s.Reps, Summarize: s.table}
	var names []string
	for _, row := range s.Rows {
		names = append(names, row.Name)
		for _, m := range append(slices.Clip(s.Measures), Measure{Name: refused}) {
			result.Outcomes = append(result.Outcomes, row.Name+": "+m.Name)
		}
	}
	result.Design = strings.Join(names, "; ")
	result.Replicate = func(ctx context.Context, rng *study.Rand) (outcomes []float64, err error) {
		seed := rng.Uint64()
		for i, row := range s.Rows {
			scores, err := row.Score(stream.New(seed, i))
			switch {
			case err == nil:
				outcomes = append(append(outcomes, scores...), 0)
			case errors.Is(err, fault.ErrNoFinitePrice), errors.Is(err, fault.ErrNoConvergence):
				outcomes = append(append(outcomes, make([]float64, len(s.Measures))...), 1)
			default:
				return nil, fmt.Errorf("%s: %w", row.Name, err)
			}
		}
		return outcomes, ctx.Err()
	}
	return result
}

func (s Sheet) table(r study.Result) report.Table {
	table := report.Table{Title: s.Title, Columns: []string{"design"}, Notes: []string{s.Note + " Monte Carlo standard errors are in parentheses."}}
	for _, m := range s.Measures {
		table.Columns = append(table.Columns, m.Name)
	}
	table.Columns = append(table.Columns, refused)
	for _, row := range s.Rows {
		cells, out := []report.Cell{report.Text(row.Name)}, r.Outcome(row.Name+": "+refused)
		for _, m := range s.Measures {
			var kept []float64
			for i, v := range r.Outcome(row.Name + ": " + m.Name).Values {
				if out.Values[i] == 0 {
					kept = append(kept, v)
				}
			}
			cells = append(cells, m.cell(kept))
		}
		table.Add(append(cells, report.Number(100*out.Mean).Round(1))...)
	}
	return table
}

func (m Measure) cell(values []float64) report.Cell {
	n := float64(len(values))
	if n == 0 || values[0] == NotMeasured {
		return report.Text("")
	}
	if !m.Median {
		return report.Estimate(100*stat.Mean(values, nil), 100*stat.PopStdDev(values, nil)/math.Sqrt(n)).Round(1)
	}
	// The median's rank has a standard deviation of √n/2.
	sorted, reach := sample.Sorted(values), 0.5/math.Sqrt(n)
	return report.Estimate(sample.SortedQuantile(sorted, 0.5), (sample.SortedQuantile(sorted, 0.5+reach)-sample.SortedQuantile(sorted, 0.5-reach))/2).Round(2)
}

// Held is the share of a band's points at which it holds the truth.
func Held(band curve.Band, truth func(x ...float64) float64) (share float64) {
	for i, point := range band.Points {
		share += Indicator(holds(band, i, truth(point...)))
	}
	return share / float64(len(band.Points))
}

// Quantiles returns those of each column.
func Quantiles(columns [][]float64, probabilities ...float64) (at [][]float64) {
	for _, column := range columns {
		sorted, quantiles := sample.Sorted(column), make([]float64, len(probabilities))
		for i, p := range probabilities {
			quantiles[i] = sample.SortedQuantile(sorted, p)
		}
		at = append(at, quantiles)
	}
	return at
}

// Lattice is an even grid over a box, with so many points a side, as columns.
func Lattice(box curve.Box, side int) [][]float64 {
	at := dense.New(len(box.Lo), int(math.Pow(float64(side), float64(len(box.Lo)))))
	for k, stride := 0, 1; k < at.Rows; k, stride = k+1, stride*side {
		values := curve.Grid(box.Lo[k], box.Hi[k], side)
		for j := range at.Cols {
			at.Row(k)[j] = values[j/stride%side]
		}
	}
	return at.Slices()
}
