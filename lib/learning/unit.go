package learning

import (
	"math"

	"github.com/pricingkernel/pricingkernel/lib/internal/recursion"
)

// unitElasticity holds the closed forms of section 2.1, for ψ = 1 and a normal
// belief without bounds that is worth count = 1/A quarters of data.
type unitElasticity struct {
	prefs        *recursion.Prefs
	sigma, count float64
}

func (e iid) unit(t int) unitElasticity {
	return unitElasticity{e.prefs, e.prior.centre().Sigma, 1/e.prior.mean.A + float64(t)}
}

func (u unitElasticity) after(quarters int) unitElasticity {
	u.count += float64(quarters)
	return u
}

// duration is b = β/(1-β), the loading of log value on the mean (eq. 16).
func (u unitElasticity) duration() float64 { return u.prefs.Beta / (1 - u.prefs.Beta) }

// spread is the standard deviation of growth as the investor sees it (eq. 2).
func (u unitElasticity) spread() float64 { return u.sigma * math.Sqrt(1+1/u.count) }

// revision is the standard deviation of the change in the belief (eq. 3).
func (u unitElasticity) revision() float64 { return u.spread() / (u.count + 1) }

// sharpe is the loading of minus the log kernel on the shock (eq. 25).
func (u unitElasticity) sharpe() float64 {
	return u.prefs.Gamma*u.spread() - u.prefs.Risk*u.duration()*u.revision()
}

// rateLessMean is f, the risk-free rate less the mean (eq. 29).
func (u unitElasticity) rateLessMean() float64 {
	return -u.prefs.LogBeta + u.spread()*(u.spread()/2-u.sharpe())
}

// value is eq. 14-15. Partial fractions turn that sum into Σ βʲ/(count+j),
// which is the integral below.
func (u unitElasticity) value(mean float64) float64 {
	series := laplace(u.count, func(x float64) float64 { return -1 / math.Expm1(u.prefs.LogBeta-x) })
	b := u.duration()
	return b * (mean + u.prefs.Risk*u.sigma*u.sigma/2*(1+series+b/u.count))
}

func (u unitElasticity) prices(mean float64) Prices {
	sharpe, spread := u.sharpe(), u.spread()
	return Prices{
		Value:             u.value(mean),
		WealthConsumption: u.duration(),
		PriceDividend:     u.duration(),
		ExpectedGrowth:    mean,
		RiskFree:          mean + u.rateLessMean(),
		PriceOfRisk:       math.Sqrt(math.Expm1(sharpe * sharpe)),
		KernelVolatility:  math.Abs(sharpe),
		Premium:           sharpe * spread, // eq. 24
		LogPremium:        (sharpe - spread/2) * spread,
		Volatility:        spread,
	}.checked()
}

// yield is eq. 34.
func (u unitElasticity) yield(mean float64, maturity int) float64 {
	sum := u.rateLessMean()
	for k := 1; k < maturity; k++ {
		before := u.after(k - 1)
		loading := float64(maturity-k) * before.revision()
		sum += u.after(k).rateLessMean() - loading*(loading/2+before.sharpe())
	}
	return mean + sum/float64(maturity)
}

// laplace is the integral of exp(-rate·x)·f(x) over positive x, for an f with no
// poles in the right half-plane. The trapezoid rule in ln x is exact to rounding.
func laplace(rate float64, f func(x float64) float64) float64 {
	const step = 0.25
	sum := 0.0
	for x, shrink := 45/rate, math.Exp(-step); x > 1e-20/max(rate, 1); x *= shrink {
		sum += x * math.Exp(-rate*x) * f(x)
	}
	return step * sum
}
