package pspline

import (
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dated"
	"github.com/pricingkernel/pricingkernel/lib/internal/parallel"
	"github.com/pricingkernel/pricingkernel/lib/internal/penalized"
	"github.com/pricingkernel/pricingkernel/lib/internal/simd"
	"github.com/pricingkernel/pricingkernel/lib/kalman"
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
// penalty for both directions unless [Options.SeparatePenalties] is set.
func FitStates(states [][]float64, prefs utility.CRRA, opts Options) (*Result, error) {
	return fitConsumptionClaim(dated.Numbered("states", states), prefs, opts)
}

// FitDiscounted estimates the price-dividend ratio for any preferences and any
// dividend. States holds one or two columns. Discount has one row fewer:
// discount[t] is the stochastic discount factor times gross dividend growth,
// both from row t of the states to row t+1.
func FitDiscounted(states [][]float64, discount []float64, opts Options) (*Result, error) {
	return fitDiscounted(dated.Numbered("states", states), discount, opts)
}

// FitDiscountedSeries is [FitDiscounted] on the dates that the series share. Discount
// is a gross factor near 1, dated at the end of its step as growth is. Nothing is
// converted by its Units.
func FitDiscountedSeries(states []series.Series, discount series.Series, opts Options) (*Result, error) {
	rows, err := dated.Join(append(slices.Clone(states), discount)...)
	if err != nil {
		return nil, err
	}
	last := len(states)
	factors := rows.Columns[last][1:]
	rows.Names, rows.Columns = rows.Names[:last], rows.Columns[:last]
	return fitDiscounted(rows, factors, opts)
}

func fitDiscounted(rows dated.Rows, discount []float64, opts Options) (*Result, error) {
	spreads, err := penalized.Describe(rows.Names, rows.Columns)
	if err != nil {
		return nil, err
	}
	warnings, err := check.Discount(discount, len(rows.Columns[0]), rows.Dates)
	if err != nil {
		return nil, err
	}
	result, err := estimate(sample{states: rows, spreads: spreads, discount: slices.Clone(discount), warnings: append(warnings, rows.Inherited...)}, opts)
	if err != nil {
		return nil, err
	}
	result.Warnings = append(result.Warnings, penalized.ReachWarnings(rows.Columns, discount, result.Radius)...)
	return result, nil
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
	result, err := estimate(sample{states, spreads, discountFactors(states.Columns[0][1:], prefs), prefs, nil, slices.Concat(warnings, states.Inherited)}, opts)
	return result, check.Explained(err, warnings)
}

// discountFactors is β exp((1-γ) growth), made a piece at a time to stay in cache.
func discountFactors(growth []float64, prefs utility.CRRA) []float64 {
	discount := make([]float64, len(growth))
	parallel.Rows(len(growth), func(_, start, end int) {
		for from := start; from < end; from += blockPairs {
			y := discount[from:min(from+blockPairs, end)]
			simd.Line(y, 0, 1-prefs.Gamma, growth[from:][:len(y)])
			simd.Exp(y)
			simd.Line(y, 0, prefs.Beta, y)
		}
	})
	return discount
}

// sample is checked data.
type sample struct {
	states   dated.Rows
	spreads  []check.Spread
	discount []float64 // which the fit takes over for its residuals
	prefs    utility.CRRA
	filter   *kalman.Result // that made the state, if any
	warnings []string
}

func estimate(data sample, opts Options) (*Result, error) {
	states, spreads, discount := data.states, data.spreads, data.discount
	opts, err := opts.resolved(len(spreads), len(discount))
	if err != nil {
		return nil, err
	}
	e := newEstimator(states.Columns, spreads, discount, opts)
	defer e.release()

	result := &Result{
		Method: opts.Method, Knots: opts.Knots, Degree: opts.Degree, PenaltyOrder: opts.PenaltyOrder,
		InstrumentKnots: opts.InstrumentKnots, InstrumentDegree: opts.InstrumentDegree,
		Prefs: data.prefs, Lags: opts.Lags, Dates: states.Dates, Warnings: data.warnings, State: state{Filter: data.filter},
	}
	e.filter = result.estimatedFilter()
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
	result.warnOfPenalty(len(e.Frame.Null), e.instruments.Size())
	result.Serial.Warning = check.Text(result.Warnings)
	return result, nil
}
