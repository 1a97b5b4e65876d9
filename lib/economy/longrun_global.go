package economy

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/recursion"
)

// largestLogRatio is a price of three million periods' dividends, which counts as infinite.
const largestLogRatio = 15

// lastStep is the Newton step that leaves an error below that of the grid.
const lastStep = 1e-3

// longRunLevel is one resolution of the global solution.
type longRunLevel struct {
	width              float64 // scales the range of each state
	xDensity, sDensity float64 // of the nodes
	eNodes, wNodes     int     // of the shocks to x and s
	wReach             float64 // in standard deviations
}

var longRunLevels = [finestLevel + 2]longRunLevel{
	{0.85, 6, 2.5, 5, 16, 5.5},
	{1, 8, 3.5, 6, 22, 6.5},
	{1.2, 10, 4.5, 9, 28, 8},
	{1.45, 12, 5, 13, 34, 9},
	{1.7, 14, 5.5, 17, 40, 10},
}

// grid spans the states that matter to prices. An investor who fears a high
// variance values claims as if it reverted to a mean far above Sigma², so the
// range reaches beyond where both utility and far dividends put that mean.
func (k linearKernel) grid(level longRunLevel) grid {
	prefs := recursion.New(k.Prefs)
	if prefs.Time*prefs.Risk > 0 { // wealth rises with the variance, and fears with it
		k = k.linearize(prefs, 2*largestLogRatio/prefs.Time)
	}
	far, _, _ := k.market(math.Inf(1))
	drifts := func(certain, ratio, scale float64) interval {
		utility, dividends := prefs.Risk*certain*scale, (prefs.Timing*k.kappa*certain+ratio)*scale
		return interval{min(0, utility, dividends), max(0, utility, dividends)}
	}

	drift, spread := drifts(k.certain.s, far.s, square(k.SigmaW)/(1-k.Nu)), 8*k.varianceSpread()
	s := interval{max(0, k.variance()+level.width*(drift.Lo-spread)), k.variance() + level.width*(drift.Hi+spread)}
	sNodes := 1
	if k.SigmaW > 0 { // the floor bends prices within a few shocks of it, where the nodes are densest
		sNodes = int(level.sDensity * min(math.Sqrt((s.Hi-s.Lo)/k.SigmaW), 36))
	}

	covered, _ := k.covered()
	drift, spread = drifts(k.certain.x, far.x, square(k.PhiE)*(k.variance()+drift.Hi)/(1-k.Rho)), 4.5*k.growthSpread(s.Hi)
	x := interval{min(covered.Lo, level.width*(drift.Lo-spread)), max(covered.Hi, level.width*(drift.Hi+spread))}
	// ln(1+P) bends within a few units of ln P, so the nodes keep pace with its span.
	span := (x.Hi - x.Lo) * max(math.Abs(far.x), math.Abs(prefs.Time*k.certain.x))
	return grid{newAxis(x, int(level.xDensity*interval{1, 5}.clamp(span/5))), newAxis(s, sNodes)}
}

// collocation makes eq. 1 to 4 hold at the nodes of a grid.
type collocation struct {
	LongRunRisk
	prefs *recursion.Prefs
	grid  grid
	next  *transition
}

// solveGlobal starts from the log-linear solution. A coarser global one would be
// a worse start, as extending it to the wider range leaves a kink.
func (m LongRunRisk) solveGlobal(ctx context.Context, level int) (*longRunSolution, error) {
	kernel, _ := m.linearKernel()
	g := kernel.grid(longRunLevels[level])
	c := collocation{m, recursion.New(m.Prefs), g, m.newTransition(g, longRunLevels[level])}
	l := &longRunSolution{Model: m, Level: level, Grid: g, Certain: m.tabulate(g, kernel.certain)}
	if err := c.solveCertain(ctx, l.Certain); err != nil {
		return nil, err
	}
	if ratio, _, ok := kernel.ownMarket(); ok {
		l.LogRatio = m.tabulate(g, ratio)
	} else {
		l.LogRatio = mapped(l.Certain, func(ce float64) float64 { return logWealth(c.prefs, ce) })
	}
	if err := c.solveMarket(ctx, l); err != nil {
		return nil, err
	}
	if l.quote(l.usual()).ratio > math.Exp(largestLogRatio) {
		return nil, errDividends
	}
	return l, nil
}

func mapped(x []float64, f func(float64) float64) []float64 {
	y := make([]float64, len(x))
	for i, v := range x {
		y[i] = f(v)
	}
	return y
}

// solveCertain solves eq. 4 in place. The shock to growth integrates exactly.
func (c collocation) solveCertain(ctx context.Context, certain []float64) error {
	growth := c.grid.tabulate(func(_ int, x, s float64) float64 { return c.Mean + x + c.prefs.Risk/2*s })
	return newton(ctx, certain, lastStep, func() ([]float64, error) {
		residual := c.next.mean(c.prefs.Risk, mapped(certain, c.prefs.Value))
		floats.Add(residual, growth)
		floats.Sub(residual, certain)
		return c.next.resolve(ctx, mapped(certain, func(ce float64) float64 { return priceShare(logWealth(c.prefs, ce)) }), residual)
	})
}

// solveMarket solves eq. 1 for the log ratio in place, and then eq. 2 and 3.
func (c collocation) solveMarket(ctx context.Context, l *longRunSolution) error {
	// The discount factor of eq. 6 is a part known today, with growth integrated
	// out, times exp(surprise′).
	gamma := c.prefs.Gamma
	surprise := mapped(l.Certain, func(ce float64) float64 { return c.prefs.Timing * c.prefs.Value(ce) })
	known := c.grid.tabulate(func(n int, x, s float64) float64 {
		return c.prefs.LogBeta - gamma*(c.Mean+x) + gamma*gamma/2*s - c.prefs.Timing*l.Certain[n]
	})
	dividends := c.grid.tabulate(func(_ int, x, s float64) float64 {
		return c.DividendMean + c.Leverage*x + (square(c.Pi)+square(c.PhiD))/2*s
	})
	priced := c.grid.tabulate(func(n int, _, s float64) float64 { return known[n] + dividends[n] - gamma*c.Pi*s })

	err := newton(ctx, l.LogRatio, lastStep, func() ([]float64, error) {
		if floats.Min(l.LogRatio) > largestLogRatio {
			return nil, errDividends
		}
		payoff := mapped(l.LogRatio, logPayoff)
		floats.Add(payoff, surprise)
		residual := c.next.mean(1, payoff)
		floats.Add(residual, priced)
		floats.Sub(residual, l.LogRatio)
		return c.next.resolve(ctx, mapped(l.LogRatio, priceShare), residual)
	})
	if err != nil {
		return err
	}
	bond, payoff := c.next.mean(1, surprise), c.next.mean(1, mapped(l.LogRatio, logPayoff))
	l.RiskFree = c.grid.tabulate(func(n int, _, _ float64) float64 { return -known[n] - bond[n] })
	l.Premium = c.grid.tabulate(func(n int, _, _ float64) float64 { return dividends[n] + payoff[n] - l.LogRatio[n] - l.RiskFree[n] })
	return nil
}
