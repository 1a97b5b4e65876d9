// Package recursion is the Epstein-Zin recursion that every economy shares.
//
// With α = 1-γ and ρ = 1-1/ψ, log value v = ln(V/C) is two power means:
//
//	ce = ln E exp(α(v' + Δc)) / α        over next quarter's outcomes
//	v  = ln(1-β + β exp(ρ·ce)) / ρ       over today and the future
//
// Both are kept in logs and have limits at α = 0 and ρ = 0, so log utility and
// a unit elasticity are not special cases.
package recursion

import (
	"math"

	"github.com/pricingkernel/pricingkernel/lib/internal/simd"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// NearZero is the power below which a mean is taken through expm1 and log1p,
// which keep their digits there but are slower.
const NearZero = 0.05

// Prefs are preferences in the powers that the recursion uses.
type Prefs struct {
	Beta, LogBeta float64
	Gamma         float64
	Risk          float64 // α
	Time          float64 // ρ
	Timing        float64 // α-ρ, zero for time-separable utility
}

// New converts valid preferences.
func New(u utility.EpsteinZin) *Prefs {
	risk, time := 1-u.Gamma, 1-1/u.Psi
	return &Prefs{Beta: u.Beta, LogBeta: math.Log(u.Beta), Gamma: u.Gamma, Risk: risk, Time: time, Timing: risk - time}
}

// Mean is the log power mean ln Σ w·exp(power·x) / power. The weights sum to one.
// Unless the power is 0, it overwrites x.
func Mean(power float64, weights, x []float64) float64 {
	weights = weights[:len(x)]
	sum := 0.0
	if power == 0 {
		for i, w := range weights {
			sum += w * x[i]
		}
		return sum
	}
	top := math.Inf(-1)
	for i, w := range weights {
		if w > 0 && power*x[i] > top {
			top = power * x[i]
		}
	}
	if math.Abs(power) < NearZero {
		for i, w := range weights {
			if w > 0 {
				sum += w * math.Expm1(power*x[i]-top)
			}
		}
		if sum > -0.5 {
			return (top + math.Log1p(sum)) / power
		}
		sum = 0
	}
	for i := range x {
		x[i] = power*x[i] - top
	}
	simd.Exp(x)
	for i, w := range weights {
		if w > 0 {
			sum += w * x[i]
		}
	}
	return (top + math.Log(sum)) / power
}

// MeanOfTwo is [Mean] for two values.
func MeanOfTwo(power float64, weights, x [2]float64) float64 {
	mean, _ := pairMean(power, weights[0], x[0], weights[1], x[1])
	return mean
}

// pairMean is [Mean] for two values, with its derivative in the second.
func pairMean(power, weight0, x0, weight1, x1 float64) (mean, share float64) {
	gap := power * (x1 - x0)
	switch {
	case power == 0:
		return weight0*x0 + weight1*x1, weight1
	case math.Abs(power) < NearZero && math.Abs(gap) < 1:
		excess := weight1 * math.Expm1(gap)
		return x0 + math.Log1p(excess)/power, (weight1 + excess) / (1 + excess)
	case gap > 0:
		sum := weight0*math.Exp(-gap) + weight1
		return x1 + math.Log(sum)/power, weight1 / sum
	}
	part := weight1 * math.Exp(gap)
	return x0 + math.Log(weight0+part)/power, part / (weight0 + part)
}

// Value is the log value that goes with a certainty equivalent.
func (p *Prefs) Value(certain float64) float64 {
	value, _ := pairMean(p.Time, 1-p.Beta, 0, p.Beta, certain)
	return value
}

// Certain is the inverse of [Prefs.Value]. It is NaN for a value that these
// preferences cannot reach.
func (p *Prefs) Certain(value float64) float64 {
	if p.Time == 0 {
		return value / p.Beta
	}
	return math.Log1p(math.Expm1(p.Time*value)/p.Beta) / p.Time
}

// Adjusted is the certainty equivalent of normal log growth.
func (p *Prefs) Adjusted(mean, sigma float64) float64 { return mean + 0.5*p.Risk*sigma*sigma }

// Discount is the factor by which the recursion shrinks errors when adjusted
// growth is constant. Utility is finite if it is below 1.
func (p *Prefs) Discount(adjusted float64) float64 { return p.Beta * math.Exp(p.Time*adjusted) }

// Steady is the log value under constant adjusted growth.
func (p *Prefs) Steady(adjusted float64) float64 {
	horizon := p.Beta / (1 - p.Beta)
	if p.Time == 0 {
		return horizon * adjusted
	}
	return -math.Log1p(-horizon*math.Expm1(p.Time*adjusted)) / p.Time
}

// WealthPayoff is ln(1 + PC), the log payoff of the consumption claim per unit of consumption.
func (p *Prefs) WealthPayoff(value float64) float64 { return p.Time*value - math.Log(1-p.Beta) }

// LogKernel is ln M after log growth Δc to a state of log value v'.
func (p *Prefs) LogKernel(growth, nextValue, certain float64) float64 {
	return p.LogBeta - p.Gamma*growth + p.Timing*(nextValue-certain)
}

// Values is [Prefs.Value] for many certainty equivalents, with its slope in each.
func (p *Prefs) Values(values, slopes, certain []float64) {
	if math.Abs(p.Time) < NearZero {
		for i, ce := range certain {
			values[i], slopes[i] = pairMean(p.Time, 1-p.Beta, 0, p.Beta, ce)
		}
		return
	}
	simd.Line(slopes, p.LogBeta, p.Time, certain)
	simd.Exp(slopes)
	for i, future := range slopes {
		values[i] = 1 - p.Beta + future
		slopes[i] /= values[i]
	}
	simd.Log(values)
	simd.Line(values, 0, 1/p.Time, values)
}
