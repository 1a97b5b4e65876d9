package economy

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/simd"
)

// Habit is the economy of Campbell and Cochrane, "By Force of Habit". The state s
// is the log of surplus consumption, the share of consumption above the habit:
//
//	g′  = Mean + Sigma·ε′
//	s′  = s̄ + Phi·(s - s̄) + λ(s)·Sigma·ε′
//	M′  = δ·exp(-Gamma·(s′ - s + g′))
//	Δd′ = Mean + DividendSigma·ξ′
//
// The steady state is S̄ = exp(s̄) = Sigma·√(Gamma/(1 - Phi - B/Gamma)). The
// sensitivity λ(s) is √(1 - 2(s - s̄))/S̄ - 1 up to smax = s̄ + (1 - S̄²)/2, and 0
// above. Below smax, δ makes the risk-free rate RiskFree + B·(s̄ - s).
type Habit struct {
	Gamma       float64 // the curvature of utility; risk aversion is Gamma/exp(s)
	Mean, Sigma float64 // of growth
	Phi         float64 // the persistence of s
	RiskFree, B float64

	// DividendSigma 0 makes the market a claim to consumption. Otherwise
	// Correlation is that of ξ with ε.
	DividendSigma, Correlation float64

	// Grid, if given, holds ascending values of s on which to take a textbook
	// method in place of the accurate one; see [Habit.CoarseGrid]. The economy then
	// warns how far off that is. The method iterates on the ratio to a fixed point,
	// or with Series sums the prices of single dividends, as in Wachter, "Solving
	// Models with External Habit".
	Grid    []float64
	Series  bool
	PerYear int // periods in a year
}

// Solve checks that prices are finite, and finds them on finer and wider grids
// until two agree.
func (m Habit) Solve(ctx context.Context) (*Economy, error) { return solve(ctx, m) }

func (m Habit) solve(ctx context.Context) (*Economy, error) {
	// Under the pricing measure s runs off to -∞, so what happens there decides.
	if m.B < 0 {
		return nil, check.NoFinitePrice("with B below 0 the risk-free rate falls without bound in bad times, and far payments are worth ever more; set B to 0 or above")
	}
	if m.B == 0 && m.DividendSigma > 0 && m.Correlation < 0 {
		return nil, check.NoFinitePrice("with Correlation below 0 dividends insure against bad times, whose price of risk has no bound; make Correlation positive")
	}
	if m.stability() >= 1 {
		return nil, errConsumption
	}
	m.Grid = slices.Clone(m.Grid)
	fine, warnings, err := refine(ctx, m.PerYear, m.solveFine)
	if err != nil {
		return nil, err
	}
	e := &Economy{PerYear: m.PerYear, Stability: m.stability(), Warnings: warnings, Solution: stored{Habit: fine}}
	if len(m.Grid) > 0 {
		coarse, err := m.solveCoarse(ctx)
		e.Solution, e.Reference = stored{Coarse: coarse}, e.Solution
		return e, err
	}
	return e, nil
}

var errConsumption = check.NoFinitePrice("discounted consumption does not sum; raise RiskFree, or lower Mean or Phi")

// logDelta is ln δ, from eq. 2.
func (m Habit) logDelta() float64 {
	return m.Gamma*m.Mean - m.RiskFree - (m.Gamma*(1-m.Phi)-m.B)/2
}

// stability is Λ of eq. 8 under power utility. The habit drops out, since exp(Gamma·s)
// is an eigenfunction of the pricing of consumption.
func (m Habit) stability() float64 {
	return math.Exp(m.logDelta() + (1-m.Gamma)*m.Mean + square((1-m.Gamma)*m.Sigma)/2)
}

// CoarseGrid returns 17 values of s: 13 that divide surplus consumption evenly up
// to its highest, and 4 just below that. On this Grid the fixed point comes close to
// the moments that Campbell and Cochrane publish, and far from their model's.
func (m Habit) CoarseGrid() []float64 {
	const steps = 13
	top := m.surplus().top
	grid := []float64{top - 0.04, top - 0.03, top - 0.02, top - 0.01}
	for j := 1.0; j <= steps; j++ {
		grid = append(grid, top+math.Log(j/steps))
	}
	slices.Sort(grid)
	return grid
}

func (m Habit) validate() error {
	if err := check.First(
		checkPerYear(m.PerYear), check.Range("Gamma", m.Gamma, 0.01, 200, "it is the curvature of utility, such as 2"),
		checkRate("Mean", m.Mean), checkRate("RiskFree", m.RiskFree), checkPersistence("Phi", m.Phi, 0), check.Number("B", m.B),
		checkSigma("Sigma", m.Sigma, 1e-6), checkSigma("DividendSigma", m.DividendSigma, 0),
		check.Range("Correlation", m.Correlation, -1, 1, "give it in decimals, such as 0.2"),
		check.Unused("the accurate solution, which has no Grid", check.Setting{Name: "Series", Set: m.Series, Used: len(m.Grid) > 0}),
	); err != nil {
		return err
	}
	if limit := m.Gamma * (1 - m.Phi); m.B >= limit {
		return check.BadInput("B is %v, which leaves no steady state; it must be below Gamma·(1-Phi), which is %.4g a period", m.B, limit)
	}
	if steady := m.surplus().steady; steady >= 1 {
		return check.BadInput("steady surplus consumption is %.3g, but as a share it must be below 1; lower Sigma, Gamma, Phi or B, and give them in decimals per period", steady)
	}
	return m.checkGrid()
}

func (m Habit) doubts() []string {
	year := calendar(m.PerYear)
	return slices.Concat(
		year.rate("Mean", m.Mean), year.rate("RiskFree", m.RiskFree), year.slow(m.Mean), year.sigma("Sigma", m.Sigma, usualSigma),
		year.sigma("DividendSigma", m.DividendSigma, usualDividendSigma), year.factor("Phi", m.Phi, 0.5),
	)
}

func (m Habit) name() string {
	name, preset := "Habit", CampbellCochrane()
	preset.Grid, preset.Series = m.Grid, m.Series
	if m.DividendSigma == 0 {
		preset.DividendSigma, preset.Correlation = 0, m.Correlation
	}
	if reflect.DeepEqual(m, preset) {
		name = "Campbell-Cochrane"
	}
	if m.DividendSigma == 0 {
		name += ", consumption"
	}
	if len(m.Grid) > 0 {
		name += fmt.Sprintf(", %d points", len(m.Grid))
	}
	if m.Series {
		name += ", series"
	}
	return name
}

func (m Habit) settings() []setting {
	dividends := "consumption"
	if m.DividendSigma > 0 {
		dividends = fmt.Sprintf("DividendSigma %.6g, Correlation %.6g", m.DividendSigma, m.Correlation)
	}
	return []setting{
		{"preferences", fmt.Sprintf("Gamma %.6g, Phi %.6g, implied δ %.6g", m.Gamma, m.Phi, math.Exp(m.logDelta()))},
		{"growth", fmt.Sprintf("Mean %.6g, Sigma %.6g", m.Mean, m.Sigma)},
		{"interest", fmt.Sprintf("RiskFree %.6g, B %.6g", m.RiskFree, m.B)},
		{"dividends", dividends},
	}
}

// surplus is the law of motion of s.
type surplus struct {
	Habit
	steady, mean, top float64 // S̄, s̄ and smax
}

func (m Habit) surplus() *surplus {
	steady := m.Sigma * math.Sqrt(m.Gamma/(1-m.Phi-m.B/m.Gamma))
	return &surplus{m, steady, math.Log(steady), math.Log(steady) + (1-steady*steady)/2}
}

// next is the mean of s′, and its response λ(s)·Sigma to the shock.
func (p *surplus) next(s float64) (mean, response float64) {
	if s < p.top {
		response = (math.Sqrt(1-2*(s-p.mean))/p.steady - 1) * p.Sigma
	}
	return p.mean + p.Phi*(s-p.mean), response
}

func (p *surplus) riskFree(s float64) float64 {
	if s > p.top {
		return p.RiskFree + p.B*(p.mean-p.top) - p.Gamma*(1-p.Phi)*(s-p.top)
	}
	return p.RiskFree + p.B*(p.mean-s)
}

// draw fills a history with all but its ratios.
func (p *surplus) draw(rng *rand.Rand, h *history) {
	s, market := p.mean, p.market()
	for range 2 * burnIn(p.Phi) { // twice, as the long left tail fills slowly
		mean, response := p.next(s)
		s = mean + response*rng.NormFloat64()
	}
	own := math.Sqrt(square(market.sigma) - square(market.exposure))
	for t := range h.growth {
		mean, response := p.next(s)
		shock := rng.NormFloat64()
		s = mean + response*shock
		h.growth[t], h.dividends[t] = p.Mean+p.Sigma*shock, p.Mean+market.exposure*shock+own*rng.NormFloat64()
		h.states[0][t], h.riskFree[t] = s, p.riskFree(s)
	}
}

func (p *surplus) sampler(market []float64, read interpolation) func(*rand.Rand, *history) {
	return func(rng *rand.Rand, h *history) {
		p.draw(rng, h)
		read(h.logRatio, market, h.states[0])
		simd.Log(h.logRatio)
	}
}

const surplusName = "log surplus consumption s"

func (p *surplus) sections(covered interval) []section {
	shown := interval{covered.clamp(p.mean - 3), covered.clamp(p.top)}
	return []section{along("surplus consumption (%)", shown, func(s float64) (float64, []float64) { return 100 * math.Exp(s), []float64{s} })}
}
