package pspline

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/fitted"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/premium"
	"github.com/pricingkernel/pricingkernel/lib/internal/simd"
	"github.com/pricingkernel/pricingkernel/lib/internal/stack"
)

// Rates estimates the risk-free rate, and the expected return and premium of the claim to
// consumption, by state. They come from the fit's sample and preferences, by splines of
// their own, so they do not depend on its Method or penalty.
func (r *Result) Rates() (*fitted.Rates, error) {
	if !r.onGrowth() {
		return nil, check.BadInput("rates need the discount factor apart from dividend growth; fit by Fit, FitStates, FitFiltered or their dated forms")
	}
	growth, warnings := r.State.States[0][1:], r.Warnings
	if r.State.Filter != nil {
		growth = r.State.Filter.State.Growth[1:]
	}
	if r.estimatedFilter() != nil {
		warnings = append(slices.Clone(warnings), "The standard errors and bands of the rates take the filter's estimated parameters as known, so they may be too narrow or too wide.")
	}
	logDiscount := make([]float64, len(growth))
	simd.Line(logDiscount, math.Log(r.Prefs.Beta), -r.Prefs.Gamma, growth)
	if r.Radius >= 1 {
		return nil, check.NoFinitePrice("the spectral radius is %.4f, so the claim has no return", r.Radius)
	}
	return premium.Power{
		Sample:      premium.Sample{States: r.State.States, Labels: stack.Labels{Variables: r.stateLabels(), Growth: true}, Warnings: warnings},
		LogDiscount: logDiscount, LogDividendGrowth: growth, Ratio: stat.Mean(r.State.Fitted, nil), Lags: r.Lags,
	}.Rates()
}
