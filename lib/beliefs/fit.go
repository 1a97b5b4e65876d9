package beliefs

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/euler"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

// Result is a system of beliefs. Means are of the system's variable, in logs per
// period, and its slices run over the window.
type Result struct {
	// Options are those in force, with the defaults filled in and with Prefs as
	// fitted. Given beliefs need no preferences; without any, Prefs is zero.
	Options
	InstrumentLags          int     // those in force
	GammaStdErr, BetaStdErr float64 // 0 unless fitted

	Stationary []Forecast // what history predicts
	Sentiment  []float64  // what beliefs add to its mean
	Belief     []float64  // the believed mean
	Actual     []float64  // what then happened
	Dates      []float64  // of Actual, if the data had any

	Periods []series.Period // of all N rows, if the data came from [DataFrom]

	// BeliefMean is the long-run mean that the beliefs imply: their average over
	// the window. Rational beliefs put it near HistoricalMean, that of all N rows.
	BeliefMean, HistoricalMean float64
	// The root mean squared errors of the two forecasts, over the window.
	BeliefRMSE, StationaryRMSE float64

	N        int     // rows, after the lags
	Repaired int     // of those, the ones whose fitted variance was too small
	History  history // the rows, kept for [Result.Test]
	Warnings []string
}

// leastGamma is the size of risk aversion below which system C, which divides
// by it, is refused.
const leastGamma = 1e-6

// Fit estimates the stationary measure and the preferences, and deduces the
// beliefs in the window.
func Fit(data Data, opts Options) (*Result, error) {
	if err := data.validate(); err != nil {
		return nil, err
	}
	opts, err := opts.resolve(data)
	if err != nil {
		return nil, err
	}
	h, err := newHistory(data, opts)
	if err != nil {
		return nil, err
	}
	r := &Result{Options: opts, InstrumentLags: opts.Lags, History: h, N: len(h.Growth), Warnings: data.warnings()}
	if data.Periods != nil {
		r.Periods = slices.Clone(data.Periods[opts.Lags:])
	}
	stationary := newMeasure(h, opts)
	if err := stationary.fit(h); err != nil {
		return nil, err
	}
	if err := r.fitPreferences(); err != nil {
		return nil, err
	}
	if data.Dates != nil {
		r.Dates = slices.Clone(data.Dates[len(data.Dates)-r.Window:])
	}
	r.deduce(stationary)
	r.warn()
	return r, nil
}

func (r *Result) fitPreferences() (err error) {
	if estimator := newTwoStep(r.History, r.Options); estimator != nil {
		if r.Prefs, err = estimator.fit(); err != nil {
			return err
		}
		if r.GammaStdErr, r.BetaStdErr, err = estimator.stdErr(r.Prefs); err != nil {
			return err
		}
	}
	if r.dividesByGamma() && math.Abs(r.Prefs.Gamma) < leastGamma {
		return check.NotIdentified("risk aversion is %.3g, so beliefs about consumption move no price; use system R or other preferences", r.Prefs.Gamma)
	}
	return nil
}

func (r *Result) beliefsGiven() bool   { return len(r.History.Beliefs) > 0 }
func (r *Result) dividesByGamma() bool { return r.System == SystemC && !r.beliefsGiven() }

func (r *Result) deduce(stationary *measure) {
	h, first := r.History, r.N-r.Window
	for t := range r.N {
		forecast, repaired := stationary.forecast(t)
		if repaired {
			r.Repaired++
		}
		if t >= first {
			r.Stationary = append(r.Stationary, forecast)
		}
	}
	r.Belief = make([]float64, r.Window)
	h.believe(r.Belief, make([]float64, r.Window), r.Stationary, r.System, r.Prefs)
	r.Sentiment = floats.SubTo(make([]float64, r.Window), r.Belief, r.stationaryMeans())
	variable := h.variable(r.System)
	r.Actual = slices.Clone(variable[first:])
	r.BeliefMean, r.HistoricalMean = stat.Mean(r.Belief, nil), stat.Mean(variable, nil)
	root := math.Sqrt(float64(r.Window))
	r.BeliefRMSE, r.StationaryRMSE = floats.Distance(r.Actual, r.Belief, 2)/root, floats.Distance(r.Actual, r.stationaryMeans(), 2)/root
}

func (r *Result) stationaryMeans() []float64 {
	means := make([]float64, len(r.Stationary))
	for t, forecast := range r.Stationary {
		means[t], _ = forecast.marginal(r.System)
	}
	return means
}

func (r *Result) warn() {
	add := func(when bool, format string, args ...any) {
		if when {
			r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
		}
	}
	gamma := r.Prefs.Gamma
	add(r.Method != Given && math.Abs(gamma) >= euler.DefaultMaxGamma, "Risk aversion stopped at its bound, %g; these rows do not identify it.", gamma)
	add(gamma < 0, "Risk aversion is estimated below zero, which would be a love of risk.")
	add(r.dividesByGamma() && math.Abs(gamma) < 1.96*r.GammaStdErr,
		"The 95%% interval for risk aversion covers zero, and system C divides by it. Neither the size nor the sign of the sentiments is known, and a test that does not reject is no evidence of rationality.")
	add(r.dividesByGamma() && r.Method == Bill,
		"Sentiments about consumption would also move the bill's price, so preferences fitted to it absorb them. For system C, give Prefs.")
	add(r.Repaired > r.N/10, "The fitted variance was too small or negative in %d of %d rows and was repaired. Consider ConstantVariance.", r.Repaired, r.N)
	add(r.beliefsGiven() && math.Abs(r.BeliefMean-r.HistoricalMean) > stat.StdDev(r.History.variable(r.System), nil),
		"The given beliefs are over a standard deviation of the data from their mean. Check that they are real log rates per period, not annual ones.")
	add(check.Varies("", r.Belief) == nil && stat.Correlation(r.Belief[1:], r.Belief[:r.Window-1], nil) > 0.8,
		"The beliefs are very persistent, so one window says little about their long-run mean and the tests may reject too often.")
	add(!check.IsFinite(floats.Sum(r.PriceOfRisk().Total)), "The price of risk overflows in some rows; read its median.")
}
