package economy

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/simd"
)

const coarseShocks = 41

// coarseSolution holds the log ratios at the points of the model's Grid.
type coarseSolution struct {
	Model          Habit
	Wealth, Market []float64
}

func (m Habit) checkGrid() error {
	if len(m.Grid) == 0 {
		return nil
	}
	if err := check.First(check.Count("the length of Grid", len(m.Grid), 2, 5000), check.Finite("Grid", m.Grid)); err != nil {
		return err
	}
	for i, s := range m.Grid[1:] {
		if s <= m.Grid[i] {
			return check.BadInput("Grid[%d] is %v and Grid[%d] is %v; sort the points and drop any that repeat", i, m.Grid[i], i+1, s)
		}
	}
	if span, mean := m.gridRange(), m.surplus().mean; !span.holds(mean) || span.Hi > 1 {
		return check.BadInput("Grid runs from %.4g to %.4g; give logs of surplus consumption on both sides of the steady state, %.4g, as CoarseGrid does", span.Lo, span.Hi, mean)
	}
	return nil
}

func (m Habit) gridRange() interval { return interval{m.Grid[0], m.Grid[len(m.Grid)-1]} }

// segment places s on a straight line through two points of the Grid, extended at the ends.
func (m Habit) segment(s float64) (first int, share float64) {
	above, _ := slices.BinarySearch(m.Grid, s)
	first = min(max(above-1, 0), len(m.Grid)-2)
	return first, (s - m.Grid[first]) / (m.Grid[first+1] - m.Grid[first])
}

// readCoarse joins log ratios by straight lines.
func (m Habit) readCoarse(dst, logs, states []float64) {
	for q, s := range states {
		i, share := m.segment(s)
		dst[q] = between(logs[i], logs[i+1], share)
	}
	simd.Exp(dst)
}

func (m Habit) solveCoarse(ctx context.Context) (*coarseSolution, error) {
	wealth, market, err := m.surplus().solveClaims(func(c claim) ([]float64, error) {
		if m.Series {
			return sumStrips(ctx, c.coarsePricing(0), len(m.Grid))
		}
		return iterateRatio(ctx, c.coarsePricing(1), len(m.Grid))
	})
	return &coarseSolution{m, wealth, market}, err
}

// coarsePricing returns a function that replaces ln F by ln E[M′·exp(Δd′)·(dividend + F′)] on the Grid.
func (c claim) coarsePricing(dividend float64) func(logs []float64) {
	rule, n := evenShocks(coarseShocks), len(c.Grid)
	logPrices, next := make([]float64, n), make([]float64, n*coarseShocks)
	for i, s := range c.Grid {
		logPrices[i] = c.priced(s, rule.Nodes, next[i*coarseShocks:][:coarseShocks])
	}
	firsts, shares := make([]int, len(next)), make([]float64, len(next))
	for q, s := range next {
		firsts[q], shares[q] = c.segment(s)
	}
	return func(logs []float64) {
		for q, i := range firsts {
			next[q] = between(logs[i], logs[i+1], shares[q])
		}
		simd.Exp(next)
		for i := range logs {
			logs[i] = logPrices[i] + math.Log(dividend+floats.Dot(rule.Weights, next[i*coarseShocks:][:coarseShocks]))
		}
	}
}

const coarseTolerance = 1e-10

// iterateRatio finds the fixed point of eq. 1.
func iterateRatio(ctx context.Context, price func([]float64), n int) ([]float64, error) {
	logs, last := make([]float64, n), make([]float64, n)
	return logs, repeat(ctx, func() float64 {
		copy(last, logs)
		price(logs)
		return floats.Distance(logs, last, math.Inf(1))
	})
}

// sumStrips adds up the prices of the dividend 1, 2, … periods ahead.
func sumStrips(ctx context.Context, price func([]float64), n int) ([]float64, error) {
	logs, total := make([]float64, n), make([]float64, n)
	err := repeat(ctx, func() (change float64) {
		price(logs)
		for i, logStrip := range logs {
			strip := math.Exp(logStrip)
			total[i] += strip
			change = max(change, strip/total[i])
		}
		return change
	})
	return mapped(total, math.Log), err
}

// repeat takes a step until the relative change that it reports vanishes.
func repeat(ctx context.Context, step func() (change float64)) error {
	for range 200_000 {
		change := step()
		if change < coarseTolerance || ctx.Err() != nil {
			return ctx.Err()
		}
		if !check.IsFinite(change) {
			break
		}
	}
	return check.NoConvergence("the economy has prices, but they do not settle on this Grid; add points at low s, or leave out Grid and Series")
}

func (c *coarseSolution) model() model        { return c.Model }
func (c *coarseSolution) usual() []float64    { return []float64{c.Model.surplus().mean} }
func (c *coarseSolution) probes() [][]float64 { return c.Model.surplus().probes(c.covered()) }
func (c *coarseSolution) sections() []section { return c.Model.surplus().sections(c.covered()) }

// covered is the part of the Grid on which its error can be measured.
func (c *coarseSolution) covered() interval {
	span, accurate := c.Model.gridRange(), c.Model.surplus().covered()
	return interval{accurate.clamp(span.Lo), accurate.clamp(span.Hi)}
}

func (c *coarseSolution) nearest(state []float64) ([]float64, string) {
	s, warning := c.covered().cover(surplusName, state[0])
	return []float64{s}, warning
}

func (c *coarseSolution) quote(state []float64) quote {
	return c.Model.surplus().market().quote(state[0], evenShocks(coarseShocks), c.Wealth, c.Market, c.Model.readCoarse)
}

func (c *coarseSolution) sampler() func(*rand.Rand, *history) {
	return c.Model.surplus().sampler(c.Market, c.Model.readCoarse)
}
