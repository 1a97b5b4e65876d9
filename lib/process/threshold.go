package process

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/quadrature"
)

// ThresholdAR is an autoregression whose coefficients depend on which side of
// Threshold the present value lies.
type ThresholdAR struct {
	Threshold float64
	Below     Regime // x ≤ Threshold
	Above     Regime // x > Threshold
}

// Regime is x' = Intercept + Rho·x + Sigma·z'.
type Regime struct {
	Intercept, Rho, Sigma float64
}

func (r Regime) validate(name string) error {
	return check.First(
		check.Number(name+".Intercept", r.Intercept),
		checkPersistence(name+".Rho", r.Rho),
		check.Positive(name+".Sigma", r.Sigma),
	)
}

// Validate requires each regime to be stationary by itself.
func (p ThresholdAR) Validate() error {
	return check.First(check.Number("Threshold", p.Threshold), p.Below.validate("Below"), p.Above.validate("Above"))
}

// Next is the mean and standard deviation of the next value, given x.
func (p ThresholdAR) Next(x float64) (mean, stdDev float64) {
	regime := p.Below
	if x > p.Threshold {
		regime = p.Above
	}
	return regime.Intercept + regime.Rho*x, regime.Sigma
}

// Simulate returns n successive values. It starts at 0 and discards 200 steps,
// or more if a regime is very persistent.
func (p ThresholdAR) Simulate(rng *rand.Rand, n int) ([]float64, error) {
	if err := check.First(p.Validate(), checkPath(rng, n, 1)); err != nil {
		return nil, err
	}
	decay := max(math.Abs(p.Below.Rho), math.Abs(p.Above.Rho))
	return afterBurnIn(rng, n, 0, decay, func(x, shock float64) float64 {
		mean, stdDev := p.Next(x)
		return mean + stdDev*shock
	})
}

// MatchAR1 returns the AR(1) with the same stationary mean, variance and first
// autocorrelation: the linear model that an endless sample would suggest. The
// moments come from quadrature, not simulation.
func (p ThresholdAR) MatchAR1() (AR1, error) {
	if err := p.Validate(); err != nil {
		return AR1{}, err
	}
	grid, err := quadrature.NewGrid(p.Threshold, quadrature.Regime(p.Below), quadrature.Regime(p.Above), 9)
	if err != nil {
		return AR1{}, err
	}
	return Chain{States: grid.Nodes, Transition: grid.Transition(p.Next)}.MatchAR1()
}

// String gives the parameters as summaries print them.
func (p ThresholdAR) String() string {
	return fmt.Sprintf("threshold AR at %.6g; below, c = %.6g, ρ = %.6g, σ = %.6g; above, c = %.6g, ρ = %.6g, σ = %.6g",
		p.Threshold, p.Below.Intercept, p.Below.Rho, p.Below.Sigma, p.Above.Intercept, p.Above.Rho, p.Above.Sigma)
}
