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
	// TwoStage is "two-stage GCV": equation (3) with GCV on the second-stage
	// residual y - Ψ̂a. It is our reading of the paper's Proposition 1, and picks far
	// lighter penalties than the paper reports, so that it hardly smooths.
	TwoStage
	// Structural is "structural GCV", our other reading: GCV on the Euler residual
	// y - Ψa. With a PenaltyOrder of 1 it tracks the paper's Tables 1 and 2. It is
	// biased downwards on asset-pricing models.
	Structural
)

// String names the method. Saved studies hold these names, so they never change.
func (m Method) String() string {
	return check.Enum(m, "penalized Galerkin", "two-stage", "two-stage, structural GCV")
}

// label names the method in summaries and legends.
func (m Method) label() string {
	return check.Enum(m, "penalized Galerkin", "two-stage GCV", "structural GCV")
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
	// InstrumentKnots and InstrumentDegree give the first stage of TwoStage and
	// Structural a basis of its own, the paper's q′ ≠ q. Zero means Knots and Degree.
	// With fewer instruments than splines, only the penalty pins the curve down.
	InstrumentKnots  int
	InstrumentDegree Degree
	// PenaltyOrder is the order of the differences that are penalized, from 1 to
	// 3. A heavy penalty leaves a constant, a line or a parabola. Zero means 2.
	PenaltyOrder int
	// Lambda fixes the penalty. Zero chooses it from a grid of 121 values, from
	// 1e-5 to 1e7 times the number of rows to an interval.
	Lambda float64
	// SecondLambda fixes the penalty along the second of two states, and leaves Lambda
	// to the first. Zero means the same penalty for both.
	SecondLambda float64
	// SeparatePenalties chooses a penalty for each of two states from that grid, with
	// one of them 1, 10, ... or a million times the other.
	SeparatePenalties bool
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
	if err := check.First(o.resolveInstruments(mostKnots), o.checkSecondPenalty(variables, density)); err != nil {
		return o, err
	}
	if err := penalized.CheckLambda(o.Lambda, density); err != nil {
		return o, fmt.Errorf("%w. For no penalty set Options.Unpenalized", err)
	}
	if o.Unpenalized {
		o.Lambda = penalized.Grid(density)[0]
	}
	return o, nil
}

func (o *Options) resolveInstruments(mostKnots int) error {
	if o.InstrumentKnots == 0 && o.InstrumentDegree == 0 {
		return nil
	}
	if o.Method == Galerkin {
		return check.BadInput("an instrument basis has no meaning for the default Method, whose instruments are its own splines; " +
			"leave out Options.InstrumentKnots and InstrumentDegree, or choose pspline.TwoStage or Structural")
	}
	o.InstrumentKnots, o.InstrumentDegree = cmp.Or(o.InstrumentKnots, o.Knots), cmp.Or(o.InstrumentDegree, o.Degree)
	if o.InstrumentDegree < Linear || o.InstrumentDegree > Cubic {
		return check.BadInput("Options.InstrumentDegree is %d; use pspline.Linear, Quadratic or Cubic", o.InstrumentDegree)
	}
	if err := check.Count("Options.InstrumentKnots", o.InstrumentKnots, max(1, o.PenaltyOrder+1-int(o.InstrumentDegree)), mostKnots); err != nil {
		return err
	}
	if instruments, splines := o.InstrumentKnots+int(o.InstrumentDegree), o.Knots+int(o.Degree); o.Unpenalized && instruments < splines {
		return check.NotIdentified("%d instruments cannot pin down %d splines without a penalty; raise Options.InstrumentKnots, or leave out Unpenalized", instruments, splines)
	}
	return nil
}

// widestRatio keeps the lighter of two given penalties from being lost in the
// rounding of the heavier.
const widestRatio = 1e8

func (o *Options) checkSecondPenalty(variables int, density float64) error {
	switch {
	case o.SecondLambda == 0 && !o.SeparatePenalties:
		return nil
	case variables == 1:
		return check.BadInput("Options.SecondLambda and SeparatePenalties have no meaning for one state; leave them out")
	case o.SeparatePenalties && (o.Lambda != 0 || o.SecondLambda != 0 || o.Unpenalized):
		return check.BadInput("Options.SeparatePenalties chooses the penalties, but Lambda, SecondLambda or Unpenalized fixes them; choose one")
	case o.SeparatePenalties:
		return nil
	case o.Lambda == 0:
		return check.BadInput("Options.SecondLambda is %v but Lambda is not set; give both, or set SeparatePenalties to have both chosen", o.SecondLambda)
	}
	return check.Range("Options.SecondLambda", o.SecondLambda, max(o.Lambda/widestRatio, penalized.LeastLambda(density)), o.Lambda*widestRatio,
		"a penalty further from Lambda, or lighter, is lost in rounding")
}
