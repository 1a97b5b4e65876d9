package recursive

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/premium"
	"github.com/pricingkernel/pricingkernel/lib/internal/recursion"
	"github.com/pricingkernel/pricingkernel/lib/internal/simd"
	"github.com/pricingkernel/pricingkernel/lib/internal/stack"
)

// estimator is one fit in progress. Its steps are those of the package comment.
type estimator struct {
	*stack.Sample
	checked
	prefs         *recursion.Prefs
	fixed, lambda float64

	longRun, certain, radius, claim, bill, bond *stack.Step
	excess                                      premium.Excess

	// By period, from step 2.
	n, logN, wealthReturn, logDiscount, kappa []float64
	permanent                                 []float64 // from step 7
}

// solve runs every step, with a penalty from the given place in the grid or above. It
// returns the place that it used.
func (e *estimator) solve(least int) (used int, err error) {
	if used, err = e.solveLongRun(least); err != nil {
		return used, err
	}
	if stability := e.prefs.Discount(e.longRun.Mean); stability >= 1 {
		return used, check.NoFinitePrice("in this sample utility does not exist: β·exp((1 − 1/ψ)m) is %.5f, where risk-adjusted growth m is %.3g, and it must be below 1; "+
			"lower Beta, or bring Psi nearer to 1", stability, e.longRun.Mean)
	}
	for _, step := range []func() error{e.solveUtility, e.solveRadius, e.solveClaim, e.solveBond} {
		if err := step(); err != nil {
			return used, err
		}
	}
	return used, nil
}

// tilt replaces u by (exp(αu) − 1)/α, and sets n to exp(αu).
func (e *estimator) tilt(u, n []float64) {
	alpha := e.prefs.Risk
	simd.Exp(floats.ScaleTo(n, alpha, u))
	switch {
	case math.Abs(alpha) >= recursion.NearZero:
		for t, v := range n {
			u[t] = (v - 1) / alpha
		}
	case alpha != 0:
		for t, v := range u {
			u[t] = math.Expm1(alpha*v) / alpha
		}
	}
}

// solveLongRun is step 1. It starts from the smoothest curve, and alternates between
// choosing the penalty and solving again.
func (e *estimator) solveLongRun(least int) (used int, err error) {
	const rounds = 3
	n, negated := e.Column(), e.Column()
	equation := func(f stack.Values, u []float64) stack.Partials {
		for t, g := range e.growth {
			u[t] = g + f.Next[t] - f.Now[t] - f.Mean
		}
		e.tilt(u, n)
		floats.ScaleTo(negated, -1, n)
		return stack.Partials{Now: negated, Next: n, Mean: negated}
	}
	used, start := len(e.Grid)-1, e.Constant(stat.Mean(e.growth, nil))
	for round := 0; ; round++ {
		e.lambda = cmp.Or(e.fixed, e.Grid[used])
		if e.longRun, err = e.Solve(equation, start, e.lambda, math.Abs(e.prefs.Risk)); err != nil || e.fixed != 0 || round == rounds {
			return used, err
		}
		best := max(e.Choose(floats.AddTo(n, e.longRun.Now, e.longRun.Errors)), least)
		if best == used {
			return used, nil
		}
		used, start = best, e.longRun.Coef
	}
}

// solveUtility is step 2. It starts from step 1's shape, at the level of a steady economy.
func (e *estimator) solveUtility() (err error) {
	p, m := e.prefs, e.longRun.Mean
	start := slices.Clone(e.longRun.Coef)
	floats.AddConst(m+p.Steady(m)-stat.Mean(e.longRun.Now, nil), start)
	e.n, e.logN, e.wealthReturn, e.kappa = e.Column(), e.Column(), e.Column(), e.Column()
	value, d := e.Column(), stack.Partials{Now: e.Column(), Next: e.Column()}
	e.certain, err = e.Solve(func(ce stack.Values, u []float64) stack.Partials {
		p.Values(value, e.kappa, ce.Next)
		for t, g := range e.growth {
			u[t] = g + value[t] - ce.Now[t]
		}
		e.tilt(u, e.n)
		floats.ScaleTo(d.Now, -1, e.n)
		simd.Product(d.Next, e.n, e.kappa)
		return d
	}, start, e.lambda, math.Abs(p.Risk))
	if err != nil {
		return err
	}
	for t, g := range e.growth {
		surprise := value[t] - e.certain.Now[t]
		e.logN[t], e.wealthReturn[t] = p.Risk*(g+surprise), g-p.LogBeta+p.Time*surprise
	}
	e.logDiscount = floats.SubTo(value, e.logN, e.wealthReturn)
	return nil
}

// linkUtility records how a step's residuals move with ce. Period by period, the function
// gives their derivatives in ln N, in rc and in κ′.
func (e *estimator) linkUtility(step *stack.Step, partials func(t int) (byN, byReturn, byKappa float64)) {
	e.Link(step, e.certain, e.byUtility(partials))
}

func (e *estimator) byUtility(partials func(t int) (byN, byReturn, byKappa float64)) stack.Partials {
	d := stack.Partials{Now: e.Column(), Next: e.Column()}
	for t, kappa := range e.kappa {
		byN, byReturn, byKappa := partials(t)
		bySurprise := e.prefs.Risk*byN + e.prefs.Time*byReturn
		d.Now[t], d.Next[t] = -bySurprise, kappa*(bySurprise+e.prefs.Time*(1-kappa)*byKappa)
	}
	return d
}

// eigen solves for the residual w − N, where w = exp(logPayoff + f′ − f − ā). It also returns w.
func (e *estimator) eigen(logPayoff []float64, start float64) (*stack.Step, []float64, error) {
	w, negated := e.Column(), e.Column()
	step, err := e.Solve(func(f stack.Values, residuals []float64) stack.Partials {
		for t, y := range logPayoff {
			w[t] = y + f.Next[t] - f.Now[t] - f.Mean
		}
		simd.Exp(w)
		floats.SubTo(residuals, w, e.n)
		floats.ScaleTo(negated, -1, w)
		return stack.Partials{Now: negated, Next: w, Mean: negated}
	}, e.Constant(start), e.lambda, 1)
	return step, w, err
}

// solveRadius is step 3.
func (e *estimator) solveRadius() (err error) {
	logPayoff := slices.Clone(e.kappa)
	simd.Log(logPayoff)
	floats.Add(logPayoff, e.logN)
	floats.Add(logPayoff, e.gap)
	var w []float64
	if e.radius, w, err = e.eigen(logPayoff, 0); err != nil {
		return err
	}
	if e.radius.Mean >= 0 {
		return check.NoFinitePrice("in this sample the dividends' pricing operator has a spectral radius of %.5f, and they sum only if it is below 1; "+
			"lower Beta, or check that dividends do not outgrow consumption", math.Exp(e.radius.Mean))
	}
	e.linkUtility(e.radius, func(t int) (float64, float64, float64) { return e.radius.Errors[t], 0, w[t] / e.kappa[t] })
	return nil
}

// solveClaim is steps 4 to 6.
func (e *estimator) solveClaim() (err error) {
	// With these, the return is exp(rc)·today·(1 − κ′ + κ′·later).
	today, later, d := e.Column(), e.Column(), stack.Partials{Now: e.Column(), Next: e.Column()}
	payoff := func(t int) float64 { return 1 - e.kappa[t] + e.kappa[t]*later[t] }
	e.claim, err = e.Solve(func(f stack.Values, residuals []float64) stack.Partials {
		simd.Exp(floats.SubTo(today, e.gap, f.Now))
		copy(later, f.Next)
		simd.Exp(later)
		for t, n := range e.n {
			w := n * today[t] * payoff(t)
			residuals[t], d.Now[t], d.Next[t] = w-n, -w, n*today[t]*e.kappa[t]*later[t]
		}
		return d
	}, e.Constant(math.Log((1-stat.Mean(e.kappa, nil))/-math.Expm1(e.radius.Mean))), e.lambda, 1)
	if err != nil {
		return err
	}
	e.linkUtility(e.claim, func(t int) (float64, float64, float64) {
		return e.claim.Errors[t], 0, e.n[t] * today[t] * (later[t] - 1)
	})

	var forward []float64
	if e.bill, forward, err = premium.Bill(e.Sample, e.n, e.logDiscount, stat.Mean(e.wealthReturn, nil), e.lambda); err != nil {
		return err
	}
	e.linkUtility(e.bill, func(t int) (float64, float64, float64) { return e.bill.Errors[t], forward[t], 0 })

	logReturn := e.Column()
	for t := range logReturn {
		logReturn[t] = today[t] * payoff(t)
	}
	simd.Log(logReturn)
	floats.Add(logReturn, e.wealthReturn)
	if e.excess, err = premium.Regress(e.Sample, e.bill, forward, logReturn, e.fixed); err != nil {
		return err
	}
	x := e.excess
	for t, by := range x.ByReturn {
		d.Now[t], d.Next[t] = -by, by*e.kappa[t]*later[t]/payoff(t)
	}
	e.Link(x.Step, e.claim, d)
	e.linkUtility(x.Step, func(t int) (float64, float64, float64) {
		return x.ByDiscount[t], x.ByReturn[t] - x.ByDiscount[t], x.ByReturn[t] * (later[t] - 1) / payoff(t)
	})
	return nil
}

// solveBond is step 7.
func (e *estimator) solveBond() (err error) {
	if e.bond, e.permanent, err = e.eigen(e.logDiscount, -stat.Mean(e.wealthReturn, nil)); err == nil {
		e.linkUtility(e.bond, func(t int) (float64, float64, float64) { return e.bond.Errors[t], -e.permanent[t], 0 })
	}
	return err
}
