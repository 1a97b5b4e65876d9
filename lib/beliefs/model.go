package beliefs

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/quadrature"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
)

// Model holds your own belief family, Euler function, or both (the paper's 3.6 and
// 3.7). In each row the sentiment is the root that a search from 0 finds. The
// functions run on several cores at once, and are lost when a result is encoded.
type Model struct {
	Name string // for summaries
	// Family gives the law of each log return, as an increasing function of a standard
	// normal z that is correlated with growth. At a sentiment of 0 it is history's
	// forecast, so it is shifted and scaled to that mean and variance, and the same
	// shift and scale serve at other sentiments. System R is z + sentiment. Scale the
	// sentiment so that 1 is a large one.
	Family func(z, sentiment float64) float64 `json:"-"`
	// Euler is the pricing error, whose believed mean is zero. Power utility has
	// βᴷ·Growth^-γ·Return - 1, for a Horizon of K. Its parameters are taken as known.
	Euler func(Outcome) float64 `json:"-"`
}

// Outcome is one thing that may happen over the horizon.
type Outcome struct {
	Growth, Return float64 // gross
	// Asset is 0 for Data.Return, j + 1 for Data.Assets[j], and -1 for the bill.
	Asset int
	// Conditioning is the row of Data.Conditioning that is known when the belief is
	// held, such as a habit or an option's price. Do not keep or change it.
	Conditioning []float64
}

func (m *Model) hasFamily() bool { return m != nil && m.Family != nil }
func (m *Model) hasEuler() bool  { return m != nil && m.Euler != nil }

// rule integrates over the return's shock, and over the rest of growth's. The first
// is even, which suits kinked payoffs better than a Gaussian rule.
type rule struct{ shock, rest quadrature.Rule }

var (
	usualRule = sync.OnceValue(func() rule { return rule{evenNormal(6, 41), quadrature.Normal(3)} })
	finerRule = sync.OnceValue(func() rule { return rule{evenNormal(7.5, 201), quadrature.Normal(7)} })
	// quantileRule has the shocks at which a family's law is kept.
	quantileRule = sync.OnceValue(func() quadrature.Rule { return evenNormal(6, 121) })
)

// evenNormal integrates against the standard normal on an even grid.
func evenNormal(reach float64, points int) quadrature.Rule {
	r := quadrature.Rule{Nodes: sample.Grid(-reach, reach, points)}
	for _, z := range r.Nodes {
		r.Weights = append(r.Weights, math.Exp(-z*z/2))
	}
	floats.Scale(1/floats.Sum(r.Weights), r.Weights)
	return r
}

// family is a Model's, with mean 0 and variance 1 at a sentiment of 0.
type family struct {
	at        func(z, sentiment float64) float64
	loading   float64 // its correlation with z, at a sentiment of 0
	movesMean bool
}

// newFamily is nil if the model has none.
func newFamily(m *Model) (f *family, err error) {
	if !m.hasFamily() {
		return nil, nil
	}
	r := quantileRule()
	neutral, moved := make([]float64, len(r.Nodes)), make([]float64, len(r.Nodes))
	if err := check.Guard(func() {
		for i, z := range r.Nodes {
			neutral[i], moved[i] = m.Family(z, 0), m.Family(z, firstStep)
		}
	}); err != nil {
		return nil, check.BadInput("Model.Family panicked: %v", err)
	}
	mean, sd := stat.PopMeanStdDev(neutral, r.Weights)
	if !(sd > 0 && check.IsFinite(sd) && slices.IsSorted(neutral)) {
		return nil, check.BadInput("Model.Family(z, 0) must be finite and increase with z from -6 to 6; z is its first argument")
	}
	f = &family{at: func(z, sentiment float64) float64 { return (m.Family(z, sentiment) - mean) / sd }}
	for i, z := range r.Nodes {
		f.loading += r.Weights[i] * z * (neutral[i] - mean) / sd
	}
	f.movesMean = math.Abs(stat.Mean(moved, r.Weights)-mean) > 1e-3*firstStep*sd
	return f, nil
}

func (f *family) keepsMean() bool { return f != nil && !f.movesMean }

// quantiles fills dst with the log return at the shocks of quantileRule.
func (f *family) quantiles(dst []float64, n Forecast, sentiment float64) error {
	sd := math.Sqrt(n.VarReturn)
	for i, z := range quantileRule().Nodes {
		dst[i] = n.MeanReturn + sd*f.at(z, sentiment)
	}
	if !slices.IsSorted(dst) || !check.IsFinite(floats.Sum(dst)) {
		return check.BadInput("at the sentiment %.3g, which prices the asset, Model.Family is not finite or does not increase with z; write a scale as math.Exp(sentiment)", sentiment)
	}
	return nil
}

// pricer solves a Model's Euler equation for one asset in one row.
type pricer struct {
	rule
	euler          func(Outcome) float64
	family         *family
	gamma, logBeta float64 // for want of euler; β is over the horizon
	outcome        Outcome
	spread         []float64 // of growth, at the nodes of rest
}

// pricingError is the believed mean of the Euler function.
func (p *pricer) pricingError(n Forecast, sentiment float64) (sum float64) {
	rho := n.correlation()
	if p.family != nil {
		rho /= p.family.loading // so that the covariance is still the forecast's
	}
	rho = max(-1, min(rho, 1))
	sd, along, rest := math.Sqrt(max(n.VarReturn, 0)), rho*math.Sqrt(n.VarGrowth), math.Sqrt((1-rho*rho)*n.VarGrowth)
	for j, z := range p.rest.Nodes {
		p.spread[j] = math.Exp(rest * z)
	}
	for i, z := range p.shock.Nodes {
		c, shock := n.MeanGrowth+along*z, z
		if p.family != nil {
			shock = p.family.at(z, sentiment)
		}
		r := n.MeanReturn + sd*shock
		if p.euler == nil {
			sum += p.shock.Weights[i] * math.Expm1(Forecast{MeanGrowth: c, MeanReturn: r, VarGrowth: rest * rest}.mispricing(p.gamma, p.logBeta))
			continue
		}
		growth := math.Exp(c)
		p.outcome.Return = math.Exp(r)
		for j, weight := range p.rest.Weights {
			p.outcome.Growth = growth * p.spread[j]
			sum += p.shock.Weights[i] * weight * p.euler(p.outcome)
		}
	}
	return sum
}

// solve returns the sentiment about one moment, or the family's.
func (p *pricer) solve(n Forecast, about System) (sentiment float64, floored bool, err error) {
	// The search is over s, which is of order 1.
	scaled, least := func(s float64) float64 { return s * math.Sqrt(n.VarReturn) }, math.Inf(-1)
	switch {
	case p.family != nil:
		sentiment, err = root(func(s float64) float64 { return p.pricingError(n, s) }, least)
		return sentiment, false, err
	case about == SystemC:
		scaled = func(s float64) float64 { return s * math.Sqrt(n.VarGrowth) }
	case about == SystemV:
		scaled, least = func(s float64) float64 { return n.ownVariance() * math.Expm1(s) }, math.Log(varianceFloor)
	}
	s, err := root(func(s float64) float64 { return p.pricingError(n.with(about, scaled(s)), 0) }, least)
	return scaled(s), s == least, err
}

// firstStep is the second sentiment that a search tries.
const firstStep = 0.1

// root finds a zero of f by secants from 0. It returns least if the zero is below that.
func root(f func(float64) float64, least float64) (float64, error) {
	a, fa, b, fb := 0.0, f(0), firstStep, f(firstStep)
	if !check.IsFinite(fa + fb) {
		return 0, check.BadInput("the Model's pricing error has a mean of %v; its functions must be finite within 6 standard deviations of the forecast", fa+fb)
	}
	change, unmoved := math.Abs(fb-fa), fa
	if change <= 1e-13*(1+math.Abs(fa)) {
		return 0, check.NotIdentified("the sentiment does not move the Model's pricing error, so no price reveals it; check that Family uses it, and that Euler depends on the variable that it is about")
	}
	for range 60 {
		if !(math.Abs((fb-fa)/(b-a)) > 1e-6*change) { // f only tends to a limit
			break
		}
		reach := 1 + math.Abs(b)
		next := max(b-max(-reach, min(fb*(b-a)/(fb-fa), reach)), least)
		if math.Abs(fb) <= 1e-4*change && math.Abs(next-b) <= 1e-6 || next == least && b == least {
			return next, nil
		}
		a, fa, b, fb = b, fb, next, f(next)
	}
	return 0, check.NotIdentified("no sentiment makes the Model's pricing error zero on average (without one it is %.3g); Euler should be like M·R - 1, and Family must be able to move that far", unmoved)
}
