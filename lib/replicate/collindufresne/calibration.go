package collindufresne

import (
	"math"

	"github.com/pricingkernel/pricingkernel/lib/learning"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/series"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

const (
	beta       = 0.994
	meanGrowth = 0.0045
	sigma      = 0.0165
	variance   = sigma * sigma
)

// Truth is the process of growth in sections 3.2 and 3.3.
func Truth() learning.Growth { return learning.Growth{Mean: meanGrowth, Sigma: sigma} }

// UnitElasticity is the economy of Table 1 and Figure 1, with a prior worth 40
// quarters. If it is truncated, mean growth lies between 0 and 1% a quarter.
func UnitElasticity(truncated bool) learning.UnknownMean {
	m := learning.UnknownMean{
		Prefs: utility.EpsteinZin{Beta: beta, Gamma: 10, Psi: 1},
		Sigma: 0.0135,
		Prior: learning.Normal{Mean: meanGrowth, A: 1.0 / 40},
	}
	if truncated {
		m.Prior.Hi = 0.01
	}
	return m
}

// Mean is the economy of Figures 2 and 3, which the paper draws at ψ = 0.5 and 2.
func Mean(psi float64) learning.UnknownMean {
	return learning.UnknownMean{
		Prefs:    utility.EpsteinZin{Beta: beta, Gamma: 10, Psi: psi},
		Sigma:    sigma,
		Prior:    learning.Normal{Mean: meanGrowth, A: 1, Lo: -0.003, Hi: 0.012},
		Leverage: 1.5,
	}
}

// MeanAndVariance is the economy of section 3.3 and Figure 4. The bounds on the
// mean are inferred to be those of [Mean]. It is solved for the paper's 110 years.
func MeanAndVariance() learning.UnknownVariance {
	m := Mean(2)
	return learning.UnknownVariance{
		Prefs: m.Prefs, Mean: m.Prior, Leverage: m.Leverage,
		Variance: learning.InverseGamma{Mean: variance, DF: 5, Lo: variance / 100, Hi: 100 * variance},
		Grid:     learning.Grid{Horizon: 440},
	}
}

// Variance is [MeanAndVariance] with the mean known.
func Variance() learning.UnknownVariance {
	m := MeanAndVariance()
	m.Mean = learning.Normal{Mean: meanGrowth}
	return m
}

// The paper's prior century holds one depression of 16 quarters.
const depressionQuarters, goodQuarters = 16, 384

// regimes is the process of section 6.1. It prints π₁₁ as 0.9975, which is near 383/384.
func regimes(timing learning.Timing) learning.Regimes {
	return learning.Regimes{
		Good:          learning.Growth{Mean: 0.0054, Sigma: 0.0098},
		Depression:    learning.Growth{Mean: -0.0115, Sigma: 0.0147},
		StayGood:      1 - 1.0/goodQuarters,
		StayDepressed: 1 - 1.0/depressionQuarters,
		Timing:        timing,
	}
}

// Panel is a panel of Table 2: what is unknown about growth in a depression.
type Panel int

// The panels, and the column of known parameters that they share.
const (
	Known  Panel = iota
	PanelA       // the mean
	PanelB       // the variance
	PanelC       // both
)

// Depression is an economy of Table 2, whose prior is worth the given number of
// years with one depression a century. The timing is inferred, and the
// dividend's own volatility makes its total the stated 11.5% a year.
func Depression(panel Panel, gamma, years float64) learning.UnknownDepression {
	m := learning.UnknownDepression{
		Prefs:    utility.EpsteinZin{Beta: beta, Gamma: gamma, Psi: 2},
		Regimes:  regimes(learning.OldRegime),
		Dividend: learning.Dividend{Leverage: 2.5, Sigma: 0.0511},
		Grid:     learning.Grid{Horizon: quarters},
	}
	truth, seen := m.Regimes.Depression, depressionQuarters*years/100
	if panel == PanelA || panel == PanelC {
		m.Mean = learning.Normal{Mean: truth.Mean, A: 1 / seen, Lo: truth.Mean - truth.Sigma, Hi: truth.Mean + truth.Sigma}
	}
	if v := truth.Sigma * truth.Sigma; panel == PanelB || panel == PanelC {
		m.Variance = learning.InverseGamma{Mean: v, DF: seen, Lo: 1e-6, Hi: 9 * v}
	}
	return m
}

// Transitions is an economy of Table 3. The priors are inferred to be the counts
// of one century, and the dividend's own volatility is fitted to the table's
// columns of known parameters.
func Transitions(gamma, beta float64) learning.UnknownTransitions {
	return learning.UnknownTransitions{
		Prefs:         utility.EpsteinZin{Beta: beta, Gamma: gamma, Psi: 2},
		Regimes:       regimes(learning.NewRegime),
		Dividend:      learning.Dividend{Leverage: 2.5, Sigma: 0.066, Jensen: true},
		StayGood:      learning.Beta{Stays: goodQuarters - 1, Exits: 1},
		StayDepressed: learning.Beta{Stays: depressionQuarters - 1, Exits: 1},
	}
}

// KnownTransitions is [Transitions] with the probabilities known.
func KnownTransitions(gamma, beta float64) learning.KnownRegimes {
	m := Transitions(gamma, beta)
	return learning.KnownRegimes{Prefs: m.Prefs, Regimes: m.Regimes, Dividend: m.Dividend}
}

// ModelUncertainty is an economy of section 7, for which the appendix gives no
// calibration. This one is that of Bansal and Yaron, "Risks for the Long Run"
// (2004), with constant volatility and turned from months into quarters. Their
// x has its own shock; here one shock drives both, and its Loading keeps their
// long-run variance of growth. The dividend keeps their volatility, and the
// prior gives even odds.
func ModelUncertainty() learning.UnknownModel {
	const (
		monthlyMean, monthlySigma = 0.0015, 0.0078
		monthlyRho, monthlyShock  = 0.979, 0.044
		leverage, dividendShock   = 3, 4.5
	)
	rho, quarterly := monthlyRho*monthlyRho*monthlyRho, monthlySigma*math.Sqrt(3)
	return learning.UnknownModel{
		Prefs:       utility.EpsteinZin{Beta: beta, Gamma: 10, Psi: 1.5},
		Growth:      learning.Growth{Mean: 3 * monthlyMean, Sigma: quarterly},
		Persistence: rho,
		Loading:     (1 - rho) * (math.Hypot(1, monthlyShock/(1-monthlyRho)) - 1),
		Probability: 0.5,
		Dividend:    learning.Dividend{Leverage: leverage, Sigma: quarterly * math.Sqrt(dividendShock*dividendShock-leverage*leverage), Jensen: true},
	}
}

// Century is a history like that of Figure 5, from 1911 to 2010, for an economy's
// FollowSeries. The Great Depression lasts 16 quarters from the end of 1929Q3. Quarterly
// data begin later, so growth is drawn from Table 2's regimes, as in the paper.
func Century(seed uint64) (growth, depressed series.Series) {
	start, onset := series.Quarter(1911, 1), series.Quarter(1929, 3)
	truth, rng := regimes(learning.OldRegime), process.Seeded(seed)
	rates, flags, law := make([]float64, quarters), make([]float64, quarters), truth.Good
	for t := range rates {
		rates[t], law = law.Mean+law.Sigma*rng.NormFloat64(), truth.Good
		if into := start.Add(t).Sub(onset); into >= 0 && into < depressionQuarters {
			flags[t], law = 1, truth.Depression
		}
	}
	return series.New("", start, rates).Named("simulated growth", "log change"), series.New("depression", start, flags)
}
