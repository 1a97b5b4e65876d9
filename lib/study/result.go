package study

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// Result holds every replication of a study.
type Result struct {
	Name     string
	Seed     uint64
	Outcomes []string
	Values   [][]float64 // by replication, then outcome; NaN where one failed
	Table    report.Table
}

// Summary is the study's table.
func (r Result) Summary() report.Table { return r.Table }

// Outcome describes one outcome over the replications.
type Outcome struct {
	Values []float64 // of the replications that gave one, in order
	Failed int       // replications that gave none

	Mean, MeanStdErr     float64
	Median, MedianStdErr float64
	StdDev               float64
}

// Outcome returns the outcome with the given name.
func (r Result) Outcome(name string) Outcome {
	var o Outcome
	column := slices.Index(r.Outcomes, name)
	for _, row := range r.Values {
		if column < 0 || math.IsNaN(row[column]) {
			o.Failed++
			continue
		}
		o.Values = append(o.Values, row[column])
	}
	n := float64(len(o.Values))
	o.Mean, o.StdDev = stat.MeanStdDev(o.Values, nil)
	o.MeanStdErr = o.StdDev / math.Sqrt(n)
	// The count of draws below the median is binomial, which gives a 95%
	// interval between two order statistics whatever the distribution.
	reach := 1.96 * 0.5 / math.Sqrt(n)
	o.Median = o.Quantile(0.5)
	o.MedianStdErr = (o.Quantile(0.5+reach) - o.Quantile(0.5-reach)) / (2 * 1.96)
	return o
}

// Quantile is the p-quantile of the outcome, by R's default rule.
func (o Outcome) Quantile(p float64) float64 { return sample.Quantile(o.Values, p) }
