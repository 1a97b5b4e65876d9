package premium

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/fitted"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/penalized"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/internal/stack"
)

// Power is a sample whose discount factor is known, as under power utility.
type Power struct {
	Sample
	LogDiscount, LogDividendGrowth []float64 // by period
	Ratio                          float64   // a typical price-dividend ratio, as a start
	Lags                           int       // that the fit's own standard errors allow for
}

// Rates estimates the claim's price anew, in logs, so that its error enters the premium's.
func (p Power) Rates() (*fitted.Rates, error) {
	if len(p.States) > 2 {
		return nil, check.BadInput("rates are estimated for one or two state variables, not %d", len(p.States))
	}
	if !(p.Ratio > 0) {
		return nil, check.NoFinitePrice("the fit is not a price, so it has no return")
	}
	states := slices.Clone(p.States)
	if p.Labels.InLogs {
		states[0] = sample.Logs(states[0])
	}
	spreads, err := penalized.Describe(p.Labels.Variables, states)
	if err != nil {
		return nil, err
	}
	knots, _ := penalized.Knots(len(states))
	s, err := stack.New(spreads, knots)
	if err != nil {
		return nil, err
	}
	defer s.Release()
	var bill *stack.Step
	var excess Excess
	chosen := s.Choose(p.LogDividendGrowth)
	warnings, err := Retry(s, func(least int) (used int, err error) {
		used = max(chosen, least)
		bill, excess, err = p.solve(s, s.Grid[used])
		return used, err
	})
	if err != nil {
		return nil, check.Explained(fmt.Errorf("estimating rates: %w", err), p.Warnings)
	}
	if p.Lags > 0 {
		warnings = append(warnings, check.Ignored("Lags", "the standard errors of rates"))
	}
	p.Warnings = slices.Concat(p.Warnings, warnings)
	expected := stack.Function{Basis: s.Basis, Coef: excess.Coef, Scale: stack.Log1p, Plus: bill.Coef, Errors: excess.Errors}
	expected.Cov = s.Covariance(map[*stack.Step]float64{excess.Step: 1, bill: 1 + stat.Mean(excess.Now, nil)})
	return &fitted.Rates{
		RiskFree:       p.Curve(s.Function(bill, stack.Plain), "risk-free rate", stack.RateLabel),
		ExpectedReturn: p.Curve(expected, "expected return", stack.RateLabel),
		Premium:        p.Curve(s.Function(excess.Step, stack.Log1p), "premium", stack.RateLabel),
		Warnings:       p.Warnings,
	}, nil
}

func (p Power) solve(s *stack.Sample, lambda float64) (*stack.Step, Excess, error) {
	bill, forward, err := Bill(s, slices.Repeat([]float64{1}, s.Periods), p.LogDiscount, -stat.Mean(p.LogDiscount, nil), lambda)
	if err != nil {
		return nil, Excess{}, err
	}
	// The residual is MR − 1, where R = growth·(1 + exp f′)/exp f.
	logReturn, share, d := s.Column(), s.Column(), stack.Partials{Now: s.Column(), Next: s.Column()}
	price, err := s.Solve(func(f stack.Values, e []float64) stack.Partials {
		for t, growth := range p.LogDividendGrowth {
			ratio := math.Exp(f.Next[t])
			logReturn[t], share[t] = growth+math.Log1p(ratio)-f.Now[t], ratio/(1+ratio)
			priced := math.Exp(p.LogDiscount[t] + logReturn[t])
			e[t], d.Now[t], d.Next[t] = priced-1, -priced, priced*share[t]
		}
		return d
	}, s.Constant(math.Log(p.Ratio)), lambda, 1)
	if err != nil {
		return nil, Excess{}, err
	}
	excess, err := Regress(s, bill, forward, logReturn, 0)
	if err == nil {
		s.Link(excess.Step, price, stack.Partials{Now: floats.ScaleTo(d.Now, -1, excess.ByReturn), Next: floats.MulTo(d.Next, share, excess.ByReturn)})
	}
	return bill, excess, err
}
