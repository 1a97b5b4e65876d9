package regress

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/longrun"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
)

// warn adds the doubts about a fit's standard errors.
func (d design) warn(r *Result, qr *dense.QR, spec longrun.Spec) {
	r.warnOfLags()
	if r.Errors != Classical { // which are exact in any sample, if their assumptions hold
		r.Warnings = append(r.Warnings, check.Short(r.N)...)
	}
	if floats.Norm(r.Residuals, 2) <= 1e-12*floats.Norm(sample.Centred(r.Fitted), 2) {
		r.warn("The fit is exact, so the standard errors are rounding noise.")
		return
	}
	d.warnOfDependence(r)
	for j := range r.Coef {
		// Coefficient j is the sum of the outcomes times these weights.
		weights := make([]float64, r.N)
		for i, q := range qr.Q {
			floats.AddScaled(weights, qr.RInverse.At(j, i), q)
		}
		if r.Errors == Classical {
			r.warnOfUnequalVariance(j, weights)
		} else if r.Errors != Hodrick1B {
			r.warnOfLeverage(j, weights, qr.Q, spec)
		}
	}
}

func (r *Result) warn(format string, args ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
}

func (r *Result) warnOfLags() {
	if r.Horizon > 1 && (r.Errors == Classical || r.Errors == White) {
		r.warn("The rows overlap and these standard errors ignore it, so they are too small. Use Hodrick1B.")
	}
	if r.Horizon > 1 && (r.Errors == NeweyWest || r.Errors == HansenHodrick) && r.Lags < r.Horizon-1 {
		r.warn("The rows overlap by %d periods but the standard errors stop at lag %d. Raise Lags, or use Hodrick1B.", r.Horizon-1, r.Lags)
	}
	if r.Bandwidth > float64(r.N)/4 {
		r.warn("The bandwidth, %.4g, is over a quarter of the %d rows, so the standard errors are unreliable and tend to be too small.", r.Bandwidth, r.N)
	}
}

// warnOfDependence looks for more serial correlation than the errors allow for.
func (d design) warnOfDependence(r *Result) {
	switch {
	case r.Errors == Hodrick1B:
		r.Warnings = append(r.Warnings, longrun.SerialOf(d.returns).Warnings("The one-period outcomes", "Hodrick1B assumes that they are not; compare with NeweyWest.")...)
	case r.Horizon > 1:
	case r.Errors == Classical || r.Errors == White:
		r.Warnings = append(r.Warnings, longrun.SerialOf(r.Residuals).Warnings("The residuals", "Use NeweyWest.")...)
	default:
		// Engle and Granger's test cannot reject a unit root, at the 1% level, above about 1 − 30/N.
		e := r.Residuals
		if rho := floats.Dot(e[1:], e[:r.N-1]) / floats.Dot(e[:r.N-1], e[:r.N-1]); rho > max(0.8, 1-30/float64(r.N)) {
			r.warn("The residuals have autocorrelation %.3f and may not be stationary, which no standard errors allow for. The regression may be spurious; try differences.", rho)
		}
	}
}

// warnOfUnequalVariance compares a classical standard error with White's.
func (r *Result) warnOfUnequalVariance(j int, weights []float64) {
	floats.Mul(weights, r.Residuals)
	if ratio := floats.Norm(weights, 2) / r.StdErr[j]; ratio > 1+max(0.2, 2.5/math.Sqrt(float64(r.N))) {
		r.warn("The errors do not have one variance: White's standard error of %s is %.1f times the classical one. Use White or NeweyWest.", r.Names[j], ratio)
	}
}

// warnOfLeverage finds a coefficient that rests on a few rows, as a dummy's does.
// The fit absorbs their errors, so a robust variance misses a share of the true
// one. For independent errors and hat matrix H that share is Σₜₛ w(t−s) aₜaₛHₜₛ,
// where the weights a have unit length.
func (r *Result) warnOfLeverage(j int, weights []float64, q [][]float64, spec longrun.Spec) {
	floats.Scale(1/floats.Norm(weights, 2), weights)
	squares := dense.Squares(weights)
	rows := 1 / floats.Dot(squares, squares) // which is m for a dummy of m rows
	if rows > min(30, float64(r.N)/8) {
		return
	}
	spec.Prewhiten = false
	absorbed, err := sumOfScores(scores(q, weights), spec)
	if missed := absorbed.Trace(); err == nil && missed > min(0.24+r.Bandwidth*float64(len(q))/float64(r.N), 0.6) {
		r.warn("The coefficient of %s rests on about %.0f of the rows, whose leverage reaches %.2f, so its robust standard error misses about %.0f%% of its variance. Use Classical errors for it.",
			r.Names[j], rows, highestLeverage(q), 100*min(missed, 1))
	}
}

func highestLeverage(q [][]float64) float64 {
	leverage := make([]float64, len(q[0]))
	for _, column := range q {
		floats.Add(leverage, dense.Squares(column))
	}
	return floats.Max(leverage)
}
