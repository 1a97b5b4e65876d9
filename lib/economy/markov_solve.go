package economy

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/recursion"
	"github.com/pricingkernel/pricingkernel/lib/process"
)

// chainSolution holds a number for each state.
type chainSolution struct {
	Model               Markov
	Law, Certain, Ratio []float64
}

func (m Markov) solve(ctx context.Context) (*Economy, error) {
	m.Growth = process.Chain{States: slices.Clone(m.Growth.States), Transition: dense.FromRows(m.Growth.Transition...).Slices()}
	law, _ := m.Growth.Stationary() // validated
	prefs, n := recursion.New(m.Prefs), len(law)
	growth := m.adjustedGrowth(prefs, law)
	factor, err := stability(prefs, growth)
	if err != nil {
		return nil, err
	}
	c := &chainSolution{m, law, slices.Repeat([]float64{growth + prefs.Steady(growth)}, n), make([]float64, n)}
	if err := newton(ctx, c.Certain, 1e-8, func() ([]float64, error) { return c.newtonStep(prefs) }); err != nil {
		return nil, err
	}
	// Eq. 1 is linear, and has a positive solution exactly if dividends sum.
	prices := c.matrix(prefs, func(from int, o recursion.Outcome) float64 {
		return prefs.LogKernel(o.Growth, o.Value, c.Certain[from]) + m.leverage()*o.Growth + square((m.leverage()-prefs.Gamma)*m.Sigma)/2
	})
	ratio, ok := dense.FixedPoint(prices, prices.RowSums())
	if !ok || floats.Min(ratio) <= 0 {
		return nil, errDividends
	}
	c.Ratio = ratio
	return &Economy{PerYear: m.PerYear, Stability: factor, Solution: stored{Chain: c}}, nil
}

// adjustedGrowth is m of eq. 8. If the chain leaves some states for good, it is
// that of the start from which utility is nearest to infinite.
func (m Markov) adjustedGrowth(prefs *recursion.Prefs, law []float64) float64 {
	var all, lasting []int
	for i, probability := range law {
		if all = append(all, i); probability > 0 {
			lasting = append(lasting, i)
		}
	}
	if math.Abs(prefs.Risk) < 1e-7 { // where the limit is closer than rounding leaves the eigenvalue
		return floats.Dot(law, m.Growth.States)
	}
	if prefs.Risk*prefs.Time > 0 {
		lasting = all
	}
	return prefs.Adjusted(m.logRadius(prefs.Risk, lasting)/prefs.Risk, m.Sigma)
}

// logRadius is the log of the top eigenvalue of P·diag(exp(power·g)) on some states.
func (m Markov) logRadius(power float64, states []int) float64 {
	top := math.Inf(-1)
	for _, j := range states {
		top = max(top, power*m.Growth.States[j])
	}
	tilted := mat.NewDense(len(states), len(states), nil)
	tilted.Apply(func(i, j int, _ float64) float64 {
		return m.Growth.Transition[states[i]][states[j]] * math.Exp(power*m.Growth.States[states[j]]-top)
	}, tilted)
	var eigen mat.Eigen
	if !eigen.Factorize(tilted, mat.EigenNone) {
		return math.NaN()
	}
	radius := 0.0
	for _, value := range eigen.Values(nil) {
		radius = max(radius, real(value))
	}
	return top + math.Log(radius)
}

// outcomes lists what can follow any state, without probabilities.
func (c *chainSolution) outcomes(prefs *recursion.Prefs) []recursion.Outcome {
	outcomes := make([]recursion.Outcome, len(c.Law))
	for to, growth := range c.Model.Growth.States {
		outcomes[to] = recursion.Outcome{Growth: growth, Sigma: c.Model.Sigma, Value: prefs.Value(c.Certain[to]), Payoff: math.Log1p(c.Ratio[to])}
	}
	return outcomes
}

// euler applies eq. 1 to 4 in one state.
func (c *chainSolution) euler(prefs *recursion.Prefs, from int) recursion.Quote {
	var lottery recursion.Lottery
	for to, o := range c.outcomes(prefs) {
		o.Weight = c.Model.Growth.Transition[from][to]
		lottery.Add(o)
	}
	return lottery.Quote(prefs, c.Model.leverage(), 0)
}

// matrix holds each transition's probability times the exponential of its logWeight.
func (c *chainSolution) matrix(prefs *recursion.Prefs, logWeight func(from int, o recursion.Outcome) float64) dense.Matrix {
	weights, outcomes := dense.FromRows(c.Model.Growth.Transition...), c.outcomes(prefs)
	for from, row := range weights.Slices() {
		for to, o := range outcomes {
			if row[to] > 0 {
				row[to] *= math.Exp(logWeight(from, o))
			}
		}
	}
	return weights
}

// newtonStep is that of eq. 4.
func (c *chainSolution) newtonStep(prefs *recursion.Prefs) ([]float64, error) {
	implied := c.iterated().Certain
	slopes := c.matrix(prefs, func(from int, o recursion.Outcome) float64 {
		return prefs.Risk * (o.Value + prefs.Adjusted(o.Growth, o.Sigma) - implied[from])
	}).ScaleColumns(mapped(c.Certain, func(ce float64) float64 { return priceShare(logWealth(prefs, ce)) }))
	floats.Sub(implied, c.Certain)
	step, ok := dense.FixedPoint(slopes, implied)
	if !ok {
		return nil, errUnsettled
	}
	return step, nil
}

// iterated applies the equations once more, which leaves a true solution as it is.
func (c *chainSolution) iterated() *chainSolution {
	prefs, next := recursion.New(c.Model.Prefs), &chainSolution{Model: c.Model, Law: c.Law}
	for from := range c.Law {
		q := c.euler(prefs, from)
		next.Certain, next.Ratio = append(next.Certain, q.Certain), append(next.Ratio, q.PriceDividend)
	}
	return next
}

func (c *chainSolution) model() model { return c.Model }

func (c *chainSolution) usual() []float64 {
	likeliest := slices.Max(c.Law) * (1 - 1e-12) // so that rounding does not break a tie
	return []float64{c.Model.Growth.States[slices.IndexFunc(c.Law, func(p float64) bool { return p >= likeliest })]}
}

func (c *chainSolution) nearest(state []float64) ([]float64, string) {
	states := c.Model.Growth.States
	growth := states[floats.NearestIdx(states, state[0])]
	if math.Abs(growth-state[0]) > 1e-9 {
		return []float64{growth}, fmt.Sprintf("The chain has no state %v, so the prices are those at the nearest, %v. Pass one of Growth.States, which are log growth.", state[0], growth)
	}
	return []float64{growth}, ""
}

func (c *chainSolution) quote(state []float64) quote {
	prefs, i := recursion.New(c.Model.Prefs), slices.Index(c.Model.Growth.States, state[0])
	q := c.euler(prefs, i)
	return quote{math.Exp(logWealth(prefs, c.Certain[i])), c.Ratio[i], q.RiskFree, q.LogMeanReturn - q.RiskFree}
}

func (c *chainSolution) probes() [][]float64 {
	return slices.Collect(slices.Chunk(c.Model.Growth.States, 1))
}

func (c *chainSolution) sections() []section {
	return []section{{
		label: fmt.Sprintf("log growth (%% in a %s)", periodName(c.Model.PerYear)), discrete: true,
		shown: mapped(c.Model.Growth.States, func(g float64) float64 { return 100 * g }), states: c.probes(),
	}}
}

func (c *chainSolution) sampler() func(*rand.Rand, *history) {
	m, logRatios := c.Model, mapped(c.Ratio, math.Log)
	cumulative := func(law []float64) []float64 { return floats.CumSum(make([]float64, len(law)), law) }
	var laws [][]float64
	var rates []float64
	for i, state := range c.probes() {
		laws, rates = append(laws, cumulative(m.Growth.Transition[i])), append(rates, c.quote(state).riskFree)
	}
	return func(rng *rand.Rand, h *history) {
		law := cumulative(c.Law)
		for t := range h.growth {
			u := rng.Float64() * law[len(law)-1]
			i := sort.Search(len(law)-1, func(j int) bool { return law[j] > u })
			h.states[0][t], h.logRatio[t], h.riskFree[t], law = m.Growth.States[i], logRatios[i], rates[i], laws[i]
			h.growth[t] = m.Growth.States[i] + m.Sigma*rng.NormFloat64()
			h.dividends[t] = m.leverage() * h.growth[t]
		}
	}
}
