package pspline

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/bspline"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dated"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/penalized"
	"github.com/pricingkernel/pricingkernel/lib/kalman"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// FitFiltered estimates the price-dividend ratio of a claim to consumption, as a
// function of the growth that a Kalman filter expects for next period. Use it where
// growth is not Markov in itself. The filter supplies only the state: the curve
// still comes from the sample's Euler equation, with no law of motion.
//
// Standard errors, bands and contrasts allow for the filter's estimated parameters.
// They are for the ratio at a given level of expected growth.
func FitFiltered(filter *kalman.Result, prefs utility.CRRA, opts Options) (*Result, error) {
	if filter == nil || len(filter.State.Growth) == 0 {
		return nil, check.BadInput("filter is empty; make it with kalman.Fit or kalman.FitSeries")
	}
	growth := filter.State.Growth
	if _, err := checkGrowth(check.Describe("growth", growth), prefs); err != nil { // the filter has its warnings
		return nil, err
	}
	states := dated.Rows{Dates: slices.Clone(filter.Dates)}.After("expected growth", filter.State.Expected)
	spreads, err := penalized.Describe(states.Names, states.Columns)
	if err != nil {
		return nil, err
	}
	kept := *filter
	result, err := estimate(sample{states, spreads, discountFactors(growth[1:], prefs), prefs, &kept, slices.Clone(filter.Warnings)}, opts)
	return result, check.Explained(err, filter.Warnings)
}

// estimatedFilter is nil unless the state came from a filter with estimated parameters.
func (r *Result) estimatedFilter() *kalman.Result {
	if filter := r.State.Filter; filter != nil && filter.Estimated {
		return filter
	}
	return nil
}

// filterEffect is what the error in a filter's parameters does to the moments Σ w e z,
// for instruments z. As in any two-step estimator, period t then adds w e z + Dψ to
// them, where ψ is what it adds to that error and D is their derivative. The paper
// drops Dψ as small beside the error of a series estimator, but a penalized curve is
// often nearly a line, which is estimated no more slowly than the filter is.
type filterEffect struct {
	*estimator
	derivative dense.Matrix // D', with a row for each parameter
}

// filterEffect needs the discount factors and the pilot, so it must come before they
// are replaced. It leaves out the change in w z, which multiplies e and has no mean.
func (e *estimator) filterEffect(coefficients []float64, weight *weights) *filterEffect {
	slope := make([]float64, len(e.states[0]))
	for t, x := range e.states[0] {
		slope[t] = penalized.Read(e.basis, []float64{x}, 0).Of(coefficients)
	}
	w, change := make([]float64, len(e.discount)), make([]float64, len(e.discount))
	weight.fill(w, e.fitted)
	var rows [][]float64
	for _, moved := range e.filter.State.Slopes.Slices() {
		for t, y := range e.discount {
			change[t] = w[t] * (y*slope[t+1]*moved[t+1] - slope[t]*moved[t])
		}
		rows = append(rows, bspline.Project(e.instruments, e.states, change))
	}
	return &filterEffect{e, dense.FromRows(rows...)}
}

// addTo turns the long-run sum of squares of w e z into that of w e z + Dψ, given the
// scores w e. Score t is for the step into period t+1.
func (f *filterEffect) addTo(meat dense.Matrix, scores []float64) {
	influence := f.filter.State.Influence
	smoothed, n := influence.Clone(), influence.Cols // with Bartlett weights on its neighbours
	var rows [][]float64
	for k, psi := range influence.Slices() {
		row := smoothed.Row(k)
		for lag := 1; lag <= f.opts.Lags; lag++ {
			weight := 1 - float64(lag)/float64(f.opts.Lags+1)
			floats.AddScaled(row[lag:], weight, psi[:n-lag])
			floats.AddScaled(row[:n-lag], weight, psi[lag:])
		}
		rows = append(rows, bspline.Project(f.instruments, f.states, floats.MulTo(make([]float64, n-1), scores, row[1:])))
	}
	d := f.derivative.T()
	cross := dense.Mul(d, dense.FromRows(rows...))
	meat.AddScaled(1, cross).AddScaled(1, cross.T()).AddScaled(1, dense.Sandwich(d, dense.Dots(influence, smoothed)))
}
