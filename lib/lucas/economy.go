package lucas

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dated"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/lowrank"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/internal/sketch"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

const fewestRows = 20

// economy is a checked sample of T+1 states. Its discount factor splits as
// M(y, y′) = today(y)·tomorrow(y′). Where the user gave it, it is no function of the
// states: today is 1, and m[t] belongs to the step that ends at t.
type economy struct {
	form     Form
	periods  int // T
	states   dense.Matrix
	warnings []string     // about the states
	prefs    utility.CRRA // zero if the discount was given
	tree     int          // the state that is the dividend, in the form Price
	discount []float64    // as given, or nil

	today, tomorrow lowrank.Power
	u, m, payoff    []float64 // today, tomorrow and the dividend, at each state
}

func newEconomy(rows dated.Rows, prefs utility.CRRA, form Form) (*economy, error) {
	if err := check.First(form.validate(), checkStates(rows, form), checkPrefs(prefs, form)); err != nil {
		return nil, err
	}
	states := rows.Columns
	e := &economy{form: form, periods: len(states[0]) - 1, states: dense.FromRows(states...), prefs: prefs}
	if form == Price {
		e.today = lowrank.Power{Scale: 1, Exponent: prefs.Gamma, Terms: len(states)}
		e.tomorrow = lowrank.Power{Scale: prefs.Beta, Exponent: -prefs.Gamma, Terms: len(states)}
		e.payoff = e.states.Row(0)
	} else {
		e.today = lowrank.Power{Scale: 1, Terms: 1}
		e.tomorrow = lowrank.Power{Scale: prefs.Beta, Exponent: 1 - prefs.Gamma, Terms: 1}
		e.payoff = slices.Repeat([]float64{1}, e.periods+1)
	}
	e.warnings = slices.Clip(slices.Concat(formWarnings(rows, form), rows.Outliers(), check.Short(e.periods)))
	e.u, e.m = e.today.Over(e.states), e.tomorrow.Over(e.states)
	if lo, hi := sample.Range(e.m); hi > 1e100 || lo < 1e-100 {
		return nil, check.BadInput("marginal utility overflows at Gamma = %v; divide levels by their mean, or lower Gamma", prefs.Gamma)
	}
	return e, nil
}

// newDiscounted is the economy of a claim whose discount factor times dividend growth
// is given for each step.
func newDiscounted(rows dated.Rows, discount []float64) (*economy, error) {
	if err := checkColumns(rows, 0); err != nil {
		return nil, err
	}
	states := len(rows.Columns[0])
	warnings, err := check.Discount(discount, states, rows.Dates[min(len(rows.Dates), 1):])
	if err != nil {
		return nil, err
	}
	ones := slices.Repeat([]float64{1}, states)
	e := &economy{form: PriceDividend, periods: states - 1, states: dense.FromRows(rows.Columns...), u: ones, m: slices.Concat(ones[:1], discount), payoff: ones}
	e.discount, e.warnings = e.m[1:], slices.Clip(slices.Concat(warnings, rows.Outliers(), check.Short(e.periods)))
	return e, nil
}

// ofTree is the same economy, with another tree to price.
func (e *economy) ofTree(tree int) *economy {
	other := *e
	other.tree, other.payoff = tree, e.states.Row(tree)
	return &other
}

// lower is the advice for a price that may not be finite.
func (e *economy) lower() string {
	if e.discount != nil {
		return "check that discount holds gross factors over one period, or discount more heavily"
	}
	return lowerBeta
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

// checkColumns requires the first so many states to be positive.
func checkColumns(rows dated.Rows, positive int) error {
	states := rows.Columns
	if err := check.Count("the number of columns in states", len(states), 1, lowrank.MostVariables); err != nil {
		return err
	}
	for k, column := range states {
		name := rows.Names[k]
		if err := check.First(check.Rows(name, column, fewestRows), check.SameRows(name, column, rows.Names[0], states[0]), check.Variable(name, column)); err != nil {
			return err
		}
		if err := check.AllPositive(name, column); err != nil && k < positive {
			return err
		}
	}
	return nil
}

func checkStates(rows dated.Rows, form Form) error {
	if form != PriceDividend {
		return checkColumns(rows, len(rows.Columns))
	}
	if err := checkColumns(rows, 1); err != nil {
		return err
	}
	if err := check.Gross(rows.Names[0], rows.Columns[0]); err != nil {
		return fmt.Errorf("%w (lucas.PriceDividend takes gross growth)", err)
	}
	return nil
}

// euler states the Euler equation as moments, for the deviation from a curve.
func (e *economy) euler(from []float64) lowrank.Moments {
	return lowrank.Moments{Nodes: e.states, Next: floats.MulTo(make([]float64, e.periods), e.u[:e.periods], e.m[1:]), Target: e.errors(from)}
}

// errors returns the Euler errors of a curve, given at each state.
func (e *economy) errors(curve []float64) []float64 {
	errors := make([]float64, e.periods)
	for t := range errors {
		discount := e.u[t] * e.m[t+1]
		errors[t] = discount*e.payoff[t+1] - curve[t] + discount*curve[t+1]
	}
	return errors
}

// formWarnings doubts states that do not suit the form.
func formWarnings(rows dated.Rows, form Form) []string {
	if form == PriceDividend {
		return check.GrossDoubts(rows.Spread(0), check.UsualGrowth)
	}
	for _, output := range rows.Spreads() {
		if warnings := outputWarnings(output); warnings != nil {
			return warnings
		}
	}
	return nil
}

func outputWarnings(output check.Spread) []string {
	rho, persistent := output.Persistent()
	switch {
	case persistent:
		return []string{fmt.Sprintf("Output has autocorrelation %.3f and may not be stationary, as these prices require. For a growing economy pass gross growth with Form: lucas.PriceDividend.", rho)}
	case looksLikeGrowth(output, rho):
		return []string{fmt.Sprintf("The state averages %.4f and looks like gross growth, but it was priced as the level of output. For growth, set Form: lucas.PriceDividend.", output.Mean)}
	}
	return nil
}

// looksLikeGrowth tells gross growth from output in units of its mean: it stays
// within a few percent of 1, yet lies above 1 by more than chance.
func looksLikeGrowth(s check.Spread, rho float64) bool {
	if s.Mean < 1 || s.Mean > 1.1 || s.StdDev > 0.06 {
		return false
	}
	sorted, n := sample.Sorted(s.Values), float64(len(s.Values))
	scale := (sample.SortedQuantile(sorted, 0.9) - sample.SortedQuantile(sorted, 0.1)) / 2.56 // which 2020 does not inflate
	rho = min(max(rho, 0), 0.99)
	return (s.Mean-1)*math.Sqrt(n*(1-rho)/(1+rho)) > 2*scale
}

func (e *economy) labels() lowrank.Labels {
	labels := e.form.labels(e.states.Rows)
	switch {
	case e.discount != nil:
		labels.Variables[0], labels.GrossGrowth = "state variable 1", false
	case e.form == Price && e.states.Rows > 1:
		labels.Title, labels.Variables[0] = fmt.Sprintf("Price of tree %d of %d", e.tree+1, e.states.Rows), "output of good 1"
	}
	return labels
}

func (f Form) labels(variables int) lowrank.Labels {
	labels := lowrank.Labels{Title: "Price of the Lucas tree", Value: "price (units of output)", Variables: []string{"output y"}}
	other := "output of good %d"
	if f == PriceDividend {
		labels = lowrank.Labels{Title: "Price-dividend ratio", Value: sketch.RatioLabel, Variables: []string{"gross growth per period"}, GrossGrowth: true}
		other = "state variable %d"
	}
	for k := 1; k < variables; k++ {
		labels.Variables = append(labels.Variables, fmt.Sprintf(other, k+1))
	}
	return labels
}
