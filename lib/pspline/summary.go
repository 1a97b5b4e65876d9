package pspline

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dated"
	"github.com/pricingkernel/pricingkernel/lib/internal/sketch"
	"github.com/pricingkernel/pricingkernel/lib/report"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

const (
	title      = "Price-dividend ratio by penalized B-splines"
	ratioLabel = sketch.RatioLabel
	radiusNote = "The spectral radius is the factor by which a distant dividend's value shrinks with each further period; a finite price needs it below 1."
)

// Summary says what was fitted and chosen, and lists the warnings.
func (r *Result) Summary() report.Table {
	table := report.Table{Title: title, Columns: []string{"", "value"}, Warnings: slices.Clone(r.Warnings)}
	fitted := r.State.Fitted
	if len(fitted) == 0 {
		return table
	}
	add := func(name string, value report.Cell) { table.Add(report.Text(name), value) }
	method, discount := r.Method.label(), "supplied"
	if r.WeightGain > 0 {
		method += ", weighted"
	}
	if r.onGrowth() {
		discount = r.Prefs.String()
	}
	add("method", report.Text(method))
	add("discount factor", report.Text(discount))
	if r.State.Filter != nil {
		add("state", report.Text("expected growth, by a Kalman filter"))
	} else if len(r.Names) > 0 {
		add("state", report.Text(strings.Join(r.Names, ", ")))
	}
	dated.AddSpan(&table, r.Dates)
	add("periods", report.Int(len(r.State.Residuals)))
	add("splines", r.describeBasis(r.Degree, r.Knots))
	if r.InstrumentKnots > 0 {
		add("instruments", r.describeBasis(r.InstrumentDegree, r.InstrumentKnots))
	}
	add("penalty", report.Text(r.describePenalty()))
	add("penalty λ", report.Number(r.Lambda))
	if r.SecondLambda > 0 {
		add("penalty λ, second state", report.Number(r.SecondLambda))
	}
	add("effective degrees of freedom", report.Number(r.EDF))
	add("mean ratio", report.Number(stat.Mean(fitted, nil)))
	add("lowest ratio", report.Number(floats.Min(fitted)))
	add("highest ratio", report.Number(floats.Max(fitted)))
	add("residual standard deviation", report.Number(stat.StdDev(r.State.Residuals, nil)))
	add("spectral radius", report.Estimate(r.Radius, r.RadiusStdErr))
	add("serial correlation, p-value", report.Number(r.Serial.PValue))
	if r.Lags > 0 {
		add("long-run lags", report.Int(r.Lags))
	}
	table.Notes = r.notes()
	return table
}

func (r *Result) describeBasis(degree Degree, knots int) report.Cell {
	intervals := fmt.Sprint(knots)
	if len(r.State.Basis) > 1 {
		intervals += " × " + intervals
	}
	return report.Text(fmt.Sprintf("%v, on %s intervals", degree, intervals))
}

func (r *Result) describePenalty() string {
	target, rule := check.Enum(r.PenaltyOrder, "", "a constant", "a line", "a parabola"), "fixed"
	if len(r.Lambdas) > 1 {
		rule = "chosen by " + r.criterionName()
	}
	return fmt.Sprintf("towards %s, %s", target, rule)
}

// notes put the summary's terms into plain words.
func (r *Result) notes() []string {
	method := check.Enum(r.Method,
		"Galerkin: the errors in the Euler equation are made uncorrelated with each spline, as far as the penalty allows.",
		"Two-stage GCV: two-stage least squares, with the penalty judged by the second stage's errors.",
		"Structural GCV: two-stage least squares, with the penalty judged by the errors in the Euler equation.")
	if r.WeightGain > 0 {
		method += " Weighted: periods with a high ratio count for less."
	}
	switch {
	case r.Method != Galerkin:
		method += " GCV, generalized cross-validation, estimates their size out of sample."
	case len(r.Lambdas) > 1:
		method += " REML picks the penalty under which the data are most likely."
	}
	notes := []string{
		"Ratios are price over one period's dividend. Effective degrees of freedom count the parameters that the curve uses; a line has 2.",
		method,
		radiusNote + " Its standard error is in parentheses.",
		"The p-value tests that " + r.Serial.Null + ", as they are if the state holds all that forecasts growth.",
	}
	if r.estimatedFilter() != nil {
		notes = append(notes, "The ratio's standard errors and bands allow for the filter's estimated parameters.")
	}
	return notes
}

// Figure draws the ratio with its 95% pointwise band, or as a heat map over two
// state variables, and marks the data. It leaves out a few far outliers; for the
// whole range, draw a [Result.Band].
func (r *Result) Figure() report.Figure {
	picture := sketch.Curve{
		Title: title, Value: ratioLabel, Line: "estimate", Variables: r.stateLabels(),
		Data: r.State.States, Band: r.Band,
	}
	if len(picture.Data) < 2 {
		return picture.Figure()
	}
	return picture.Surface(r.At).WithWarnings(r.Warnings...)
}

// CriterionFigure draws REML or GCV against the penalty, and marks the choice. A
// flat stretch means that the data cannot tell those penalties apart.
func (r *Result) CriterionFigure() report.Figure {
	name := r.criterionName()
	line := report.Line{Name: name, Y: slices.Clone(r.Criterion)}
	if len(r.Lambdas) == 1 {
		line.Style = report.Points
	}
	figure := report.Lines("Choice of the penalty", slices.Clone(r.Lambdas), line).WithAxes("penalty λ", name+" criterion (lower is better)")
	figure.X.Log = true
	figure.Rules = []report.Rule{{Name: fmt.Sprintf("λ = %.3g", r.Lambda), At: r.Lambda, Vertical: true}}
	return figure.WithWarnings(r.Warnings...)
}

func (r *Result) criterionName() string {
	if r.Method == Galerkin {
		return "REML"
	}
	return r.Method.label()
}

// onGrowth reports that the first state is log consumption growth, or its forecast.
func (r *Result) onGrowth() bool { return r.Prefs != utility.CRRA{} }

func (r *Result) stateLabels() []string {
	labels := []string{"state", "second state"}
	switch {
	case r.State.Filter != nil:
		labels[0] = "expected log growth next period"
	case r.onGrowth():
		labels[0] = "log consumption growth per period"
	case len(r.Names) > 0:
		labels[0] = r.Names[0]
	}
	if len(r.Names) > 1 {
		labels[1] = r.Names[1]
	}
	return labels
}
