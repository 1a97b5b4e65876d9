package beliefs

import (
	"fmt"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// TestResult is a test of the null that beliefs are rational. In it x is the
// system's gross variable.
type TestResult struct {
	// PValue is that of the empiricist mean test, which is the one to report.
	PValue float64
	// Empiricist redoes the preferences, the stationary measure and the
	// historical moments in every draw.
	Empiricist Inference
	// Canonical takes history as exact and redoes only the preferences. Unless
	// they are fitted to the return, it rejects rational beliefs far too often.
	Canonical Inference
	// Bonferroni is the p-value of the paper's own empiricist test, which asks
	// whether intervals for the implied and the historical mean overlap.
	Bonferroni float64

	// For each test function: its long-run mean as the beliefs imply it, its
	// historical mean, and the first less the second.
	Functions                   []string
	Implied, Historical, Scores []float64
	// The draws of the two means of ln x, with the stationary measure held fixed.
	ImpliedDraws, HistoricalDraws []float64

	System        System
	Method        Method
	BeliefsGiven  bool
	Draws, Failed int
	Block         float64
	Seed          uint64
	Warnings      []string
}

// Summary gives the p-values, and says what the design can detect.
func (t *TestResult) Summary() report.Table {
	table := report.Table{
		Title: "Tests of rational beliefs (" + t.System.String() + ")", Columns: []string{"", "value"},
		Notes: slices.Concat([]string{
			"Null: on average, beliefs agree with history. Report the empiricist mean test. The canonical tests take history as exact and can reject far too often; they and the Bonferroni bound are the paper's, shown for comparison.",
		}, notes(t.Method, t.BeliefsGiven)),
		Warnings: slices.Clone(t.Warnings),
	}
	add := func(name string, value report.Cell) { table.Add(report.Text(name), value) }
	if !t.BeliefsGiven {
		add("preferences from", report.Text(t.Method.String()))
	}
	if len(t.Scores) > 0 {
		add("implied less historical mean", report.Estimate(t.Scores[0], t.Empiricist.StdErr))
	}
	addTests := func(name string, inference Inference) {
		add("p, "+name+" mean test", report.Number(inference.Mean.PValue).Round(3))
		add("p, "+name+" quadratic test", report.Number(inference.Quadratic.PValue).Round(3))
		add("p, "+name+" sup test", report.Number(inference.Sup.PValue).Round(3))
	}
	addTests("empiricist", t.Empiricist)
	addTests("canonical", t.Canonical)
	add("p, Bonferroni bound", report.Number(t.Bonferroni).Round(3))
	add("draws", report.Int(t.Draws))
	add("mean block length", report.Number(t.Block).Round(2))
	add("seed", report.Text(fmt.Sprint(t.Seed)))
	return table
}

// MomentsTable sets each long-run moment that the beliefs imply beside history's.
func (t *TestResult) MomentsTable() report.Table {
	table := report.Table{
		Title: "Implied and historical moments (" + t.System.String() + ")", Columns: []string{"function", "implied by beliefs", "historical", "score"},
		Notes: []string{"ln x is the " + t.System.variable() + "."}, Warnings: slices.Clone(t.Warnings),
	}
	for i, name := range t.Functions {
		table.Add(report.Text(name), report.Number(t.Implied[i]), report.Number(t.Historical[i]), report.Number(t.Scores[i]))
	}
	return table
}

// Figure draws the bootstrap densities of the implied and the historical mean:
// the paper's Figures 5 and 6.
func (t *TestResult) Figure() report.Figure {
	figure := report.Figure{Title: "Bootstrap densities of the long-run mean, " + t.System.String()}.
		WithAxes("mean "+t.System.variable()+" (% per period)", "density").WithWarnings(t.Warnings...)
	if len(t.Historical) == 0 {
		return figure
	}
	// System C divides by an estimate that can be near zero, and a few of its
	// draws would squeeze the rest into a line.
	lo, hi := sample.Quantile(t.ImpliedDraws, 0.25), sample.Quantile(t.ImpliedDraws, 0.75)
	shown := slices.DeleteFunc(slices.Clone(t.ImpliedDraws), func(v float64) bool { return v < lo-5*(hi-lo) || v > hi+5*(hi-lo) })
	name := "implied by beliefs"
	if hidden := len(t.ImpliedDraws) - len(shown); hidden > 0 {
		name += fmt.Sprintf(" (%d far draws left out)", hidden)
	}
	figure.Histograms = []report.Histogram{
		{Name: "historical", Values: percent(t.HistoricalDraws), Smooth: true},
		{Name: name, Values: percent(shown), Smooth: true},
	}
	figure.Rules = []report.Rule{{Name: "historical mean", At: 100 * t.Historical[0], Vertical: true}}
	return figure
}
