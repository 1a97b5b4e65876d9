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
	// PValue is that of the empiricist mean test, which is the one to report. See
	// [Inference] for sentiments about the variance, and for several variables.
	PValue float64
	// Empiricist redoes the preferences, the stationary measure and the
	// historical moments in every draw.
	Empiricist Inference
	// Canonical takes history as exact and redoes only the preferences. Unless
	// they are fitted to the return, it rejects rational beliefs far too often.
	Canonical Inference
	// Bonferroni is the p-value of the paper's own empiricist test, which asks
	// whether intervals for the implied and the historical mean overlap. It is of the
	// first variable alone.
	Bonferroni float64

	// Variables holds the scores of the mean test.
	Variables []Score

	// For each test function of each variable: its long-run mean as the beliefs imply it, its
	// historical mean, and the first less the second.
	Functions                   []string
	Implied, Historical, Scores []float64
	// The draws of the two means of the first function, with the stationary measure held fixed.
	ImpliedDraws, HistoricalDraws []float64

	System        System
	Method        Method
	BeliefsGiven  bool
	AboutVariance bool // the first function is the squared deviation of ln x
	OwnFunctions  bool // TestOptions gave Functions
	Horizon       int
	Draws, Failed int
	Block         float64
	Seed          uint64
	Warnings      []string
}

// Score is a variable's implied long-run moment less the historical one.
type Score struct {
	Variable      string
	Value, StdErr float64
}

// moment names what the first function measures.
func (t *TestResult) moment() string {
	if t.AboutVariance {
		return "variance"
	}
	return "mean"
}

// reach says what a design can and cannot detect.
func reach(method Method, beliefsGiven bool) string {
	switch {
	case beliefsGiven:
		return "The beliefs are given, so their test does not depend on preferences."
	case method == Automatic:
		return "This tests beliefs and your Euler function jointly."
	case method == Paper || method == EarlierRows:
		return "Preferences fitted to the return absorb any constant bias: the test can detect a break in returns, but cannot detect a lasting bias."
	case method == AllRows:
		return "Preferences fitted to the return on all rows make beliefs agree with history: the test can detect neither a lasting bias nor a break."
	}
	return "This tests beliefs and preferences jointly: a rejection may be the equity premium puzzle."
}

// Summary gives the scores and the p-value to report, and says what the design can detect.
func (t *TestResult) Summary() report.Table {
	table := report.Table{
		Title: "Test that beliefs agree with history on average (" + t.System.String() + ")", Columns: []string{"", "value"},
		Notes: []string{reach(t.Method, t.BeliefsGiven)}, Warnings: slices.Clone(t.Warnings),
	}
	add := func(name string, value report.Cell) { table.Add(report.Text(name), value) }
	if !t.BeliefsGiven && t.Method != Automatic {
		add("preferences from", report.Text(t.Method.String()))
	}
	label := "p-value"
	for _, score := range t.Variables {
		name := "implied less historical " + t.moment()
		if len(t.Variables) > 1 {
			name, label = score.Variable+": "+name, "p-value, jointly"
		}
		add(name, report.Estimate(score.Value, score.StdErr))
	}
	add(label, report.Number(t.PValue).Round(3))
	if t.OwnFunctions {
		add("p-value, your functions jointly", report.Number(t.Empiricist.Quadratic.PValue).Round(3))
		add("p-value, their largest score", report.Number(t.Empiricist.Sup.PValue).Round(3))
	}
	add("bootstrap", describeDraws(t.Draws, t.Block, t.Seed))
	return table
}

// VariantsTable gives the p-value of each of the paper's variants of the test.
func (t *TestResult) VariantsTable() report.Table {
	table := report.Table{
		Title:    "P-values of the paper's tests (" + t.System.String() + ")",
		Columns:  []string{"beliefs match history's", "history estimated (empiricist)", "history exact (canonical)"},
		Notes:    []string{"Report the first. Taking history as exact can reject rational beliefs far too often."},
		Warnings: slices.Clone(t.Warnings),
	}
	add := func(name string, empiricist, canonical Statistic) {
		table.Add(report.Text(name), report.Number(empiricist.PValue).Round(3), report.Number(canonical.PValue).Round(3))
	}
	quadratic, sup := "mean and mean square", "means of x^δ, δ = ±1 to ±5"
	if t.OwnFunctions {
		quadratic, sup = "means of your functions", "means of your functions"
	}
	add(t.moment(), t.Empiricist.Mean, t.Canonical.Mean)
	add(quadratic+" (quadratic)", t.Empiricist.Quadratic, t.Canonical.Quadratic)
	add(sup+" (largest)", t.Empiricist.Sup, t.Canonical.Sup)
	if len(t.Variables) == 1 {
		table.Add(report.Text(t.moment()+", by overlap of intervals (Bonferroni)"), report.Number(t.Bonferroni).Round(3), report.Text(""))
	}
	return table
}

// MomentsTable sets each long-run moment that the beliefs imply beside history's.
func (t *TestResult) MomentsTable() report.Table {
	table := report.Table{
		Title: "Implied and historical moments (" + t.System.String() + ")", Columns: []string{"function", "implied by beliefs", "historical", "score"},
		Notes: []string{"ln x is the " + t.System.variable() + "."}, Warnings: slices.Clone(t.Warnings),
	}
	if len(t.Variables) > 1 {
		table.Notes = []string{"x is the gross rate that the row names."}
	}
	for i, name := range t.Functions {
		table.Add(report.Text(name), report.Number(t.Implied[i]), report.Number(t.Historical[i]), report.Number(t.Scores[i]))
	}
	return table
}

// Figure draws the bootstrap densities of the implied and the historical mean:
// the paper's Figures 5 and 6. They are of the first variable.
func (t *TestResult) Figure() report.Figure {
	label := "mean " + t.System.variable() + inPercent(t.Horizon)
	if t.AboutVariance {
		label = "100 × variance of the " + t.System.variable()
	}
	if len(t.Variables) > 1 {
		label = t.Variables[0].Variable + ": " + label
	}
	figure := report.Figure{Title: "Bootstrap densities of the long-run " + t.moment() + ", " + t.System.String()}.
		WithAxes(label, "density").WithWarnings(t.Warnings...)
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
	figure.Rules = []report.Rule{{Name: "historical " + t.moment(), At: 100 * t.Historical[0], Vertical: true}}
	return figure
}
