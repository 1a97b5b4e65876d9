package kalman

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
)

// sensitivity returns, with a row for each parameter, the derivative of the forecast
// made in each period, and what each period adds to the error in the estimate. That
// is its score times the inverse of the information (Harvey, "Forecasting, Structural
// Time Series Models and the Kalman Filter", section 3.4). It is not ok if the
// information is singular.
func (p parameters) sensitivity(growth []float64) (slopes, influence dense.Matrix, ok bool) {
	n := len(growth)
	forecasts, variances := p.filter(growth)
	slopes, scores := dense.New(len(p), n), dense.New(len(p), n)
	roots := dense.New(len(p), 2*n) // whose inner products are the information
	size := p[shockVariance] + p[noiseVariance]
	for k, scale := range (parameters{math.Sqrt(size), 1 - math.Abs(p[rho]), p[shockVariance], size}) {
		step, above, below := 1e-4*scale, p, p
		above[k], below[k] = p[k]+step, p[k]-step
		dForecast, dVariance := above.filter(growth)
		lowerForecasts, lowerVariances := below.filter(growth)
		floats.Scale(0.5/step, floats.SubTo(dForecast, dForecast, lowerForecasts))
		floats.Scale(0.5/step, floats.SubTo(dVariance, dVariance, lowerVariances))
		copy(slopes.Row(k), dForecast[1:])
		for t, variance := range variances {
			stdDev := math.Sqrt(variance)
			z, ofMean, ofVariance := (growth[t]-forecasts[t])/stdDev, dForecast[t]/stdDev, dVariance[t]/variance
			scores.Row(k)[t] = ofMean*z + ofVariance*(z*z-1)/2
			roots.Row(k)[t], roots.Row(k)[n+t] = ofMean, ofVariance/math.Sqrt2
		}
	}
	information := dense.NewCholesky(len(p))
	if information.FactorGram(roots.Slices()) >= 0 {
		return slopes, influence, false
	}
	influence = dense.Mul(information.Inverse(), scores)
	return slopes, influence, influence.Finite()
}
