package lucas

import (
	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/fitted"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/premium"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/internal/stack"
)

// Rates estimates the risk-free rate, and the tree's expected return and premium, for one
// or two state variables. They take the state as At does. They come from the fit's sample
// and preferences, by splines of their own, so they do not depend on its Method or prior.
func (r *Result) Rates() (*fitted.Rates, error) {
	if r.Discount != nil {
		return nil, errNotApart("rates need")
	}
	e, err := r.economy()
	if err != nil {
		return nil, err
	}
	if r.Radius >= 1 {
		return nil, noFinitePrice(r.Radius, lowerBeta)
	}
	// In the form PriceDividend the economy's discount factor includes growth.
	logDiscount, growth := sample.Logs(floats.MulTo(make([]float64, e.periods), e.u[:e.periods], e.m[1:])), sample.Logs(r.State.Data[r.Tree][1:])
	ratio := r.Radius / (1 - r.Radius)
	if r.Form == Price {
		floats.Sub(growth, sample.Logs(r.State.Data[r.Tree][:e.periods]))
	} else {
		floats.Sub(logDiscount, growth)
	}
	labels := stack.Labels{Variables: r.State.Labels.Variables, Growth: r.Form == PriceDividend, InLogs: true}
	return premium.Power{
		Sample:      premium.Sample{States: r.State.Data, Labels: labels, Warnings: r.Warnings},
		LogDiscount: logDiscount, LogDividendGrowth: growth, Ratio: ratio, Lags: r.Lags,
	}.Rates()
}

func errNotApart(whoNeeds string) error {
	return check.BadInput("%s the discount factor apart from dividend growth; fit by Fit, FitStates or their dated forms", whoNeeds)
}
