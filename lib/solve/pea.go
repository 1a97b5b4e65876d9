package solve

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

const maxPEAOrder = 8

// PEA is the parameterized expectations algorithm. It writes f as the
// exponential of a polynomial of degree Options.Order, and finds the one that
// is its own nonlinear least-squares fit to y'(1 + f(x')) along a path x of log
// growth.
//
// It needs no law of motion, so its answer carries the path's sampling error,
// the radius is estimated from the path, and its errors are measured under the
// AR(1) fitted to it. [EulerErrors] measures them under any other law.
func PEA(x []float64, prefs utility.CRRA, opts Options) (*Solution, error) {
	fit, err := newExpectation("PEA", x, prefs, opts)
	if err != nil {
		return nil, err
	}
	linear, err := process.FitAR1(x)
	if err != nil {
		return nil, err
	}
	fit.warnings = slices.Concat(fit.warnings, check.Outliers(check.Undated, check.Describe("x", x)), check.Short(len(x)-1))
	fit.shocks = 1
	for _, next := range x[1:] {
		fit.addSuccessor(next, payoff(prefs, next))
	}
	radius, err := fit.sampleRadius()
	if err != nil {
		return nil, err
	}
	if err := checkRadius(radius); err != nil {
		return nil, check.Explained(fmt.Errorf("%w (the radius is estimated from x, so a longer path may differ)", err), fit.warnings)
	}
	s := &Solution{Model: fmt.Sprintf("a path of %d values, with Euler errors under its fitted AR(1)", len(x)), Prefs: prefs, Radius: radius}
	if _, err := fit.solve(s, linear); err != nil {
		return nil, err
	}
	s.warnOfSampling(linear, len(x)-1)
	return s, nil
}

// ImprovedPEA is [PEA] with each realized payoff replaced by its expectation
// under growth, taken with 20 Gauss-Hermite nodes. That removes the sampling
// error: the path x only says where the fit should be good.
func ImprovedPEA(x []float64, growth process.AR1, prefs utility.CRRA, opts Options) (*Solution, error) {
	fit, err := newExpectation("improved PEA", x, prefs, opts)
	if err != nil {
		return nil, err
	}
	s, err := begin(growth, prefs)
	if err != nil {
		return nil, err
	}
	fit.condense()
	rule := shockRule()
	fit.shocks = len(rule.Nodes)
	for _, u := range fit.now {
		mean, stdDev := growth.Next(fromUnit(u, fit.lo, fit.hi))
		for j, z := range rule.Nodes {
			next := mean + stdDev*z
			fit.addSuccessor(next, rule.Weights[j]*payoff(prefs, next))
		}
	}
	return fit.solve(s, growth)
}

// expectation is the least-squares problem of PEA. States are scaled to [-1, 1].
type expectation struct {
	name     string
	order    int
	iterate  bool
	stepSize float64
	lo, hi   float64
	warnings []string // about the path
	// now holds the states, and weights the number of rows that each stands for.
	now, weights []float64
	// Each state has the same number of successors, with their probability times y.
	shocks        int
	next, payoffs []float64
}

func newExpectation(name string, x []float64, prefs utility.CRRA, opts Options) (*expectation, error) {
	order := cmp.Or(opts.Order, 1)
	if err := check.First(
		prefs.Validate(), opts.validate(name, uses{maxOrder: maxPEAOrder, iterate: true, stepSize: true}),
		check.Rows("x", x, 10*(order+1)), check.Finite("x", x), check.Varies("x", x),
	); err != nil {
		return nil, err
	}
	warnings, err := check.LogGrowth(check.Describe("x", x))
	if err != nil {
		return nil, err
	}
	e := &expectation{
		warnings: warnings,
		name:     fmt.Sprintf("%s of order %d", name, order), order: order,
		iterate: opts.Iterate, stepSize: cmp.Or(opts.StepSize, 1), lo: slices.Min(x), hi: slices.Max(x),
	}
	for t, state := range x {
		if y := payoff(prefs, state); y == 0 || y > 1e100 {
			return nil, check.BadInput("x[%d] is %v, at which β·exp((1-γ)x) is %.3g; pass log growth, such as 0.02 for 2%%, not levels", t, state, y)
		}
	}
	e.now, e.weights = make([]float64, len(x)-1), make([]float64, len(x)-1)
	for t := range e.now {
		e.now[t], e.weights[t] = toUnit(x[t], e.lo, e.hi), 1
	}
	return e, checkInterval(e.lo, e.hi)
}

// condense replaces the path by weighted Chebyshev roots that give the same sum
// for every polynomial of degree below 64. With exact expectations every summand
// is smooth in the state, so an iteration no longer costs more on a longer path.
func (e *expectation) condense() {
	const n = 64
	moments, basis := make([]float64, n), make([]float64, n)
	for _, u := range e.now {
		chebyshev(u, basis)
		floats.Add(moments, basis)
	}
	moments[0] /= 2
	e.now, e.weights = chebyshevRoots(n), make([]float64, n)
	for k, u := range e.now {
		chebyshev(u, basis)
		e.weights[k] = 2 * floats.Dot(moments, basis) / n
	}
}

func (e *expectation) addSuccessor(x, payoff float64) {
	e.next, e.payoffs = append(e.next, toUnit(x, e.lo, e.hi)), append(e.payoffs, payoff)
}

// sampleRadius is the largest real eigenvalue of the pricing operator projected on
// quadratics, or on lines where the path takes only two values. Higher degrees
// let one outlier make an eigenvalue of its own.
func (e *expectation) sampleRadius() (float64, error) {
	for n := 3; n >= 2; n-- {
		gram, cross := dense.Square(n), dense.Square(n)
		now, next := make([]float64, n), make([]float64, n)
		for t, u := range e.now {
			chebyshev(u, now)
			chebyshev(e.next[t], next)
			addOuter(gram.Data, 1, now, now)
			addOuter(cross.Data, e.payoffs[t], now, next)
		}
		var operator mat.Dense
		if mat.Cond(gram.Dense(), 1) > 1e12 || operator.Solve(gram.Dense(), cross.Dense()) != nil {
			continue
		}
		radius, err := spectralRadius(&operator, func(v complex128) float64 { return real(v) })
		return cmp.Or(radius, stat.Mean(e.payoffs, nil)), err
	}
	return 0, check.NotIdentified("x hardly varies before its last row; use a longer path")
}

// addOuter adds weight·ab' to the matrix whose rows lie end to end in m.
func addOuter(m []float64, weight float64, a, b []float64) {
	for i, v := range a {
		row := m[i*len(b):][:len(b)]
		for j, w := range b {
			row[j] += weight * v * w
		}
	}
}

// solve starts from the constant price that the radius implies.
func (e *expectation) solve(s *Solution, growth process.AR1) (*Solution, error) {
	coefs := make([]float64, e.order+1)
	coefs[0] = math.Log(s.Radius / (1 - s.Radius))
	tolerance, most := 1e-11, 200
	if e.iterate {
		coefs[0] = 0
		// A billion rows in all is about a minute's work.
		tolerance, most = iterateTolerance, min(maxIterations, max(most, 1e9/len(e.now)))
	}
	for s.Iterations = 1; s.Iterations <= most; s.Iterations++ {
		step, ok := e.step(coefs)
		if !ok || floats.Norm(coefs, math.Inf(1)) > 30 {
			break
		}
		floats.Scale(e.stepSize, step)
		// No step changes a coefficient of log f by more than a quarter.
		floats.AddScaled(coefs, 1/max(1, 4*floats.Norm(step, math.Inf(1))), step)
		if floats.Norm(step, 2) < tolerance {
			s.Method, s.Warnings = e.name, slices.Concat(e.warnings, s.Warnings)
			s.Formula = fromPieces(pieces{Edges: []float64{e.lo, e.hi}, Coefs: [][]float64{coefs}, Log: true}, growth.Mean, growth.StdDev())
			return s.approximate(growth)
		}
	}
	return nil, check.NoConvergence("%s found no fixed point in %d iterations; use a longer path with more distinct values, lower Options.Order, or leave Options.Iterate off", e.name, s.Iterations-1)
}

// step moves towards Σ f·T·(target - f) = 0, the first-order condition of the
// fit. Iteration takes a Gauss-Newton step with the target held fixed. Newton's
// method also allows for the target's own response.
func (e *expectation) step(coefs []float64) (step []float64, ok bool) {
	n := len(coefs)
	jacobian, score := make([]float64, n*n), make([]float64, n)
	now, next, response := make([]float64, n), make([]float64, n), make([]float64, n)
	for t, u := range e.now {
		f := expSeries(coefs, u, now)
		for k, b := range now {
			response[k] = f * b
		}
		var target float64
		for j := t * e.shocks; j < (t+1)*e.shocks; j++ {
			resale := e.payoffs[j] * expSeries(coefs, e.next[j], next)
			target += e.payoffs[j] + resale
			if !e.iterate {
				for k, b := range next {
					response[k] -= resale * b
				}
			}
		}
		for k, b := range now {
			score[k] += e.weights[t] * f * (target - f) * b
		}
		addOuter(jacobian, e.weights[t]*f, now, response)
	}
	return dense.Solve(dense.View(n, n, jacobian), score)
}

// expSeries is exp(Σ coefs[k]·Tₖ(u)). It leaves the Tₖ(u) in basis.
func expSeries(coefs []float64, u float64, basis []float64) float64 {
	chebyshev(u, basis)
	var sum float64
	for k, b := range basis {
		sum += coefs[k] * b
	}
	return math.Exp(sum)
}
