package pspline

import (
	"cmp"
	"fmt"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/longrun"
	"github.com/pricingkernel/pricingkernel/lib/internal/penalized"
)

// Method is an estimator together with its rule for choosing the penalty.
type Method int

const (
	// Galerkin is the default. It penalizes the moment conditions directly, as in
	// equation (2), and chooses the penalty by REML. It is not in the paper, and
	// has the lowest median error of the three on the paper's asset-pricing models.
	Galerkin Method = iota
	// TwoStage is the paper's estimator, equation (3), with GCV on the
	// second-stage residual y - Ψ̂a, as in its Proposition 1. It hardly smooths.
	TwoStage
	// Structural is equation (3) with GCV on the Euler residual y - Ψa. With a
	// PenaltyOrder of 1 it tracks the paper's Tables 1 and 2. It is biased
	// downwards on asset-pricing models.
	Structural
)

// String names the method as summaries print it.
func (m Method) String() string {
	return check.Enum(m, "penalized Galerkin", "two-stage", "two-stage, structural GCV")
}

// Degree is the degree of the polynomial pieces of a spline.
type Degree int

// The degrees on offer.
const (
	Linear Degree = iota + 1
	Quadratic
	Cubic
)

// String names the degree as summaries print it.
func (d Degree) String() string {
	return check.Enum(d, "", "linear", "quadratic", "cubic")
}

// Options tune a fit. The zero value is the Galerkin fit with quadratic splines
// on 50 intervals, a penalty on second differences, and its size chosen by REML.
type Options struct {
	Method Method
	// Knots is the number of equal intervals over the range of each state
	// variable, the paper's K: up to 500 for one variable and 20 for two. Zero
	// means 50 for one and 8 for two.
	Knots int
	// Degree left at zero means Quadratic.
	Degree Degree
	// PenaltyOrder is the order of the differences that are penalized, from 1 to
	// 3. A heavy penalty leaves a constant, a line or a parabola. Zero means 2.
	PenaltyOrder int
	// Lambda fixes the penalty. Zero chooses it from a grid of 121 values, from
	// 1e-5 to 1e7 times the number of rows to an interval.
	Lambda float64
	// Unpenalized fixes the penalty at the bottom of that grid. Some penalty must
	// remain, to bridge intervals that hold no data.
	Unpenalized bool
	// Unweighted stops the Galerkin fit at its pilot. The other methods never
	// use weights.
	Unweighted bool
	// Lags lets standard errors allow for Euler errors that are correlated up to
	// this lag, by Bartlett weights. The estimate does not change.
	Lags int
	// AllowNoPrice returns the fit with a warning, not an error, when the
	// estimated spectral radius is 1 or more. The curve is then no price. It is
	// for simulation studies, which must not drop their worst samples.
	AllowNoPrice bool
}

// resolved checks the options and fills in their defaults.
func (o Options) resolved(variables, pairs int) (Options, error) {
	usualKnots, mostKnots := penalized.Knots(variables)
	o.Knots = cmp.Or(o.Knots, usualKnots)
	o.Degree = cmp.Or(o.Degree, Quadratic)
	o.PenaltyOrder = cmp.Or(o.PenaltyOrder, 2)
	switch {
	case o.Method < Galerkin || o.Method > Structural:
		return o, check.BadInput("Options.Method is %d; use pspline.Galerkin, TwoStage or Structural", o.Method)
	case o.Degree < Linear || o.Degree > Cubic:
		return o, check.BadInput("Options.Degree is %d; use pspline.Linear, Quadratic or Cubic", o.Degree)
	case o.Unpenalized && o.Lambda != 0:
		return o, check.BadInput("Options.Lambda is %v but Options.Unpenalized is set; choose one", o.Lambda)
	}
	if err := check.First(
		check.Count("Options.PenaltyOrder", o.PenaltyOrder, 1, 3),
		check.Count("Options.Knots", o.Knots, max(1, o.PenaltyOrder+1-int(o.Degree)), mostKnots),
		check.NonNegative("Options.Lambda", o.Lambda),
		check.Count("Options.Lags", o.Lags, 0, longrun.MostLags(pairs)),
	); err != nil {
		return o, err
	}
	density := penalized.Density(pairs, o.Knots, variables)
	if err := penalized.CheckLambda(o.Lambda, density); err != nil {
		return o, fmt.Errorf("%w. For no penalty set Options.Unpenalized", err)
	}
	if o.Unpenalized {
		o.Lambda = penalized.Grid(density)[0]
	}
	return o, nil
}
