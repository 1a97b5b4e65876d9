package cui

import (
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/solve"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// Economy is a Lucas tree whose true price-dividend ratio can be computed.
type Economy struct {
	Name   string
	Growth process.Process // a process.AR1 or process.ThresholdAR, of log growth
	Prefs  utility.CRRA
}

// The paper also prints σ = 0.0379 and Γ = -0.179. These are Burnside's values,
// and the ones that its perturbation errors support.
const (
	meanGrowth      = 0.0179
	shockSize       = 0.0348
	mildPersistence = -0.139
	highPersistence = 0.8
)

func tree(name string, growth process.Process) Economy {
	return Economy{Name: name, Growth: growth, Prefs: utility.CRRA{Beta: 0.96, Gamma: 2.5}}
}

// B11 is design B.1.1: growth is almost independent, and the price almost flat.
func B11() Economy {
	return tree("B.1.1", process.AR1{Mean: meanGrowth, Rho: mildPersistence, Sigma: shockSize})
}

// B12 is design B.1.2: growth is persistent, and the price not far from infinite.
func B12() Economy {
	return tree("B.1.2", process.AR1{Mean: meanGrowth, Rho: highPersistence, Sigma: shockSize})
}

// B2 is design B.2, equation 17: growth is persistent and calm after a rise, and
// twice as volatile after a fall. As printed, μ is an intercept and not the mean.
func B2() Economy {
	return tree("B.2", process.ThresholdAR{
		Below: process.Regime{Intercept: meanGrowth, Rho: mildPersistence, Sigma: 2 * shockSize},
		Above: process.Regime{Intercept: meanGrowth, Rho: highPersistence, Sigma: shockSize},
	})
}

// Truth is the economy's price-dividend ratio.
func (e Economy) Truth() (*solve.Solution, error) {
	switch growth := e.Growth.(type) {
	case process.AR1:
		return solve.Exact(growth, e.Prefs)
	case process.ThresholdAR:
		return solve.Quadrature(growth, e.Prefs)
	}
	return nil, check.BadInput("the economy's Growth is a %T; it must be a process.AR1 or a process.ThresholdAR", e.Growth)
}
