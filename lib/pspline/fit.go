package pspline

import (
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dated"
	"github.com/pricingkernel/pricingkernel/lib/internal/penalized"
	"github.com/pricingkernel/pricingkernel/lib/internal/simd"
	"github.com/pricingkernel/pricingkernel/lib/series"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// Fit estimates the price-dividend ratio of a claim to consumption, as a
// function of log consumption growth. Growth is in consecutive periods and in
// fractions: 0.005 for half a percent.
//
// Errors wrap [fault.ErrBadInput], [fault.ErrNoFinitePrice] or
// [fault.ErrNotIdentified].
func Fit(growth []float64, prefs utility.CRRA, opts Options) (*Result, error) {
	return fitConsumptionClaim(dated.Rows{}.After("growth", growth), prefs, opts)
}

// FitSeries is [Fit] for dated growth, which it converts to logs by its Units. The
// curve takes log growth whatever the series was in.
func FitSeries(growth series.Series, prefs utility.CRRA, opts Options) (*Result, error) {
	return FitStatesSeries([]series.Series{growth}, prefs, opts)
}

// FitStatesSeries is [FitStates] on the dates that the states share. The first is
// growth, as in [FitSeries].
func FitStatesSeries(states []series.Series, prefs utility.CRRA, opts Options) (*Result, error) {
	if states = slices.Clone(states); len(states) > 0 {
		states[0] = dated.Log(states[0])
	}
	rows, err := dated.Join(states...)
	if err != nil {
		return nil, err
	}
	return fitConsumptionClaim(rows, prefs, opts)
}

// FitStates is [Fit] with one or two state variables, one column each. The first
// is log consumption growth. A second is anything else that helps to forecast
// it, and the curve becomes a surface: a tensor product of splines, under one
// penalty for both directions.
func FitStates(states [][]float64, prefs utility.CRRA, opts Options) (*Result, error) {
	return fitConsumptionClaim(dated.Numbered("states", states), prefs, opts)
}

// FitDiscounted estimates the price-dividend ratio for any preferences and any
// dividend. States holds one or two columns. Discount has one row fewer:
// discount[t] is the stochastic discount factor times gross dividend growth,
// both from row t of the states to row t+1.
func FitDiscounted(states [][]float64, discount []float64, opts Options) (*Result, error) {
	rows := dated.Numbered("states", states)
	spreads, err := penalized.Describe(rows.Names, rows.Columns)
	if err != nil {
		return nil, err
	}
	warnings, err := checkDiscount(discount, len(states[0]))
	if err != nil {
		return nil, err
	}
	return estimate(rows, spreads, slices.Clone(discount), utility.CRRA{}, warnings, opts)
}

func fitConsumptionClaim(states dated.Rows, prefs utility.CRRA, opts Options) (*Result, error) {
	spreads, err := penalized.Describe(states.Names, states.Columns)
	if err != nil {
		return nil, err
	}
	warnings, err := checkGrowth(spreads[0], prefs)
	if err != nil {
		return nil, err
	}
	result, err := estimate(states, spreads, discountFactors(states.Columns[0][1:], prefs), prefs, warnings, opts)
	return result, check.Explained(err, warnings)
}

// discountFactors is β exp((1-γ) growth), made a piece at a time to stay in cache.
func discountFactors(growth []float64, prefs utility.CRRA) []float64 {
	discount := make([]float64, 0, len(growth))
	for piece := range slices.Chunk(growth, blockPairs) {
		y := discount[len(discount):][:len(piece)]
		simd.Line(y, 0, 1-prefs.Gamma, piece)
		simd.Exp(y)
		simd.Line(y, 0, prefs.Beta, y)
		discount = discount[:len(discount)+len(piece)]
	}
	return discount
}

// estimate fits checked data. It takes over discount, which becomes the
// residuals.
func estimate(states dated.Rows, spreads []check.Spread, discount []float64, prefs utility.CRRA, warnings []string, opts Options) (*Result, error) {
	opts, err := opts.resolved(len(spreads), len(discount))
	if err != nil {
		return nil, err
	}
	e := newEstimator(states.Columns, spreads, discount, opts)
	defer e.release()

	result := &Result{
		Method: opts.Method, Knots: opts.Knots, Degree: opts.Degree, PenaltyOrder: opts.PenaltyOrder,
		Prefs: prefs, Lags: opts.Lags, Dates: states.Dates, Warnings: warnings,
	}
	if states.Dates != nil {
		result.Names = states.Names
	}
	if err := e.accumulate(nil); err != nil {
		return nil, err
	}
	fit, err := e.checkedPilot(result)
	if err != nil {
		return nil, err
	}
	var weight *weights
	switch {
	case opts.Method != Galerkin:
		fit, err = e.twoStage(e.penalties())
	case !opts.Unweighted:
		fit, weight, err = e.reweight(fit, result)
	}
	if err != nil {
		return nil, err
	}
	if err := e.finish(result, fit, weight); err != nil {
		return nil, err
	}
	result.warnOfData(spreads)
	result.testSerial()
	result.warnOfPenalty(len(e.Frame.Null))
	result.Serial.Warning = check.Text(result.Warnings)
	return result, nil
}
