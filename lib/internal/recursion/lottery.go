package recursion

import (
	"math"

	"github.com/pricingkernel/pricingkernel/lib/internal/simd"
)

// Outcome is one of the things that can happen next quarter.
type Outcome struct {
	Weight float64
	// Log consumption growth is normal. Sigma is 0 at a quadrature node.
	Growth, Sigma float64
	Value         float64 // next quarter's log value
	// Payoff is the part of the log of (P'+D')/D that is neither levered
	// consumption growth nor the dividend's own shock.
	Payoff float64
}

// Lottery lists next quarter's outcomes. It can be emptied and used again.
type Lottery struct {
	Outcomes        []Outcome
	weights, values []float64
}

// Reset empties the lottery.
func (l *Lottery) Reset() { l.Outcomes = l.Outcomes[:0] }

// Add appends an outcome, unless it cannot happen.
func (l *Lottery) Add(o Outcome) {
	if o.Weight > 0 {
		l.Outcomes = append(l.Outcomes, o)
	}
}

// Certain is the lottery's certainty equivalent.
func (l *Lottery) Certain(p *Prefs) float64 {
	l.weights, l.values = simd.Resized(l.weights, len(l.Outcomes)), simd.Resized(l.values, len(l.Outcomes))
	for i := range l.Outcomes {
		o := &l.Outcomes[i]
		l.weights[i], l.values[i] = o.Weight, o.Value+p.Adjusted(o.Growth, o.Sigma)
	}
	return Mean(p.Risk, l.weights, l.values)
}

// Quote holds what the Euler equation says in one state, per quarter.
type Quote struct {
	Certain, Growth               float64
	RiskFree                      float64
	PriceOfRisk, KernelVolatility float64
	PriceDividend                 float64
	// The claim's log return has this mean and standard deviation, and
	// LogMeanReturn is the log of its mean gross return.
	MeanLogReturn, Volatility, LogMeanReturn float64
}

// Quote prices a bond, and a claim whose dividend has the given exposure to
// consumption growth and an independent shock of the given size.
func (l *Lottery) Quote(p *Prefs, leverage, noise float64) Quote {
	q := Quote{Certain: l.Certain(p)}
	// The weights and values have served, and now hold each outcome's mean M and mean payoff.
	kernels, payoffs := l.weights, l.values
	var meanLogKernel, meanLogPayoff float64
	for i := range l.Outcomes {
		o := &l.Outcomes[i]
		logKernel, logPayoff, variance := p.LogKernel(o.Growth, o.Value, q.Certain), leverage*o.Growth+o.Payoff, o.Sigma*o.Sigma
		kernels[i] = logKernel + 0.5*p.Gamma*p.Gamma*variance
		payoffs[i] = logPayoff + 0.5*(leverage*leverage*variance+noise*noise)
		q.Growth += o.Weight * o.Growth
		meanLogKernel += o.Weight * logKernel
		meanLogPayoff += o.Weight * logPayoff
	}
	simd.Exp(kernels)
	simd.Exp(payoffs)
	var bond, meanPayoff float64
	for i := range l.Outcomes {
		o := &l.Outcomes[i]
		priced := kernels[i] * payoffs[i]
		if o.Sigma > 0 {
			priced *= math.Exp(-p.Gamma * leverage * o.Sigma * o.Sigma)
		}
		q.PriceDividend += o.Weight * priced
		bond += o.Weight * kernels[i]
		meanPayoff += o.Weight * payoffs[i]
	}
	var kernelVariance, logKernelVariance, returnVariance float64
	perBond := 1 / bond
	for i := range l.Outcomes {
		o := &l.Outcomes[i]
		relative, variance := kernels[i]*perBond, o.Sigma*o.Sigma
		kernelVariance += o.Weight * (relative - 1) * (relative - 1)
		if variance > 0 {
			kernelVariance += o.Weight * relative * relative * math.Expm1(p.Gamma*p.Gamma*variance)
		}
		kernelGap := p.LogKernel(o.Growth, o.Value, q.Certain) - meanLogKernel
		returnGap := leverage*o.Growth + o.Payoff - meanLogPayoff
		logKernelVariance += o.Weight * (kernelGap*kernelGap + p.Gamma*p.Gamma*variance)
		returnVariance += o.Weight * (returnGap*returnGap + leverage*leverage*variance)
	}
	logPrice := math.Log(q.PriceDividend)
	q.RiskFree = -math.Log(bond)
	q.PriceOfRisk, q.KernelVolatility = math.Sqrt(kernelVariance), math.Sqrt(logKernelVariance)
	q.MeanLogReturn, q.LogMeanReturn = meanLogPayoff-logPrice, math.Log(meanPayoff)-logPrice
	q.Volatility = math.Sqrt(returnVariance + noise*noise)
	return q
}
