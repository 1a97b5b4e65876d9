package solve

import (
	"cmp"
	"fmt"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/quadrature"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

const maxProjectionOrder = 30

// shockRule takes expectations over next period's shock.
var shockRule = sync.OnceValue(func() quadrature.Rule { return quadrature.Normal(20) })

// Projection finds the polynomial of degree Options.Order that satisfies the
// Euler equation at the Chebyshev roots of an interval, Options.Width standard
// deviations each side of the mean. Expectations use 20 Gauss-Hermite nodes.
func Projection(growth process.AR1, prefs utility.CRRA, opts Options) (*Solution, error) {
	blank, err := begin(growth, prefs)
	width := cmp.Or(opts.Width, defaultWidth)
	if err = check.First(opts.validate("Projection", uses{maxOrder: maxProjectionOrder, width: true}), err, checkInterval(interval(growth, width))); err != nil {
		return nil, err
	}
	if opts.Order > 0 {
		s, err := collocate(*blank, growth, opts.Order, width)
		if err == nil {
			s.judge(growth)
		}
		return s, err
	}
	for order := 1; order <= maxProjectionOrder; order++ {
		if s, err := collocate(*blank, growth, order, width); err == nil && s.EulerError <= 1e-10 {
			s.judge(growth)
			return s, nil
		}
	}
	return nil, check.NoConvergence("no projection of degree up to %d has Euler-equation errors below 1e-10; set Options.Order to accept a rougher one, or change Options.Width", maxProjectionOrder)
}

func collocate(s Solution, growth process.AR1, order int, width float64) (*Solution, error) {
	lo, hi := interval(growth, width)
	n := order + 1
	system, dividends := dense.Square(n), make([]float64, n)
	basis, rule := make([]float64, n), shockRule()
	for i, u := range chebyshevRoots(n) {
		row := system.Row(i)
		chebyshev(u, row)
		mean, stdDev := growth.Next(fromUnit(u, lo, hi))
		for j, z := range rule.Nodes {
			next := mean + stdDev*z
			weight := rule.Weights[j] * payoff(s.Prefs, next)
			chebyshev(toUnit(next, lo, hi), basis)
			floats.AddScaled(row, -weight, basis)
			dividends[i] += weight
		}
	}
	coefs, ok := dense.Solve(system, dividends)
	if !ok {
		return nil, check.NoConvergence("the collocation equations of degree %d are singular; lower Options.Order or raise Options.Width", order)
	}
	s.Method = fmt.Sprintf("Chebyshev projection of degree %d on ±%.4g s.d.", order, width)
	s.Formula = fromPieces(pieces{Edges: []float64{lo, hi}, Coefs: [][]float64{coefs}}, growth.Mean, growth.StdDev())
	return s.measure(growth)
}
