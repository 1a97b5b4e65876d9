// Package march runs a backward recursion u(t) = step(t, u(t+1)) without
// visiting every date.
//
// Late in a learning problem a quarter changes almost nothing, and the change
// u(t) - u(t+1) is smooth in t. So the march fits a polynomial to the last few
// changes and sums it over many quarters at once, then evaluates the recursion
// where it lands and corrects the sum: an Adams method for sums in place of
// integrals. The size of the correction sets the next stride. A stride of one
// quarter is the plain recursion, to which the march falls back wherever the
// m.Tolerance demands it.
package march

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/quadrature"
	"github.com/pricingkernel/pricingkernel/lib/progress"
)

// Step sets now to the state at date t, given the state at t+1, and returns the
// tables to keep for date t. They must be smooth in t.
type Step func(t int, next, now []float64) (tables [][]float64, err error)

// History holds the tables of the dates visited.
type History struct {
	Dates  []int // ascending from 0
	Tables [][][]float64
}

// Last is the latest date held.
func (h History) Last() int { return h.Dates[len(h.Dates)-1] }

// At returns one of the tables of date t, interpolated if the march strode over
// that date. The caller must not change it.
func (h History) At(t, table int) []float64 {
	const points = 6
	i, visited := slices.BinarySearch(h.Dates, t)
	if visited {
		return h.Tables[i][table]
	}
	first := max(0, min(i-points/2, len(h.Dates)-points))
	var dates, weights [points]float64
	for j := range dates {
		dates[j] = float64(h.Dates[first+j])
	}
	quadrature.Lagrange(weights[:], dates[:], float64(t))
	blend := make([]float64, len(h.Tables[0][table]))
	for j, w := range weights {
		floats.AddScaled(blend, w, h.Tables[first+j][table])
	}
	return blend
}

const (
	order       = 4  // changes that the predicting polynomial passes through
	leastStride = 3  // a stride takes two evaluations, so two quarters gain nothing
	longestRest = 32 // single steps between attempts to stride
)

// marcher holds the state at dates[0], and the change that one step makes from
// each of the latest dates, newest first.
type marcher struct {
	Plan
	state   []float64
	dates   []float64
	changes [][]float64
	history History
}

// Plan describes a march.
type Plan struct {
	Step      Step
	End       int     // date of the terminal state
	Horizon   int     // later dates are kept only sparsely
	Tolerance float64 // about the most that a stride adds to the error of any entry of the state
}

// Back marches from the terminal state down to date 0.
func (plan Plan) Back(ctx context.Context, terminal []float64) (History, error) {
	m := marcher{Plan: plan}
	err := m.arrive(plan.End, slices.Clone(terminal))
	stride, rest, patience := 1, 2*order, 1
	for err == nil && m.date() > 1 {
		if err = ctx.Err(); err != nil {
			break
		}
		if rest <= 0 {
			stride = max(stride, leastStride)
		}
		if stride = min(stride, m.date()/2); stride < leastStride {
			rest--
			err = m.arrive(m.date()-1, m.sum(m.dates[:1], m.changes[:1], 1))
		} else if stride, err = m.stride(stride); stride < leastStride {
			patience = min(2*patience, longestRest)
			rest = patience
		}
		progress.Report(ctx, plan.End-m.date()+1, plan.End)
	}
	slices.Reverse(m.history.Dates)
	slices.Reverse(m.history.Tables)
	return m.history, err
}

func (m *marcher) date() int { return int(m.dates[0]) }

// stride tries to cross the given number of quarters and returns the number to try next.
func (m *marcher) stride(quarters int) (int, error) {
	date := m.date() - quarters
	predicted := m.sum(m.dates, m.changes, quarters)
	change, _, err := m.evaluate(date, predicted)
	if err != nil {
		return quarters / 2, nil // a real fault comes back in the single steps
	}
	corrected := m.sum(append([]float64{float64(date)}, m.dates...), append([][]float64{change}, m.changes...), quarters)
	miss := floats.Distance(predicted, corrected, math.Inf(1)) / m.Tolerance
	factor := min(max(0.85*math.Pow(miss, -1.0/(order+1)), 0.5), 1.34)
	if miss > 1 {
		return int(float64(quarters) * factor), nil
	}
	return int(math.Round(float64(quarters) * factor)), m.arrive(date, corrected)
}

// sum adds to the state the polynomial through the changes, summed over the coming quarters.
func (m *marcher) sum(dates []float64, changes [][]float64, quarters int) []float64 {
	var weights, totals [order + 1]float64
	for i := range quarters {
		quadrature.Lagrange(weights[:], dates, m.dates[0]-float64(i))
		for j, w := range weights {
			totals[j] += w
		}
	}
	state := slices.Clone(m.state)
	for j, change := range changes {
		floats.AddScaled(state, totals[j], change)
	}
	return state
}

func (m *marcher) evaluate(date int, state []float64) (change []float64, tables [][]float64, err error) {
	change = make([]float64, len(state))
	if tables, err = m.Step(date-1, state, change); err != nil {
		return nil, nil, err
	}
	floats.Sub(change, state)
	if !check.IsFinite(floats.Sum(change)) {
		return nil, nil, check.NoConvergence("the recursion overflowed at quarter %d; lower Gamma or narrow the prior's bounds", date-1)
	}
	return change, tables, nil
}

func (m *marcher) arrive(date int, state []float64) error {
	change, tables, err := m.evaluate(date, state)
	if err != nil {
		return err
	}
	kept := min(len(m.dates), order-1)
	m.state = state
	m.dates = append([]float64{float64(date)}, m.dates[:kept]...)
	m.changes = append([][]float64{change}, m.changes[:kept]...)
	if n := len(m.history.Dates); n > 0 && m.history.Dates[n-1]-date < (date-m.Horizon)/16 {
		return nil
	}
	m.history.Dates = append(m.history.Dates, date-1)
	m.history.Tables = append(m.history.Tables, tables)
	return nil
}
