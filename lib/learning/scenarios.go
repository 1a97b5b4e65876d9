package learning

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/quadrature"
)

// Scenario is one value of a parameter vector, with a weight in proportion to
// its probability. A list of them stands for any prior: a few cases, draws from
// a posterior with equal weights, or a quadrature rule.
type Scenario struct {
	Weight     float64
	Parameters []float64
}

// Scenarios is a quadrature rule for the prior, when growth has the given standard deviation.
func (n Normal) Scenarios(sigma float64) ([]Scenario, error) {
	if err := check.First(n.validate("Normal"), checkSigma("sigma", sigma)); err != nil {
		return nil, err
	}
	return n.scenarios(sigma), nil
}

// scenarios reaches far into the tails, since risk aversion does. The Mean may lie outside the bounds.
func (n Normal) scenarios(sigma float64) []Scenario {
	if n.known() {
		return []Scenario{{1, []float64{n.Mean}}}
	}
	const reach = 36 // standard deviations, beyond which weights underflow
	spread := sigma * math.Sqrt(n.A)
	lo, hi := n.Mean-reach*spread, n.Mean+reach*spread
	if !n.unbounded() {
		lo, hi = max(lo, n.Lo), min(hi, n.Hi)
	}
	return integrate(lo, hi, func(mean float64) (float64, float64) {
		z := (mean - n.Mean) / spread
		return mean, -z * z / 2
	})
}

// Scenarios is a quadrature rule for the prior on the variance.
func (g InverseGamma) Scenarios() ([]Scenario, error) {
	if err := g.validate("InverseGamma"); err != nil {
		return nil, err
	}
	if g.known() {
		return []Scenario{{1, []float64{g.Mean}}}, nil
	}
	reach := 15*math.Sqrt(2/g.DF) + 200/g.DF
	return integrate(max(math.Log(g.Lo/g.Mean), -reach), min(math.Log(g.Hi/g.Mean), reach), func(u float64) (float64, float64) {
		return g.Mean * math.Exp(u), -g.DF/2*u - (g.DF-2)/2*math.Exp(-u)
	}), nil
}

// Scenarios is a quadrature rule for the prior on the probability of staying.
// It leaves out probabilities within 1e-12 of 0 and 1.
func (b Beta) Scenarios() ([]Scenario, error) {
	if b.known() {
		return nil, check.BadInput("the Beta prior is empty; set Stays and Exits")
	}
	if err := b.validate("Beta"); err != nil {
		return nil, err
	}
	mode, spread := math.Log(b.Stays/b.Exits), math.Sqrt(1/b.Stays+1/b.Exits)
	least, most := b.support()
	lo, hi := max(mode-12*spread-60/b.Stays, logOdds(least)), min(mode+12*spread+60/b.Exits, logOdds(most))
	logistic := distuv.Logistic{Mu: 0, S: 1}
	return integrate(lo, hi, func(odds float64) (float64, float64) {
		stay := logistic.CDF(odds)
		return min(stay, most), b.Stays*math.Log(stay) + b.Exits*math.Log(logistic.CDF(-odds))
	}), nil
}

// integrate is a Gauss-Legendre rule in some coordinate. At gives the parameter
// and the log density there.
func integrate(lo, hi float64, at func(coordinate float64) (parameter, logDensity float64)) []Scenario {
	rule := quadrature.Legendre(200, lo, hi)
	logDensities := make([]float64, len(rule.Nodes))
	for i, node := range rule.Nodes {
		rule.Nodes[i], logDensities[i] = at(node)
	}
	top := slices.Max(logDensities)
	for i, logDensity := range logDensities {
		rule.Weights[i] *= math.Exp(logDensity - top)
	}
	total := floats.Sum(rule.Weights)
	scenarios := make([]Scenario, len(rule.Nodes))
	for i, parameter := range rule.Nodes {
		scenarios[i] = Scenario{rule.Weights[i] / total, []float64{parameter}}
	}
	return scenarios
}

// Independent joins priors on separate parameters into a prior on all of them,
// in the order given. It refuses to make more than a million scenarios.
func Independent(priors ...[]Scenario) ([]Scenario, error) {
	joint := []Scenario{{Weight: 1}}
	for i, prior := range priors {
		if size := len(joint) * len(prior); size == 0 || size > 1_000_000 {
			return nil, check.BadInput("with priors[%d] there would be %d scenarios, and there must be from 1 to a million; for many parameters, pass draws with equal weights", i, size)
		}
		var longer []Scenario
		for _, a := range joint {
			for _, b := range prior {
				longer = append(longer, Scenario{a.Weight * b.Weight, slices.Concat(a.Parameters, b.Parameters)})
			}
		}
		joint = longer
	}
	return joint, nil
}
