package economy

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/quadrature"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/internal/simd"
)

// claim is a payment whose log growth has a standard deviation, and an exposure to ε.
type claim struct {
	*surplus
	sigma, exposure float64
}

func (p *surplus) consumption() claim { return claim{p, p.Sigma, p.Sigma} }

func (p *surplus) market() claim {
	if p.DividendSigma == 0 {
		return p.consumption()
	}
	return claim{p, p.DividendSigma, p.Correlation * p.DividendSigma}
}

// solveClaims prices consumption and the market, once if they are the same.
func (p *surplus) solveClaims(price func(claim) ([]float64, error)) (wealth, market []float64, err error) {
	if wealth, err = price(p.consumption()); err != nil || p.DividendSigma == 0 {
		return wealth, wealth, err
	}
	market, err = price(p.market())
	return wealth, market, err
}

// evenShocks is a rule for ε with even nodes, which the kink at smax harms less
// than Gauss-Hermite's.
func evenShocks(n int) quadrature.Rule {
	nodes := sample.Grid(-largestShock, largestShock, n)
	weights := mapped(nodes, func(z float64) float64 { return math.Exp(-z * z / 2) })
	floats.Scale(1/floats.Sum(weights), weights)
	return quadrature.Rule{Nodes: nodes, Weights: weights}
}

const largestShock = 8

// priced rewrites eq. 1 as PD = exp(logPrice)·E[1 + PD′], and sets next to s′ at
// each shock. Absorbing M′·exp(Δd′) into the normal density only shifts its mean.
func (c claim) priced(s float64, shocks, next []float64) (logPrice float64) {
	mean, response := c.next(s)
	priceOfRisk := c.Gamma * (c.Sigma + response)
	simd.Line(next, mean+response*(c.exposure-priceOfRisk), response, shocks)
	return c.Mean + c.sigma*c.sigma/2 - c.riskFree(s) - priceOfRisk*c.exposure
}

// interpolation sets dst to a ratio at the states, given its values on a grid.
type interpolation func(dst, values, states []float64)

// quote reads the ratios at s, and adds the rate and the premium of eq. 3.
func (c claim) quote(s float64, shocks quadrature.Rule, wealth, market []float64, read interpolation) quote {
	mean, response := c.next(s)
	n := len(shocks.Nodes)
	states, ratios := make([]float64, n+1), make([]float64, n+1)
	simd.Line(states[:n], mean+response*c.exposure, response, shocks.Nodes)
	states[n] = s
	read(ratios, market, states)
	payoff, ratio, rate := 1+floats.Dot(shocks.Weights, ratios[:n]), ratios[n], c.riskFree(s)
	read(ratios[n:], wealth, states[n:])
	return quote{ratios[n], ratio, rate, c.Mean + c.sigma*c.sigma/2 + math.Log(payoff/ratio) - rate}
}
