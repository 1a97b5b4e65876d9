package beliefs

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/simd"
)

// Forecast is a normal law for next period's log consumption growth and log return.
type Forecast struct {
	MeanGrowth, MeanReturn    float64
	VarGrowth, Cov, VarReturn float64
}

func (n Forecast) determinant() float64 { return n.VarGrowth*n.VarReturn - n.Cov*n.Cov }

// marginal is the mean and variance of the system's variable.
func (n Forecast) marginal(system System) (mean, variance float64) {
	if system == SystemC {
		return n.MeanGrowth, n.VarGrowth
	}
	return n.MeanReturn, n.VarReturn
}

// sentiment solves the Euler equation (4.24) for the shift in one mean.
func (n Forecast) sentiment(system System, gamma, logBeta float64) float64 {
	mispricing := logBeta - gamma*n.MeanGrowth + n.MeanReturn +
		(gamma*gamma*n.VarGrowth-2*gamma*n.Cov+n.VarReturn)/2
	if system == SystemC {
		return mispricing / gamma
	}
	return -mispricing
}

// varianceFloor is the least share of the residual variance, in any direction,
// that a fitted variance may have.
const varianceFloor = 0.1

// measure is the conditional stationary measure, with the buffers to refit it.
type measure struct {
	constantVariance bool
	coef             []Forecast // on each column of design
	residual         Forecast   // the covariance V of the residuals

	design [][]float64 // a constant, then the regressors
	factor *dense.Cholesky
	solved [][]float64 // the coefficients, by field of Forecast
	work   [][]float64
}

func newMeasure(h history, opts Options) *measure {
	n, k := len(h.Growth), 1+len(h.Regressors)
	return &measure{
		constantVariance: opts.ConstantVariance, coef: make([]Forecast, k), solved: dense.New(5, k).Slices(),
		design: slices.Concat([][]float64{slices.Repeat([]float64{1}, n)}, h.Regressors),
		factor: dense.NewCholesky(k), work: dense.New(3, n).Slices(),
	}
}

// fit regresses the means, and then the products of their residuals, on the
// history that the measure was made for.
func (m *measure) fit(h history) error {
	if dependent := m.factor.FactorGram(m.design); dependent >= 0 {
		return check.NotIdentified("regressor %d of the stationary measure (the constant, the lags of growth and of the return, then Conditioning) is a combination of those before it; leave it out", dependent)
	}
	for i, y := range [][]float64{h.Growth, h.Return} {
		m.regress(m.solved[i], y)
		copy(m.work[i], y)
		for j, x := range m.design {
			floats.AddScaled(m.work[i], -m.solved[i][j], x)
		}
	}
	growth, returns, product := m.work[0], m.work[1], m.work[2]
	simd.Product(product, growth, returns)
	simd.Product(growth, growth, growth)
	simd.Product(returns, returns, returns)
	m.residual = Forecast{VarGrowth: m.regress(m.solved[2], growth), Cov: m.regress(m.solved[3], product), VarReturn: m.regress(m.solved[4], returns)}
	for j := range m.coef {
		m.coef[j] = Forecast{m.solved[0][j], m.solved[1][j], m.solved[2][j], m.solved[3][j], m.solved[4][j]}
	}
	v := m.residual
	if !(v.determinant() > 1e-12*v.VarGrowth*v.VarReturn && min(v.VarGrowth, v.VarReturn) > 1e-24) {
		return check.NotIdentified("given the regressors, growth and the return are known exactly or move as one; check that Conditioning holds nothing from the next period")
	}
	return nil
}

// regress fills coef and returns the mean of y.
func (m *measure) regress(coef, y []float64) (mean float64) {
	for j, x := range m.design {
		coef[j] = floats.Dot(x, y)
	}
	mean = coef[0] / float64(len(y))
	m.factor.Solve(coef)
	return mean
}

// forecast is the measure in row t.
func (m *measure) forecast(t int) (n Forecast, repaired bool) {
	var growth, returns, varGrowth, cov, varReturn float64 // apart, so that they stay in registers
	for j, column := range m.design {
		x, coef := column[t], &m.coef[j]
		growth, returns = growth+x*coef.MeanGrowth, returns+x*coef.MeanReturn
		varGrowth, cov, varReturn = varGrowth+x*coef.VarGrowth, cov+x*coef.Cov, varReturn+x*coef.VarReturn
	}
	n, v := Forecast{growth, returns, varGrowth, cov, varReturn}, &m.residual
	// A linear variance can be negative. If the smaller eigenvalue of V⁻¹S is
	// under the floor, S is pulled towards V until it is not.
	var keep float64
	if !m.constantVariance {
		a, b, c := varGrowth-varianceFloor*v.VarGrowth, cov-varianceFloor*v.Cov, varReturn-varianceFloor*v.VarReturn
		if a > 0 && a*c >= b*b { // S - floor·V is positive semi-definite
			return n, false
		}
		halfTrace := (varGrowth*v.VarReturn + varReturn*v.VarGrowth - 2*cov*v.Cov) / (2 * v.determinant())
		smaller := halfTrace - math.Sqrt(max(halfTrace*halfTrace-n.determinant()/v.determinant(), 0))
		keep, repaired = (1-varianceFloor)/(1-smaller), true
	}
	n.VarGrowth = v.VarGrowth + keep*(n.VarGrowth-v.VarGrowth)
	n.Cov = v.Cov + keep*(n.Cov-v.Cov)
	n.VarReturn = v.VarReturn + keep*(n.VarReturn-v.VarReturn)
	return n, repaired
}
