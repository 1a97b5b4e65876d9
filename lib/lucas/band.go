package lucas

import (
	"fmt"
	"math"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/internal/sketch"
	"github.com/pricingkernel/pricingkernel/lib/pspline"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// Band covers the curve at each point with the given probability, such as 0.95. Give
// one column of points for each state variable, or none for an even grid.
//
// For the default fit to one state, or to two in the form [PriceDividend], it is the
// confidence band of package pspline for the same Euler equation, stretched to hold
// At. Its upper edge can be infinite. After [FitDiscounted] that holds for every method.
// Otherwise, or if you set a Prior, it is [bayes.Posterior.Band].
func (r *Result) Band(level float64, at ...[]float64) (curve.Band, error) {
	if !r.SplineBand {
		return r.doubted(r.Posterior.Band(level, at...))
	}
	return r.splineBand((*pspline.Result).Band, level, at)
}

// UniformBand is [Result.Band] for all the points at once.
func (r *Result) UniformBand(level float64, at ...[]float64) (curve.Band, error) {
	if !r.SplineBand {
		return r.doubted(r.Posterior.UniformBand(level, at...))
	}
	return r.splineBand((*pspline.Result).UniformBand, level, at)
}

// Figure is [bayes.Posterior.Figure] with [Result.Band].
func (r *Result) Figure() report.Figure { return sketch.Posterior(&r.State, r.Band).Figure() }

// skewed is the relative standard error beyond which a level's error is far from symmetric.
const skewed = 0.15

// doubted adds what is known to go wrong with a method's own band.
func (r *Result) doubted(band curve.Band, err error) (curve.Band, error) {
	const remedy = " The default fit's band allows for that."
	switch {
	case err != nil:
	case r.Method == Classical && band.Uniform:
		band.Warnings = append(band.Warnings, "A classical uniform band rests on a few rows in the tails, and covers much less than it claims."+remedy)
	case r.Method == Classical && r.StdErr(r.State.Middle...) > skewed*r.At(r.State.Middle...):
		band.Warnings = append(band.Warnings, "The level is so uncertain that its error is skewed, and this symmetric band is too short above."+remedy)
	case r.Method != Classical && r.Discount != nil && len(r.State.Data) > 2:
		band.Warnings = append(band.Warnings, "With more than two states this is a credible band, which may hold the true ratio less often than it claims.")
	case r.Method != Classical && r.Form.hasSpline(len(r.State.Data)):
		if spline, err := r.spline(0); err == nil {
			band.Warnings = append(band.Warnings, r.gapWarnings(spline)...)
		}
	}
	return band, err
}

// hasSpline reports that package pspline can fit the same equation.
func (f Form) hasSpline(variables int) bool {
	return variables == 1 || variables == 2 && f == PriceDividend
}

func (r *Result) splineBand(banded func(*pspline.Result, float64, ...[]float64) (curve.Band, error), level float64, at [][]float64) (curve.Band, error) {
	box := r.Range()
	points, err := box.Points(at...)
	if err != nil {
		return curve.Band{}, err
	}
	spline, err := r.spline(r.Lags)
	if err != nil {
		return curve.Band{}, fmt.Errorf("the band needs a spline fit; CredibleBand does not: %w", err)
	}
	inside := dense.New(len(points), len(box.Lo))
	for i, point := range points {
		nearest, _ := box.Nearest(point...)
		copy(inside.Row(i), nearest)
	}
	columns := inside.T().Slices()
	band, err := banded(spline, level, r.splineStates(columns)...)
	if err != nil {
		return curve.Band{}, err
	}
	var own []string // the band's, which follow the spline's
	if r.Discount != nil {
		own = band.Warnings[len(spline.Warnings):]
	}
	band.Points, band.Warnings = points, slices.Concat(r.Warnings, own, r.gapWarnings(spline))
	for i, point := range points {
		value, dividend := r.At(point...), r.dividend(columns[0][i])
		lower, upper := dividend*band.Lower[i], dividend*band.Upper[i]
		if lower < 0 && value > 0 {
			lower, upper = 0, math.Inf(1)
		}
		band.Value[i], band.Lower[i], band.Upper[i], band.Outside[i] = value, min(lower, value), max(upper, value), box.Outside(point...)
	}
	return band, nil
}

// spline fits price over dividend.
func (r *Result) spline(lags int) (*pspline.Result, error) {
	states, opts := r.splineStates(r.State.Data), pspline.Options{Lags: lags, AllowNoPrice: true}
	if r.Discount != nil {
		return pspline.FitDiscounted(states, r.Discount, opts)
	}
	discount := slices.Clone(states[0][1:])
	for t, growth := range discount {
		if r.Form == Price {
			growth -= states[0][t]
		}
		discount[t] = r.Prefs.Beta * math.Exp((1-r.Prefs.Gamma)*growth)
	}
	return pspline.FitDiscounted(states, discount, opts)
}

// dividend turns the spline's ratio into the curve's units, at this first state.
func (r *Result) dividend(state float64) float64 {
	if r.Form == Price {
		return state
	}
	return 1
}

// splineStates puts output or growth in logs.
func (r *Result) splineStates(columns [][]float64) [][]float64 {
	if r.Discount != nil {
		return columns
	}
	return slices.Concat([][]float64{sample.Logs(columns[0])}, columns[1:])
}

// gapWarnings holds the posterior against the spline, which has no prior to pull it.
// It does not repeat the fit's own warning.
func (r *Result) gapWarnings(spline *pspline.Result) []string {
	middle := r.State.Middle
	value, other := r.At(middle...), r.dividend(middle[0])*spline.At(slices.Concat(r.splineStates(dense.View(len(middle), 1, middle).Slices())...)...)
	warning := fmt.Sprintf("At the median state the estimate is %.4g, but package pspline gives %.4g, over half a posterior standard deviation away. "+
		"The prior may be pulling it; compare with Method: lucas.Classical.", value, other)
	if r.Method == Classical || !(math.Abs(value-other) > r.StdErr(middle...)/2+1e-6*math.Abs(value)) || slices.Contains(r.Warnings, warning) {
		return nil
	}
	return []string{warning}
}
