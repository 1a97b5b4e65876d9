package economy

import (
	"math"

	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// BansalYaron is the monthly calibration of Bansal and Yaron (2004), with a
// changing variance and risk aversion of 10.
func BansalYaron() LongRunRisk {
	return LongRunRisk{
		Prefs: utility.EpsteinZin{Beta: 0.998, Gamma: 10, Psi: 1.5},
		Mean:  0.0015, Rho: 0.979, PhiE: 0.044,
		Sigma: 0.0078, Nu: 0.987, SigmaW: 2.3e-6,
		DividendMean: 0.0015, Leverage: 3, PhiD: 4.5,
		PerYear: 12,
	}
}

// BansalKikuYaron is the monthly calibration of Bansal, Kiku and Yaron (2012),
// whose variance is far more persistent.
func BansalKikuYaron() LongRunRisk {
	return LongRunRisk{
		Prefs: utility.EpsteinZin{Beta: 0.9989, Gamma: 10, Psi: 1.5},
		Mean:  0.0015, Rho: 0.975, PhiE: 0.038,
		Sigma: 0.0072, Nu: 0.999, SigmaW: 2.8e-6,
		DividendMean: 0.0015, Leverage: 2.5, PhiD: 5.96, Pi: 2.6,
		PerYear: 12,
	}
}

// CampbellCochrane is the monthly calibration of Campbell and Cochrane (1999), with
// their claim to dividends. Set DividendSigma to 0 for their claim to consumption.
func CampbellCochrane() Habit {
	return Habit{
		Gamma: 2, Mean: 0.0189 / 12, Sigma: 0.015 / math.Sqrt(12), Phi: math.Pow(0.87, 1.0/12), RiskFree: 0.0094 / 12,
		DividendSigma: 0.112 / math.Sqrt(12), Correlation: 0.2,
		PerYear: 12,
	}
}

// MehraPrescott is the annual chain of Mehra and Prescott (1985): low growth and
// then high. They try many preferences; these are power utility with β = 0.99 and γ = 2.5.
func MehraPrescott() Markov {
	const mean, spread, stay = 1.018, 0.036, 0.43
	return Markov{
		Prefs: utility.EpsteinZin{Beta: 0.99, Gamma: 2.5, Psi: 1 / 2.5},
		Growth: process.Chain{
			States:     []float64{math.Log(mean - spread), math.Log(mean + spread)},
			Transition: [][]float64{{stay, 1 - stay}, {1 - stay, stay}},
		},
		Leverage: 1, PerYear: 1,
	}
}

// Barro is a monthly version of the disasters of Barro (2009), under power utility
// with γ = 4. They strike 1.7 times a century. Their two sizes b are ours, fitted to
// his E[b] = 0.29, E(1-b)⁻³ = 4.05 and E(1-b)⁻⁴ = 7.69.
func Barro() Markov {
	const drift, disaster, large = 0.025 / 12, 0.017 / 12, 0.1475
	law := func() []float64 { return []float64{1 - disaster, disaster * (1 - large), disaster * large} }
	return Markov{
		Prefs: utility.EpsteinZin{Beta: math.Exp(-0.027 / 12), Gamma: 4, Psi: 0.25},
		Growth: process.Chain{
			States:     []float64{drift, drift + math.Log1p(-0.2383), drift + math.Log1p(-0.5888)},
			Transition: [][]float64{law(), law(), law()},
		},
		Sigma: 0.02 / math.Sqrt(12), Leverage: 1, PerYear: 12,
	}
}
