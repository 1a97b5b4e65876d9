package kalman

import "github.com/pricingkernel/pricingkernel/lib/process"

// parameters are those of equation (1), with variances for σ and τ. The filter is
// smooth in them even at τ = 0.
type parameters [4]float64

const (
	mean = iota
	rho
	shockVariance
	noiseVariance
)

func parametersOf(m process.HiddenAR1) parameters {
	return parameters{m.Mean, m.Rho, m.Sigma * m.Sigma, m.Noise * m.Noise}
}

// firstDoubt is P before any growth is seen.
func (p parameters) firstDoubt() float64 { return p[shockVariance] / (1 - p[rho]*p[rho]) }

// step is the part of equation (2) that does not depend on the data.
func (p parameters) step(doubt float64) (gain, nextDoubt float64) {
	gain = p[rho] * doubt / (doubt + p[noiseVariance])
	return gain, p[rho]*gain*p[noiseVariance] + p[shockVariance]
}

// filter returns the forecast of each row of growth from the rows before it, and
// then that of the period after the last; and the variance of each row's error.
func (p parameters) filter(growth []float64) (forecasts, variances []float64) {
	forecasts, variances = make([]float64, len(growth)+1), make([]float64, len(growth))
	forecasts[0] = p[mean]
	doubt, gain := p.firstDoubt(), 0.0
	for t, g := range growth {
		variances[t] = doubt + p[noiseVariance]
		gain, doubt = p.step(doubt)
		forecasts[t+1] = p[mean] + p[rho]*(forecasts[t]-p[mean]) + gain*(g-forecasts[t])
	}
	return forecasts, variances
}
