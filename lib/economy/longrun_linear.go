package economy

import (
	"math"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/recursion"
)

// plane is the function level + x·(state x) + s·(state s - Sigma²).
type plane struct{ level, x, s float64 }

func (m LongRunRisk) tabulate(g grid, p plane) []float64 {
	return g.tabulate(func(_ int, x, s float64) float64 { return p.level + p.x*x + p.s*(s-m.variance()) })
}

// linearKernel is the discount factor when eq. 5 is a line of slope κ.
type linearKernel struct {
	LongRunRisk
	kappa             float64
	certain, riskFree plane   // the level of certain is that which eq. 4 implies
	priceE, priceW    float64 // of the risks √s·e′ and w′
}

// linearize expands eq. 5 about a certainty equivalent.
func (m LongRunRisk) linearize(prefs *recursion.Prefs, certain float64) linearKernel {
	kappa := priceShare(logWealth(prefs, certain))
	slopeX := 1 / (1 - kappa*m.Rho)
	shockE := kappa * slopeX * m.PhiE // the response of v′ to √s·e′
	perVariance := prefs.Risk / 2 * (1 + square(shockE))
	slopeS := perVariance / (1 - kappa*m.Nu)
	shockW := kappa * slopeS * m.SigmaW
	adjustment := prefs.Risk / 2 * square(shockW)

	priceE, priceW := -prefs.Timing*shockE, -prefs.Timing*shockW
	rateS := prefs.Timing*perVariance - (square(prefs.Gamma)+square(priceE))/2
	rate := m.Mean/m.Prefs.Psi - prefs.LogBeta + rateS*m.variance() + prefs.Timing*adjustment - square(priceW)/2 // eq. 2
	return linearKernel{
		LongRunRisk: m, kappa: kappa, priceE: priceE, priceW: priceW,
		certain:  plane{prefs.Value(certain) + m.Mean + perVariance*m.variance() + adjustment, slopeX, slopeS},
		riskFree: plane{rate, 1 / m.Prefs.Psi, rateS},
	}
}

// linearKernel is expanded about its own certainty equivalent at the usual state.
// If there is none it is not ok, and is expanded about that of i.i.d. growth.
func (m LongRunRisk) linearKernel() (kernel linearKernel, ok bool) {
	prefs := recursion.New(m.Prefs)
	// In the inverse hyperbolic sine, one scan serves any scale.
	root, ok := firstRoot(interval{-9, 9}, func(u float64) float64 { return m.linearize(prefs, math.Sinh(u)).certain.level - math.Sinh(u) })
	if !ok {
		return m.linearize(prefs, prefs.Certain(prefs.Steady(m.adjustedGrowth()))), false
	}
	return m.linearize(prefs, math.Sinh(root)), true
}

// market expands ln(1+PD) about a log ratio. The gap is the error left in eq. 1.
func (k linearKernel) market(logRatio float64) (ratio, premium plane, gap float64) {
	kappa := priceShare(logRatio)
	slopeX := (k.Leverage - k.riskFree.x) / (1 - kappa*k.Rho)
	betaE := kappa * slopeX * k.PhiE
	premiumS := k.Prefs.Gamma*k.Pi + k.priceE*betaE
	perVariance := (square(k.Pi)+square(k.PhiD)+square(betaE))/2 - premiumS
	slopeS := (perVariance - k.riskFree.s) / (1 - kappa*k.Nu)
	betaW := kappa * slopeS * k.SigmaW
	gap = logPayoff(-logRatio) + k.DividendMean - k.riskFree.level + perVariance*k.variance() + square(betaW)/2 - k.priceW*betaW
	return plane{logRatio, slopeX, slopeS}, plane{premiumS*k.variance() + k.priceW*betaW, 0, premiumS}, gap
}

// ownMarket is expanded about its own log ratio at the usual state, if there is one.
func (k linearKernel) ownMarket() (ratio, premium plane, ok bool) {
	root, ok := firstRoot(interval{-10, largestLogRatio}, func(logRatio float64) float64 {
		_, _, gap := k.market(logRatio)
		return gap
	})
	ratio, premium, _ = k.market(root)
	return ratio, premium, ok
}

func (m LongRunRisk) solveLinear() (*longRunSolution, error) {
	kernel, valued := m.linearKernel()
	ratio, premium, priced := kernel.ownMarket()
	if !valued || !priced {
		return nil, check.NoFinitePrice("the log-linear equations have no root, though the economy has prices; set LogLinear to false")
	}
	x, s := m.covered()
	g := grid{newAxis(x, 2), newAxis(s, 2)}
	return &longRunSolution{
		Model: m, Grid: g,
		Certain: m.tabulate(g, kernel.certain), LogRatio: m.tabulate(g, ratio), RiskFree: m.tabulate(g, kernel.riskFree), Premium: m.tabulate(g, premium),
	}, nil
}

// firstRoot finds the lowest point at which f falls through zero, by a scan and bisection.
func firstRoot(r interval, f func(float64) float64) (root float64, ok bool) {
	const step = 0.125
	above := false
	for hi := r.Lo; hi <= r.Hi; hi += step {
		y := f(hi)
		if above && y <= 0 {
			for width := step / 2; width > 1e-15; width /= 2 {
				if f(hi-width) <= 0 {
					hi -= width
				}
			}
			return hi, true
		}
		above = y > 0
	}
	return 0, false
}
