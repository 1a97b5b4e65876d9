package recursive

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/penalized"
	"github.com/pricingkernel/pricingkernel/lib/internal/premium"
	"github.com/pricingkernel/pricingkernel/lib/internal/recursion"
	"github.com/pricingkernel/pricingkernel/lib/internal/stack"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// Options tune a fit. The zero value chooses.
type Options struct {
	// Knots is the number of equal intervals over the range of each state: up to 500 for
	// one state and 20 for two. Zero means 50 for one and 8 for two.
	Knots int
	// Lambda fixes every penalty. Zero chooses them by REML.
	Lambda float64
}

// Fit estimates utility, prices, rates and the parts of the discount factor.
//
// It returns fault.ErrNoFinitePrice if utility or the dividends' price does not exist in
// the sample, and fault.ErrNoConvergence if the equations have no solution, as they can
// with high risk aversion and an outlier such as 2020.
func Fit(data Data, prefs utility.EpsteinZin, opts Options) (*Result, error) {
	c, err := data.check()
	if err = check.First(prefs.Validate(), err); err != nil {
		return nil, err
	}
	usual, most := penalized.Knots(len(c.states))
	knots := cmp.Or(opts.Knots, usual)
	if err := check.First(check.Count("Options.Knots", knots, 1, most), penalized.CheckLambda(opts.Lambda, penalized.Density(len(c.growth), knots, len(c.states)))); err != nil {
		return nil, err
	}
	s, err := stack.New(c.states, knots)
	if err != nil {
		return nil, err
	}
	defer s.Release()
	e := &estimator{Sample: s, checked: c, prefs: recursion.New(prefs), fixed: opts.Lambda}
	raised, err := premium.Retry(s, e.solve)
	if errors.Is(err, stack.ErrNoRoot) {
		err = fmt.Errorf("%w: at this risk aversion a few bad rows outweigh all the others; lower Gamma, raise any Lambda, or leave out an outlier", err)
	}
	if err != nil {
		return nil, check.Explained(err, c.warnings)
	}
	r := &Result{Prefs: prefs, Knots: knots, Dates: slices.Clone(data.Dates), Warnings: slices.Concat(c.warnings, data.Warnings, raised)}
	if err := e.finish(r); err != nil {
		return nil, check.Explained(err, c.warnings)
	}
	return r, nil
}
