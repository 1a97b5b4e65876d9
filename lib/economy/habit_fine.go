package economy

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/internal/simd"
)

// habitLevel is one resolution of the accurate solution.
type habitLevel struct {
	steps  int     // below smax, with a fifth as many above
	reach  float64 // S̄(1+λ) at the lowest state, which is about -reach²/2
	shocks int
}

var habitLevels = [finestLevel + 2]habitLevel{
	{110, 2e3, 21},
	{250, 1e4, 33},
	{600, 1e5, 65},
	{1400, 1e6, 129},
	{2400, 1e7, 201},
}

// surplusGrid descends from the highest state that a shock can reach: evenly in s
// to smax, and then evenly in ln(1+λ). It must go millions of standard deviations
// below any simulated state, since under the pricing measure s does.
type surplusGrid struct {
	*surplus
	above, size          int     // smax is point number above
	stepAbove, stepBelow float64 // in s, and in ln(1+λ)
}

func (m Habit) fineGrid(level int) *surplusGrid {
	p, l := m.surplus(), habitLevels[level]
	above := l.steps / 5
	return &surplusGrid{p, above, above + l.steps + 1, p.overshoot() / float64(above), math.Log(l.reach/p.steady) / float64(l.steps)}
}

// overshoot is the furthest that one shock takes s above smax.
func (p *surplus) overshoot() float64 { return square(largestShock*p.Sigma/p.steady) / 2 }

// covered holds all but one in 10⁸ simulated states: their tail falls as exp(Gamma·s).
func (p *surplus) covered() interval {
	return interval{p.mean - max(5, 20/p.Gamma), p.top + p.overshoot()}
}

func (g *surplusGrid) state(i int) float64 {
	if i <= g.above {
		return g.top + g.stepAbove*float64(g.above-i)
	}
	return g.mean + (1-square(g.steady*math.Exp(g.stepBelow*float64(i-g.above))))/2
}

// locate sets places to the fractional numbers of the points at the states. Beyond
// the ends the ratio is flat.
func (g *surplusGrid) locate(places, states []float64) {
	simd.Line(places, (1+2*g.mean)/square(g.steady), -2/square(g.steady), states) // (1+λ)² below smax
	for q, s := range states {
		if s >= g.top {
			places[q] = 1
		}
	}
	simd.Log(places)
	perLog, perState, top, last := 0.5/g.stepBelow, 1/g.stepAbove, float64(g.above), float64(g.size-1)
	for q, s := range states {
		place := top + places[q]*perLog
		if s >= g.top {
			place = max(0, top-(s-g.top)*perState)
		} else if place > last {
			place = last
		}
		places[q] = place
	}
}

// stencil gives the weights of the cubic through four points, which never
// straddle the kink at smax.
func (g *surplusGrid) stencil(place float64) (first int, w0, w1, w2, w3 float64) {
	cell := int(place)
	if cell >= g.above {
		first = min(max(cell-1, g.above), g.size-4)
	} else {
		first = min(max(cell-1, 0), g.above-3)
	}
	u := place - float64(first)
	low, high := u*(u-1), (u-2)*(u-3)
	return first, high * (1 - u) * (1.0 / 6), high * u * 0.5, low * (3 - u) * 0.5, low * (u - 2) * (1.0 / 6)
}

// read sets dst to the values interpolated at the states.
func (g *surplusGrid) read(dst, values, states []float64) {
	g.locate(dst, states)
	for q, place := range dst {
		i, w0, w1, w2, w3 := g.stencil(place)
		dst[q] = w0*values[i] + w1*values[i+1] + w2*values[i+2] + w3*values[i+3]
	}
}

// factor returns the prices of one dividend, and the factors of I - K in the
// linear system PD = prices + K·PD. They are nil if dividends do not sum.
func (g *surplusGrid) factor(c claim, shocks int) (prices []float64, system *bandedLU) {
	rule := evenShocks(shocks)
	next, places, row := make([]float64, shocks), make([]float64, shocks), make([]float64, g.size)
	prices, system = make([]float64, g.size), newBandedLU(g.size)
	for i := range prices {
		prices[i] = math.Exp(c.priced(g.state(i), rule.Nodes, next))
		g.locate(places, next)
		lo, hi := i, i+1
		row[i] = 1
		for q, place := range places {
			first, w0, w1, w2, w3 := g.stencil(place)
			weight, four := prices[i]*rule.Weights[q], row[first:first+4]
			four[0], four[1], four[2], four[3] = four[0]-weight*w0, four[1]-weight*w1, four[2]-weight*w2, four[3]-weight*w3
			lo, hi = min(lo, first), max(hi, first+4)
		}
		if !system.add(row, lo, hi) {
			return nil, nil
		}
	}
	return prices, system
}

// habitSolution holds the ratios at the points of a [surplusGrid].
type habitSolution struct {
	Model          Habit
	Level          int
	Wealth, Market []float64
}

func (m Habit) solveFine(ctx context.Context, level int) (*habitSolution, error) {
	g, h := m.fineGrid(level), &habitSolution{Model: m, Level: level}
	var err error
	h.Wealth, h.Market, err = g.solveClaims(func(c claim) ([]float64, error) {
		ratios, system := g.factor(c, habitLevels[level].shocks)
		switch {
		case system == nil && c == g.consumption():
			return nil, errConsumption
		case system == nil:
			return nil, check.NoFinitePrice("discounted dividends do not sum; raise Correlation or RiskFree, or lower Mean or DividendSigma")
		}
		system.solve(ratios)
		return ratios, ctx.Err()
	})
	if err != nil {
		return nil, err
	}
	return h, nil
}

func (h *habitSolution) model() model     { return h.Model }
func (h *habitSolution) usual() []float64 { return []float64{h.Model.surplus().mean} }

func (h *habitSolution) nearest(state []float64) ([]float64, string) {
	s, warning := h.Model.surplus().covered().cover(surplusName, state[0])
	return []float64{s}, warning
}

func (h *habitSolution) quote(state []float64) quote {
	g := h.Model.fineGrid(h.Level)
	return g.market().quote(state[0], evenShocks(habitLevels[h.Level].shocks), h.Wealth, h.Market, g.read)
}

func (h *habitSolution) probes() [][]float64 {
	p := h.Model.surplus()
	return p.probes(p.covered())
}

// probes are densest near smax, where prices bend most.
func (p *surplus) probes(covered interval) [][]float64 {
	states, top := [][]float64{{covered.Hi}}, covered.clamp(p.top)
	for _, u := range sample.Grid(0, 1, 7) {
		states = append(states, []float64{between(top, covered.Lo, u*u*u)})
	}
	return states
}

func (h *habitSolution) sections() []section {
	p := h.Model.surplus()
	return p.sections(p.covered())
}

func (h *habitSolution) sampler() func(*rand.Rand, *history) {
	g := h.Model.fineGrid(h.Level)
	return g.sampler(h.Market, g.read)
}
