package lucas

import (
	"math"
	"slices"
	"strings"

	"github.com/pricingkernel/pricingkernel/lib/bayes"
	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dated"
	"github.com/pricingkernel/pricingkernel/lib/internal/lowrank"
	"github.com/pricingkernel/pricingkernel/lib/series"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// Result is an estimated price function. Fitted has a value for each of the T+1
// states, and Residuals holds the T Euler errors. Settings that the method does
// not have are zero.
type Result struct {
	bayes.Posterior

	Method Method
	Form   Form
	Prefs  utility.CRRA // zero after [FitDiscounted]
	// Discount is what [FitDiscounted] was given, and otherwise nil.
	Discount []float64
	// Tree is the column of the states whose tree is priced, in the form [Price].
	Tree int

	// Dates and Names are those of the states, after a dated call.
	Dates []series.Period
	Names []string

	Bandwidth []float64
	Alpha     float64 // a geometric mean, where the fit averages over it
	Order     float64
	Lags      int
	Moments   int // the number of moment conditions
	// PriorVariance and PriorLength are geometric means, where the fit averages
	// over them.
	PriorVariance float64
	PriorLength   []float64

	Noise          float64            // the variance σ² of the Euler error
	NoisePosterior bayes.InverseGamma // of σ², for Student
	// Radius is the spectral radius of the kernel estimate of K, which must be
	// below 1 for a finite price. In the form Price it is Beta.
	Radius   float64
	Warnings []string

	// SplineBand says that Band and UniformBand are confidence bands by package pspline.
	SplineBand bool
}

var _ curve.Estimate = (*Result)(nil)

// AtLogGrowth is At with the first state in logs, as packages pspline and solve
// take it. In the form [Price] the state is not growth, and the answer is NaN. After
// [FitDiscounted], which knows no units, it is At.
func (r *Result) AtLogGrowth(x ...float64) float64 {
	if r.Discount != nil {
		return r.At(x...)
	}
	return r.Form.atLogGrowth(r.At, x)
}

// economy restates the fit's sample.
func (r *Result) economy() (*economy, error) {
	if r.Discount != nil {
		return newDiscounted(bare(r.State.Data), r.Discount)
	}
	e, err := newEconomy(bare(r.State.Data), r.Prefs, r.Form)
	if err != nil || r.Tree == 0 {
		return e, err
	}
	return e.ofTree(r.Tree), nil
}

func (f Form) atLogGrowth(at func(...float64) float64, x []float64) float64 {
	if f != PriceDividend {
		check.Announce("AtLogGrowth has no value in the form lucas.Price, whose state is the level of output; use At, or the form lucas.PriceDividend.")
		return math.NaN()
	}
	if x = slices.Clone(x); len(x) > 0 {
		if x[0] > 0.7 {
			check.Announce("AtLogGrowth was given what looks like gross growth or percent; for gross growth use At.")
		}
		x[0] = math.Exp(x[0])
	}
	return at(x...)
}

// FittedSeries is Fitted with the dates of a dated call.
func (r *Result) FittedSeries() series.Series {
	return dated.Series(r.State.Labels.Title, r.State.Labels.Value, r.Dates, r.State.Fitted, r.Warnings)
}

// ResidualSeries is Residuals, each dated at the end of its step.
func (r *Result) ResidualSeries() series.Series {
	return dated.Series("Euler error", r.State.Labels.Value, r.Dates, r.State.Residuals, r.Warnings)
}

// settings are the first lines of the summary.
func (r *Result) settings() []lowrank.Setting {
	prefs, others := r.Prefs.String(), ""
	if r.Discount != nil {
		prefs = "a given discount factor"
	}
	if r.Form == Price && len(r.State.Data) > 1 {
		others = "in consumption; FitTrees prices each"
	}
	return append([]lowrank.Setting{
		{Name: "method", Text: r.Method.String()},
		{Name: "preferences", Text: prefs},
		{Name: "other trees", Text: others},
		{Name: "state", Text: strings.Join(r.Names, ", ")},
		{Name: "dates", Text: dated.Span(r.Dates)},
		{Name: "periods", Count: len(r.State.Residuals)},
		{Name: "Euler error variance σ²", Value: r.Noise},
		{Name: "spectral radius", Value: r.Radius},
		{Name: "moments", Count: r.Moments},
		{Name: "long-run lags", Count: r.Lags},
		{Name: "bandwidth", Text: check.List(r.Bandwidth)},
		{Name: "α", Value: r.Alpha},
		{Name: "order s", Value: r.Order},
	}, lowrank.PriorSettings(r.PriorVariance, r.PriorLength)...)
}
