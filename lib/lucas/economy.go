package lucas

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/lowrank"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

const fewestRows = 20

// economy is a checked sample of T+1 states. Its discount factor splits as
// M(y, y′) = today(y)·tomorrow(y′).
type economy struct {
	form    Form
	periods int // T
	states  dense.Matrix

	today, tomorrow lowrank.Power
	u, m, payoff    []float64 // today, tomorrow and the dividend, at each state
}

func newEconomy(states [][]float64, prefs utility.CRRA, form Form) (*economy, error) {
	if err := check.First(form.validate(), checkStates(states, form), checkPrefs(prefs, form)); err != nil {
		return nil, err
	}
	e := &economy{form: form, periods: len(states[0]) - 1, states: dense.FromRows(states...)}
	if form == Price {
		e.today = lowrank.Power{Scale: 1, Exponent: prefs.Gamma, Terms: len(states)}
		e.tomorrow = lowrank.Power{Scale: prefs.Beta, Exponent: -prefs.Gamma, Terms: len(states)}
		e.payoff = e.states.Row(0)
	} else {
		e.today = lowrank.Power{Scale: 1, Terms: 1}
		e.tomorrow = lowrank.Power{Scale: prefs.Beta, Exponent: 1 - prefs.Gamma, Terms: 1}
		e.payoff = slices.Repeat([]float64{1}, e.periods+1)
	}
	e.u, e.m = e.today.Over(e.states), e.tomorrow.Over(e.states)
	if floats.Max(e.m) > 1e100 || floats.Min(e.m) < 1e-100 {
		return nil, check.BadInput("marginal utility overflows at Gamma = %v; divide levels by their mean, or lower Gamma", prefs.Gamma)
	}
	return e, nil
}

func checkPrefs(prefs utility.CRRA, form Form) error {
	if err := prefs.Validate(); err != nil {
		return err
	}
	if form == Price && prefs.Beta >= 1 {
		return check.NoFinitePrice("Beta is %v; with stationary output it must be below 1", prefs.Beta)
	}
	return nil
}

func checkStates(states [][]float64, form Form) error {
	if err := check.Count("the number of columns in states", len(states), 1, lowrank.MostVariables); err != nil {
		return err
	}
	for k, column := range states {
		name := fmt.Sprintf("states[%d]", k)
		if len(states) == 1 {
			name = "states"
		}
		if err := check.First(check.Rows(name, column, fewestRows), check.SameRows(name, column, "states[0]", states[0]), check.Variable(name, column)); err != nil {
			return err
		}
		if err := check.AllPositive(name, column); err != nil && (k == 0 || form == Price) {
			return err
		}
	}
	if form == PriceDividend {
		return check.Gross("gross growth", states[0])
	}
	return nil
}

// euler states the Euler equation as moments, for the deviation from a curve.
func (e *economy) euler(from []float64) lowrank.Moments {
	discount := floats.MulTo(make([]float64, e.periods), e.u[:e.periods], e.m[1:])
	problem := lowrank.Moments{Nodes: e.states, Next: discount, Target: floats.MulTo(make([]float64, e.periods), discount, e.payoff[1:])}
	problem.Target = problem.Errors(from)
	return problem
}

// errors returns the Euler errors of a curve, given at each state.
func (e *economy) errors(curve []float64) []float64 { return e.euler(curve).Target }

// trendWarnings applies the Dickey-Fuller 5% point for T(ρ − 1), about −14.
func (e *economy) trendWarnings() []string {
	first := e.states.Row(0)
	_, rho := stat.LinearRegression(first[:e.periods], first[1:], nil, false)
	if e.form != Price || math.IsNaN(rho) || rho < max(0.9, 1-14/float64(e.periods)) {
		return nil
	}
	return []string{fmt.Sprintf("Output has autocorrelation %.3f and may not be stationary, as these prices require. For a growing economy pass gross growth with Form: lucas.PriceDividend.", rho)}
}

func (f Form) labels(variables int) lowrank.Labels {
	labels := lowrank.Labels{Title: "Price of the Lucas tree", Value: "price (units of output)", Variables: []string{"output y"}}
	other := "output of good %d"
	if f == PriceDividend {
		labels = lowrank.Labels{Title: "Price-dividend ratio", Value: "price / one period's dividend", Variables: []string{"gross growth per period"}}
		other = "state variable %d"
	}
	for k := 1; k < variables; k++ {
		labels.Variables = append(labels.Variables, fmt.Sprintf(other, k+1))
	}
	return labels
}
