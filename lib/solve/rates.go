package solve

import (
	"math"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/report"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// law is a law of motion as plain data. One of its fields is set.
type law struct {
	AR1       *process.AR1         `json:",omitempty"`
	Threshold *process.ThresholdAR `json:",omitempty"`
	Chain     *process.Chain       `json:",omitempty"`
	VAR       *process.VAR         `json:",omitempty"`
}

func lawOf(growth process.Process) (l law) {
	switch p := growth.(type) {
	case process.AR1:
		l.AR1 = &p
	case process.ThresholdAR:
		l.Threshold = &p
	case process.Chain:
		l.Chain = &process.Chain{States: slices.Clone(p.States), Transition: dense.FromRows(p.Transition...).Slices()}
	}
	return l
}

// Rates are log rates over one period in one state. The premium is the expected return on
// the claim to consumption, ln E[R], less the risk-free rate.
type Rates struct {
	State                             []float64
	RiskFree, ExpectedReturn, Premium float64
	Warnings                          []string
}

// Rates gives them at a state within [Solution.Range], under the law of motion that the
// solver assumed. Under a chain the state must be one of its own.
func (s *Solution) Rates(x ...float64) (Rates, error) {
	if box := s.Range(); s.Outside(x...) {
		return Rates{}, check.BadInput("the state %s is not within the solved range, from %s to %s; growth is in logs", check.List(x), check.List(box.Lo), check.List(box.Hi))
	}
	// Today's price is taken from the Euler equation, so that an approximation's error in
	// it does not pass for a premium.
	price, priceErr := s.expect(s.Prefs, true, x)
	payoff, payoffErr := s.expect(utility.CRRA{Beta: 1}, true, x)
	bond, bondErr := s.expect(utility.CRRA{Beta: s.Prefs.Beta, Gamma: s.Prefs.Gamma + 1}, false, x)
	if err := check.First(priceErr, payoffErr, bondErr); err != nil {
		return Rates{}, err
	}
	r := Rates{State: slices.Clone(x), RiskFree: -math.Log(bond), ExpectedReturn: math.Log(payoff / price), Warnings: slices.Clone(s.Warnings)}
	if r.Premium = r.ExpectedReturn - r.RiskFree; !check.IsFinite(r.Premium) {
		return Rates{}, check.NoConvergence("the approximation is no price near %s, so it has no return; use another solver", check.List(x))
	}
	return r, nil
}

// expect is E[β exp((1-γ)x')(1 + f(x')) | x], or the same with f = 0.
func (s *Solution) expect(prefs utility.CRRA, withPrice bool, x []float64) (float64, error) {
	terms, f := series{}, func(float64) float64 { return 0 }
	if withPrice {
		terms, f = s.Formula.Series, func(next float64) float64 { return s.Extrapolate(next) }
	}
	switch l := s.Formula.Law; {
	case l.VAR != nil:
		expected := gaussian{*l.VAR, prefs}.present(terms)
		value, _ := expected.at(x, s.Formula.Mean)
		return value, nil
	case l.Chain != nil:
		return present(f, *l.Chain, prefs, x[0])
	case l.Threshold != nil:
		return present(f, *l.Threshold, prefs, x[0])
	case l.AR1 != nil:
		return present(f, *l.AR1, prefs, x[0])
	}
	return 0, check.BadInput("the solution holds no law of motion; make it with a solver")
}

// Summary gives the rates in percent.
func (r Rates) Summary() report.Table {
	table := report.Table{
		Title: "Rates at " + check.List(r.State), Columns: []string{"", "percent a period"}, Warnings: slices.Clone(r.Warnings),
		Notes: []string{"Rates are in logs. The premium is the expected return, ln E[R], less the risk-free rate."},
	}
	table.Add(report.Text("risk-free rate"), report.Number(100*r.RiskFree))
	table.Add(report.Text("expected return"), report.Number(100*r.ExpectedReturn))
	table.Add(report.Text("premium"), report.Number(100*r.Premium))
	return table
}
