package bootstrap

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// Result is a bootstrap. Its slices have one entry for each value of the statistic.
type Result struct {
	Names        []string
	Estimate     []float64 // on the data themselves
	StdErr       []float64 // the standard deviation of the draws
	Bias         []float64 // their mean less Estimate
	Lower, Upper []float64 // the confidence interval
	Interval     Interval
	Level        float64

	Draws  [][]float64 // by value, then by draw, without those that failed
	Failed int
	// Pivots holds t* like Draws, and SampleStdErr holds s. They are set only
	// if the options asked for Studentized or gave StdErr.
	Pivots       [][]float64
	SampleStdErr []float64

	N        int // rows
	Method   Method
	Block    float64
	Seed     uint64
	Warnings []string
}

func (r *Result) collect(draws []draw) (err error) {
	var firstFailure error
	r.Draws = make([][]float64, len(r.Estimate))
	for _, d := range draws {
		if d.failure != nil {
			r.Failed++
			firstFailure = cmp.Or(firstFailure, d.failure)
			continue
		}
		r.add(d)
	}
	if len(draws)-r.Failed < 2 {
		return check.NotIdentified("%d of %d draws failed, which leaves too few; the first: %w", r.Failed, len(draws), firstFailure)
	}
	for k, values := range r.Draws {
		mean, sd := stat.MeanStdDev(values, nil)
		if !check.IsFinite(sd) {
			return check.BadInput("the variance of %s overflows; rescale the statistic", r.Names[k])
		}
		r.StdErr, r.Bias = append(r.StdErr, sd), append(r.Bias, mean-r.Estimate[k])
	}
	if r.Pivots != nil && r.SampleStdErr == nil {
		r.SampleStdErr = slices.Clone(r.StdErr)
	}
	r.warn(firstFailure)
	r.Lower, r.Upper, err = r.Limits(r.Interval, r.Level)
	return err
}

func (r *Result) add(d draw) {
	for k, v := range d.values {
		r.Draws[k] = append(r.Draws[k], v)
	}
	if d.stdErr != nil && r.Pivots == nil {
		r.Pivots = make([][]float64, len(r.Estimate))
	}
	for k, s := range d.stdErr {
		r.Pivots[k] = append(r.Pivots[k], (d.values[k]-r.Estimate[k])/s)
	}
}

func (r *Result) warn(firstFailure error) {
	kept := len(r.Draws[0])
	if r.Failed > 0 {
		r.Warnings = append(r.Warnings, fmt.Sprintf("%d of %d draws failed and are left out, which may narrow the intervals. The first: %v.", r.Failed, kept+r.Failed, firstFailure))
	}
	if float64(kept+1)*(1-r.Level)/2 < 4.999 {
		r.Warnings = append(r.Warnings, fmt.Sprintf("Fewer than five of the %d draws lie beyond each end of the interval. Raise Draws.", kept))
	}
	if r.Block > 1 && r.Block >= longestBlock(r.N) {
		r.Warnings = append(r.Warnings, "The blocks are long for this sample, as they are for very persistent data. The intervals may be too narrow.")
	}
}

// Limits returns intervals of another kind or level from the same draws.
// Quantiles follow R's default rule.
func (r *Result) Limits(interval Interval, level float64) (lower, upper []float64, err error) {
	if err := check.First(interval.validate(), check.Level(level)); err != nil {
		return nil, nil, err
	}
	draws := r.Draws
	if interval == Studentized {
		if draws = r.Pivots; draws == nil {
			return nil, nil, check.BadInput("studentized intervals need each draw's standard error; run again with Interval set to Studentized")
		}
	}
	for k, estimate := range r.Estimate {
		sorted := sample.Sorted(draws[k])
		lo, hi := sample.SortedQuantile(sorted, (1-level)/2), sample.SortedQuantile(sorted, (1+level)/2)
		switch interval {
		case Basic:
			lo, hi = 2*estimate-hi, 2*estimate-lo
		case Studentized:
			lo, hi = estimate-r.SampleStdErr[k]*hi, estimate-r.SampleStdErr[k]*lo
		}
		lower, upper = append(lower, lo), append(upper, hi)
	}
	return lower, upper, nil
}

// Summary gives each value with its standard error, bias and interval.
func (r *Result) Summary() report.Table {
	table := report.Table{
		Title: "Bootstrap", Columns: []string{"", "estimate", "standard error", "bias", "lower", "upper"},
		Warnings: slices.Clone(r.Warnings),
	}
	kept := 0
	for k, name := range r.Names {
		kept = len(r.Draws[k])
		table.Add(report.Text(name), report.Number(r.Estimate[k]), report.Number(r.StdErr[k]), report.Number(r.Bias[k]),
			report.Number(r.Lower[k]), report.Number(r.Upper[k]))
	}
	table.Notes = []string{fmt.Sprintf("%.4g%% %v intervals from %d %v draws of %d rows, block length %.3g, seed %d.",
		100*r.Level, r.Interval, kept, r.Method, r.N, r.Block, r.Seed)}
	return table
}

// Figure shows the draws of each value, with its estimate.
func (r *Result) Figure() report.Figure {
	var panels []report.Figure
	for k, name := range r.Names {
		panels = append(panels, report.Figure{
			Title:      name,
			Histograms: []report.Histogram{{Values: slices.Clone(r.Draws[k])}},
			Rules:      []report.Rule{{Name: "estimate", At: r.Estimate[k], Vertical: true}},
		}.WithAxes(name, "density"))
	}
	if len(panels) == 1 {
		panels[0].Title = "Bootstrap draws"
		return panels[0].WithWarnings(r.Warnings...)
	}
	return report.Panels("Bootstrap draws", panels...).WithWarnings(r.Warnings...)
}
