package economy

import (
	"math"
	"math/rand/v2"

	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
)

// burnIn is the number of periods after which an autoregression has forgotten its start.
func burnIn(persistence float64) int { return int(5 / (1 - math.Abs(persistence))) }

func (l *longRunSolution) sampler() func(*rand.Rand, *history) {
	m, prices := l.Model, l.newTable()
	intercept := m.expectedVariance(0)
	nextVariance := func(rng *rand.Rand, s float64) float64 {
		if s = intercept + m.SigmaW*rng.NormFloat64() + m.Nu*s; s < 0 {
			return 0
		}
		return s
	}
	return func(rng *rand.Rand, h *history) {
		s := math.Abs(m.variance() + m.varianceSpread()*rng.NormFloat64())
		for range burnIn(m.Nu) - burnIn(m.Rho) { // the variance does not depend on x
			s = nextVariance(rng, s)
		}
		x := m.growthSpread(s) * rng.NormFloat64()
		for range burnIn(m.Rho) {
			x, s = m.Rho*x+m.PhiE*math.Sqrt(s)*rng.NormFloat64(), nextVariance(rng, s)
		}
		for t := range h.growth {
			sigma, shock := math.Sqrt(s), rng.NormFloat64()
			h.growth[t] = m.Mean + x + sigma*shock
			h.dividends[t] = m.DividendMean + m.Leverage*x + sigma*(m.Pi*shock+m.PhiD*rng.NormFloat64())
			x, s = m.Rho*x+m.PhiE*sigma*rng.NormFloat64(), nextVariance(rng, s)
			h.states[0][t], h.states[1][t] = x, s
		}
		prices.read(h)
	}
}

// priceTable holds a solution at many points, between which a simulation
// interpolates linearly: the polynomials would cost a thousand products a period.
// The points are even in x and in the root of s, so densest near the floor.
type priceTable struct {
	x, s               interval
	logRatio, riskFree []float64
}

const xCells, sCells = 128, 256

func (l *longRunSolution) newTable() *priceTable {
	x, s := l.Model.covered()
	variances := mapped(sample.Grid(0, 1, sCells+1), func(u float64) float64 { return s.Lo + (s.Hi-s.Lo)*u*u })
	read := l.Grid.reader(sample.Grid(x.Lo, x.Hi, xCells+1), variances)
	return &priceTable{x, s, read(l.LogRatio), read(l.RiskFree)}
}

// read fills in the prices at a history's states.
func (p *priceTable) read(h *history) {
	xScale, sScale := 1/max(p.x.Hi-p.x.Lo, 1e-300), 1/max(p.s.Hi-p.s.Lo, 1e-300)
	for t, x := range h.states[0] {
		u, v := (x-p.x.Lo)*xScale, (h.states[1][t]-p.s.Lo)*sScale
		if u < 0 || u > 1 || v < 0 || v > 1 {
			u, v = interval{0, 1}.clamp(u), interval{0, 1}.clamp(v)
			if !p.x.holds(x) || !p.s.holds(h.states[1][t]) {
				h.outside++
			}
		}
		u, v = u*xCells, math.Sqrt(v)*sCells
		i, j := min(int(u), xCells-1), min(int(v), sCells-1)
		corner, u, v := i*(sCells+1)+j, u-float64(i), v-float64(j)
		h.logRatio[t], h.riskFree[t] = bilinear(p.logRatio[corner:], u, v), bilinear(p.riskFree[corner:], u, v)
	}
}

func bilinear(f []float64, u, v float64) float64 {
	return between(between(f[0], f[1], v), between(f[sCells+1], f[sCells+2], v), u)
}

func between(a, b, share float64) float64 { return a + share*(b-a) }
