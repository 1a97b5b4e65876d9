package learning

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// ContinuousTime is the economy of section 2.2: a unit elasticity, and log
// consumption a Brownian motion whose drift the investor learns. Everything is
// in closed form. Time is still measured in quarters.
type ContinuousTime struct {
	Rate  float64 // of time preference per quarter, about 0.006
	Gamma float64 // relative risk aversion
	Sigma float64 // volatility of log consumption
	Prior Normal  // without bounds; A is the paper's λ₀
}

// ContinuousEconomy is a solved [ContinuousTime].
type ContinuousEconomy struct{ Model ContinuousTime }

// Solve checks the parameters. At a unit elasticity an equilibrium always exists.
func (m ContinuousTime) Solve(ctx context.Context) (*ContinuousEconomy, error) {
	if err := check.First(m.validate(), ctx.Err()); err != nil {
		return nil, err
	}
	return &ContinuousEconomy{Model: m}, nil
}

func (m ContinuousTime) validate() error {
	if m.Prior.Lo != 0 || m.Prior.Hi != 0 {
		return check.BadInput("the closed forms need a prior without bounds; leave Prior.Lo and Prior.Hi at 0, or use UnknownMean")
	}
	return check.First(
		checkRange("Rate", m.Rate, 1e-6, 0.5, "it is the rate of time preference per quarter, such as 0.006, not a discount factor"),
		checkRange("Gamma", m.Gamma, 0, 200, "the paper's risk aversion is 10"),
		checkSigma("Sigma", m.Sigma), m.Prior.validate("Prior"),
	)
}

// gain is λ at date t (eq. 63).
func (e *ContinuousEconomy) gain(t, m float64) (float64, error) {
	a := e.Model.Prior.A
	return a / (1 + a*t), check.First(e.Model.validate(), checkRange("t", t, 0, 1e12, "it counts quarters since the prior"), checkRate("the mean m", m))
}

// At gives instantaneous prices, as rates per quarter, t quarters after the
// prior when the posterior mean is m. Value is (a + b·m)/(1-γ), with a and b as in eq. 69-71.
func (e *ContinuousEconomy) At(t, m float64) Prices {
	gain, err := e.gain(t, m)
	if err != nil {
		return unanswered(err)
	}
	c := e.Model
	risk, variance := 1-c.Gamma, c.Sigma*c.Sigma
	integral := 0.0 // e^z·E1(z) at z = β/λ: the printed definition of Ei lacks a minus sign
	if gain > 0 {
		integral = laplace(c.Rate/gain, func(x float64) float64 { return 1 / (1 + x) })
	}
	exposure := c.Gamma - risk/c.Rate*gain // eq. 73
	return Prices{
		Value:             (m + risk*variance/2*(1+gain/c.Rate+integral)) / c.Rate,
		WealthConsumption: 1 / c.Rate,
		PriceDividend:     1 / c.Rate,
		ExpectedGrowth:    m,
		RiskFree:          c.Rate + m + variance*(0.5-exposure), // eq. 72
		PriceOfRisk:       math.Abs(exposure) * c.Sigma,
		KernelVolatility:  math.Abs(exposure) * c.Sigma,
		Premium:           exposure * variance, // eq. 55
		LogPremium:        (exposure - 0.5) * variance,
		Volatility:        c.Sigma,
	}.checked().noting(c.doubts(m))
}

func (m ContinuousTime) doubts(mean float64) []string {
	return slices.Concat(sizeDoubts("the mean", max(math.Abs(mean), math.Abs(m.Prior.Mean)), usualRate), sizeDoubts("Sigma", m.Sigma, usualSigma))
}

// Yield is the real yield per quarter of a zero-coupon bond that matures in the
// given number of quarters. With x = λT it is
//
//	β + m + σ²[(1-γ)λ/β - 1/2 - x/2 + (1-γ)(1+x)ln(1+x)/x]
//
// which corrects eq. 79-84.
func (e *ContinuousEconomy) Yield(t, m, maturity float64) (float64, error) {
	gain, err := e.gain(t, m)
	if err = check.First(err, checkRange("maturity", maturity, 0, 1e12, "it counts quarters")); err != nil {
		return math.NaN(), err
	}
	c := e.Model
	x, growth := gain*maturity, 1.0
	if x > 0 {
		growth = (1 + x) * math.Log1p(x) / x
	}
	return c.Rate + m + c.Sigma*c.Sigma*((1-c.Gamma)*(gain/c.Rate+growth)-0.5-x/2), nil
}

// Summary gives the model and its prices at the prior.
func (e *ContinuousEconomy) Summary() report.Table {
	m := e.Model
	return summary("Learning about mean growth in continuous time", "at the prior", e.At(0, m.Prior.Mean),
		setting{"preferences", fmt.Sprintf("Epstein-Zin, rate %.6g, γ = %.6g, ψ = 1", m.Rate, m.Gamma)},
		setting{"mean", m.Prior.String()}, setting{"variance", InverseGamma{Mean: m.Sigma * m.Sigma}.String()})
}

// Figure draws prices as learning goes on and the belief stays at the prior's Mean.
func (e *ContinuousEconomy) Figure() report.Figure {
	return Profiles{trace("", sincePrior, quarters(400), func(t float64) Prices { return e.At(t, e.Model.Prior.Mean) })}.
		Draw("Learning about mean growth in continuous time", PriceOfRisk, RiskFree)
}
