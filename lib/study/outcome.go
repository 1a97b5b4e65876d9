package study

import (
	"fmt"
	"log"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// Outcome describes one outcome over the replications. A statistic is NaN where
// there are too few values for it.
type Outcome struct {
	Name   string
	Values []float64 // of the replications that gave one, in order
	Failed int       // replications that gave none

	Mean, MeanStdErr     float64
	Median, MedianStdErr float64
	StdDev               float64
}

// Outcome returns the outcome with the given name. Within Study.Summarize, a
// name that the study lacks makes the run return an error. Elsewhere that error
// is logged, to standard error by default, and the outcome has no values.
func (r Result) Outcome(name string) Outcome {
	column := slices.Index(r.Outcomes, name)
	if column < 0 {
		err := check.BadInput("the study has no outcome %q; choose from %q", name, r.Outcomes)
		if r.complain != nil {
			r.complain(err)
		} else {
			log.Print(err)
		}
		return describe(name, nil, len(r.Values))
	}
	values := make([]float64, 0, len(r.Values))
	for _, row := range r.Values {
		if column < len(row) && check.IsFinite(row[column]) {
			values = append(values, row[column])
		}
	}
	return describe(name, values, len(r.Values)-len(values))
}

func describe(name string, values []float64, failed int) Outcome {
	sorted := sample.Sorted(values)
	o := Outcome{Name: name, Values: values, Failed: failed, Median: sample.SortedQuantile(sorted, 0.5)}
	if len(values) < 2 {
		o.Mean, o.StdDev, o.MeanStdErr, o.MedianStdErr = o.Median, math.NaN(), math.NaN(), math.NaN()
		return o
	}
	root := math.Sqrt(float64(len(values)))
	o.Mean, o.StdDev = stat.MeanStdDev(values, nil)
	o.MeanStdErr = o.StdDev / root
	// Equation 2. The share of draws below the median has standard deviation
	// 1/(2 root) whatever the distribution, and the slope converts its units.
	reach := min(1.96/(2*root), 0.5)
	slope := (sample.SortedQuantile(sorted, 0.5+reach) - sample.SortedQuantile(sorted, 0.5-reach)) / (2 * reach)
	o.MedianStdErr = slope / (2 * root)
	return o
}

// Quantile is the p-quantile of the outcome, by R's default rule.
func (o Outcome) Quantile(p float64) float64 { return sample.Quantile(o.Values, p) }

// Summary gives the outcome's mean, median and spread.
func (o Outcome) Summary() report.Table { return outcomeTable(o.Name, []Outcome{o}) }

// Figure is a histogram of the outcome, with its mean marked. Its title counts any far
// outliers that it leaves out.
func (o Outcome) Figure() report.Figure {
	return o.histogram(fmt.Sprintf("%s in %d replications", o.Name, len(o.Values)))
}

func (o Outcome) histogram(title string) report.Figure {
	figure := report.Figure{Title: title}.WithAxes(o.Name, "density")
	if o.Failed > 0 {
		figure.Title += fmt.Sprintf("; failed: %d", o.Failed)
	}
	if len(o.Values) == 0 {
		return figure
	}
	// A few wild draws would squeeze all the others into one bar.
	lo, hi := o.Quantile(0.05), o.Quantile(0.95)
	shown := slices.DeleteFunc(slices.Clone(o.Values), func(v float64) bool { return lo < hi && (v < lo-(hi-lo) || v > hi+(hi-lo)) })
	if far := len(o.Values) - len(shown); far > 0 {
		figure.Title += fmt.Sprintf("; too far out to draw: %d", far)
	}
	figure.Histograms = []report.Histogram{{Values: shown}}
	return figure.WithRules(report.Rule{Name: "mean", At: o.Mean, Vertical: true})
}

// drivenByOutlier reports whether one draw makes up most of the variance, in a
// sample so large that this would not happen with thin tails.
func (o Outcome) drivenByOutlier() bool {
	if len(o.Values) < 30 {
		return false
	}
	gap := max(slices.Max(o.Values)-o.Mean, o.Mean-slices.Min(o.Values))
	// An outcome of noughts and ones is a frequency, and its mean is the point.
	isFrequency := !slices.ContainsFunc(o.Values, func(v float64) bool { return v != 0 && v != 1 })
	return !isFrequency && o.StdDev > 1e-12*math.Abs(o.Mean) && gap > o.StdDev*math.Sqrt(float64(len(o.Values)-1)/2)
}
