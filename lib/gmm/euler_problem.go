package gmm

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/euler"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
)

// eulerProblem has the parameters γ and β, in that order.
type eulerProblem struct {
	data     euler.Data
	maxGamma float64
	profile  *euler.Profile
	columns  [][]float64
	held     [2]float64 // the parameters of columns
}

func eulerEstimator(data euler.Data, maxGamma float64) *estimator {
	return &estimator{
		problem: &eulerProblem{data: data, maxGamma: maxGamma, columns: data.NewColumns(), held: [2]float64{math.NaN()}},
		names:   []string{"gamma", "beta"},
		limits:  limits{lower: []float64{-maxGamma, 0}, upper: []float64{maxGamma, math.Inf(1)}, scale: []float64{1, 1}},
		rows:    len(data.LogGrowth), size: data.Size(),
	}
}

func (p *eulerProblem) moments(theta []float64) ([][]float64, error) {
	if p.held != [2]float64(theta) {
		p.held = [2]float64(theta)
		p.data.Moments(p.columns, theta[0], theta[1])
	}
	return p.columns, nil
}

func (p *eulerProblem) jacobian(theta []float64) ([][]float64, error) {
	return p.data.Jacobian(theta[0], theta[1]), nil
}

func (p *eulerProblem) minimize(weight *dense.Cholesky, _ []float64) ([]float64, error) {
	if p.profile == nil {
		p.profile = euler.NewProfile(p.data, p.maxGamma)
	}
	gamma, beta := p.profile.Minimize(weight)
	if !(beta > 0 && check.IsFinite(beta)) {
		return nil, check.NotIdentified("no positive discount factor fits these moments; check the data and the scale of the instruments")
	}
	return []float64{gamma, beta}, nil
}

// firstStep weights one asset's moments by (Z′Z)⁻¹, as two-stage least squares
// does. For several that would let a stock's noise drown a bill's moments, so it
// takes the inverse second moment of u at γ = 0.
func (p *eulerProblem) firstStep() ([]float64, error) {
	columns, neutral := p.data.Instruments, []float64{0, 1 / stat.Mean(sample.Means(p.data.Returns), nil)}
	if len(p.data.Returns) > 1 {
		columns, _ = p.moments(neutral)
	}
	weight := dense.NewCholesky(len(columns))
	if dependent := weight.FactorGram(columns); dependent >= 0 {
		return nil, errRedundant(neutral, dependent)
	}
	return p.minimize(weight, nil)
}
