package solve

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/interp"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// Markov prices an economy whose growth follows a chain, as in Mehra and
// Prescott, "The equity premium: a puzzle" (1985). The answer is exact at the
// chain's states, which must be distinct, and a straight line between them.
func Markov(growth process.Chain, prefs utility.CRRA) (*Solution, error) {
	s, err := begin(growth, prefs)
	if err != nil {
		return nil, err
	}
	prices, err := chainPrices(pricingMatrix(growth, prefs))
	if err != nil {
		return nil, err
	}
	through, err := connect(growth.States, prices, &interp.PiecewiseLinear{})
	if err != nil {
		return nil, err
	}
	// Where there is no stationary law to speak of, the middle of the states
	// stands in for their mean. Either way, figures show every state.
	lo, hi := slices.Min(growth.States), slices.Max(growth.States)
	mean := (lo + hi) / 2
	if law, err := growth.Stationary(); err == nil {
		mean = floats.Dot(law, growth.States)
	}
	s.Method, s.Formula = "exact on the chain", fromPieces(through, mean, hi-lo)
	s.Formula.Law = lawOf(growth)
	errs, err := eulerErrors(s.Extrapolate, growth, prefs, growth.States)
	if err != nil {
		return nil, err
	}
	return s.finish(errs)
}

// Tauchen prices the chain of [process.AR1.Tauchen], and passes a cubic spline
// through the result. However many states it has, a narrow Options.Width leaves
// an error.
func Tauchen(growth process.AR1, prefs utility.CRRA, opts Options) (*Solution, error) {
	width := cmp.Or(opts.Width, defaultWidth)
	if err := opts.validate("Tauchen", uses{states: true, width: true, iterate: true}); err != nil {
		return nil, err
	}
	return discretized(fmt.Sprintf("Tauchen on ±%.4g s.d.", width), growth, prefs, opts,
		func(n int) (process.Chain, error) { return growth.Tauchen(n, width) })
}

// TauchenHussey is [Tauchen] with the chain of [process.AR1.TauchenHussey].
func TauchenHussey(growth process.AR1, prefs utility.CRRA, opts Options) (*Solution, error) {
	if err := opts.validate("TauchenHussey", uses{states: true, iterate: true}); err != nil {
		return nil, err
	}
	return discretized("Tauchen-Hussey", growth, prefs, opts, growth.TauchenHussey)
}

// Rouwenhorst is [Tauchen] with the chain of [process.AR1.Rouwenhorst].
func Rouwenhorst(growth process.AR1, prefs utility.CRRA, opts Options) (*Solution, error) {
	if err := opts.validate("Rouwenhorst", uses{states: true, iterate: true}); err != nil {
		return nil, err
	}
	return discretized("Rouwenhorst", growth, prefs, opts, growth.Rouwenhorst)
}

func discretized(name string, growth process.AR1, prefs utility.CRRA, opts Options, discretize func(int) (process.Chain, error)) (*Solution, error) {
	s, err := begin(growth, prefs)
	if err != nil {
		return nil, err
	}
	chain, err := discretize(cmp.Or(opts.States, defaultStates))
	if err != nil {
		return nil, err
	}
	s.Method = fmt.Sprintf("%s, %d states", name, len(chain.States))
	matrix := pricingMatrix(chain, prefs)
	radius, err := perronRoot(matrix)
	if err != nil {
		return nil, err
	}
	if radius >= 1 {
		return nil, check.NoConvergence("the AR(1) has a finite price, but its chain (%s) has spectral radius %.6g and so has none; raise Options.States", s.Method, radius)
	}
	var prices []float64
	if opts.Iterate {
		prices, s.Iterations, err = iteratePrices(matrix)
	} else {
		prices, err = chainPrices(matrix)
	}
	if err != nil {
		return nil, err
	}
	var spline interp.FittablePredictor = &interp.NotAKnotCubic{}
	if len(prices) < 4 {
		spline = &interp.PiecewiseLinear{}
	}
	through, err := connect(chain.States, prices, spline)
	if err != nil {
		return nil, err
	}
	s.Formula = fromPieces(through, growth.Mean, growth.StdDev())
	return s.approximate(growth)
}

// chainPrices solves f = M(1 + f).
func chainPrices(m dense.Matrix) ([]float64, error) {
	prices, ok := dense.FixedPoint(m, m.RowSums())
	if !ok || slices.Min(prices) <= 0 {
		return nil, check.NoConvergence("prices differ too much across the states, or are too near infinite, to be computed; use a narrower grid or a lower Beta")
	}
	return prices, nil
}

// iteratePrices repeats f ← M(1 + f) from zero. Each step adds one more dividend.
func iteratePrices(m dense.Matrix) (prices []float64, iterations int, err error) {
	n := m.Rows
	prices, step, next := make([]float64, n), make([]float64, n), make([]float64, n)
	floats.AddConst(1, step)
	for iterations = 1; iterations <= maxIterations; iterations++ {
		for i := range next {
			next[i] = floats.Dot(m.Row(i), step)
		}
		step, next = next, step
		floats.Add(prices, step)
		if floats.Norm(step, 2) < iterateTolerance {
			return prices, iterations, nil
		}
	}
	return nil, 0, check.NoConvergence("prices still move by %.3g after %d iterations; leave Options.Iterate off to solve for them directly", floats.Norm(step, 2), maxIterations)
}

// connect passes a spline of degree up to 3 through the prices at the states.
func connect(states, prices []float64, spline interp.FittablePredictor) (pieces, error) {
	if err := check.Rows("the chain's States", states, 2); err != nil {
		return pieces{}, err
	}
	edges, order := slices.Clone(states), make([]int, len(states))
	floats.Argsort(edges, order)
	lo, hi := edges[0], edges[len(edges)-1]
	// The spline is fitted on a unit scale, where its equations are well conditioned.
	units, values := make([]float64, len(edges)), make([]float64, len(edges))
	for i, x := range edges {
		units[i], values[i] = toUnit(x, lo, hi), prices[order[i]]
		if i == 0 {
			continue
		}
		if err := check.First(checkInterval(edges[i-1], x), checkInterval(units[i-1], units[i])); err != nil {
			return pieces{}, err
		}
	}
	if err := spline.Fit(units, values); err != nil {
		return pieces{}, check.NoConvergence("no spline passes through the chain's prices: %w", err)
	}
	return interpolate(edges, 4, func(x float64) float64 { return spline.Predict(toUnit(x, lo, hi)) }), nil
}
