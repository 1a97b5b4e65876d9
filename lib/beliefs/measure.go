package beliefs

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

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

// mispricing is ln E[β exp(-γc + r)], the left side of the paper's 4.24.
func (n Forecast) mispricing(gamma, logBeta float64) float64 {
	return logBeta - gamma*n.MeanGrowth + n.MeanReturn + (gamma*gamma*n.VarGrowth-2*gamma*n.Cov+n.VarReturn)/2
}

// correlation is 0 for a return that is known in advance.
func (n Forecast) correlation() float64 {
	if n.VarReturn <= 0 {
		return 0
	}
	return n.Cov / math.Sqrt(n.VarGrowth*n.VarReturn)
}

// ownVariance is the part of the return's variance that growth does not explain.
func (n Forecast) ownVariance() float64 { return n.determinant() / n.VarGrowth }

// varianceFloor is the least share of the residual variance, in any direction,
// that a fitted variance may have.
const varianceFloor = 0.1

// measure is the conditional stationary measure of growth and one return, with
// the buffers to refit it. An Euler equation involves no more than such a pair.
type measure struct {
	constantVariance bool
	safe             bool       // the return may be known in advance
	coef             []Forecast // on each column of design
	residual         Forecast   // the covariance V of the residuals

	outcomes [2][]float64 // growth and the return
	design   [][]float64  // a constant, then the regressors
	past     [][]float64  // the rows of design that are fitted
	medians  []*medianFit // of each outcome, to fit by least absolute deviations
	factor   *dense.Cholesky
	solved   [][]float64 // the coefficients, by field of Forecast
	work     [][]float64
}

func newMeasure(h history, returns []float64, opts Options) *measure {
	n, k := len(h.Growth), 1+len(h.Regressors)
	m := &measure{
		constantVariance: opts.ConstantVariance, coef: make([]Forecast, k), solved: dense.New(5, k).Slices(),
		outcomes: [2][]float64{h.Growth, returns}, past: make([][]float64, k),
		design: slices.Concat([][]float64{slices.Repeat([]float64{1}, n)}, h.Regressors),
		factor: dense.NewCholesky(k), work: dense.New(3, n).Slices(),
	}
	if opts.Learning == LeastDeviations {
		m.medians = []*medianFit{newMedianFit(n, k), newMedianFit(n, k)}
	}
	return m
}

// learn fills the forecasts of the last rows, and counts those repaired.
func (m *measure) learn(window []Forecast, opts Options) (repairs int, err error) {
	for _, median := range m.medians {
		median.reset()
	}
	n := len(m.outcomes[0])
	for t := range window {
		row := n - len(window) + t
		switch {
		case opts.Learning == WholeSample && t == 0:
			err = m.fit(n)
		case t == 0 || opts.Learning == LeastSquares || opts.Learning == LeastDeviations:
			err = m.fit(row - opts.Horizon + 1) // later rows' outcomes are not yet complete
		}
		if err != nil {
			return 0, err
		}
		var repaired bool
		if window[t], repaired = m.forecast(row); repaired {
			repairs++
		}
	}
	return repairs, nil
}

// fit regresses the means, and then the products of their residuals, on the
// first rows of the history that the measure was made for.
func (m *measure) fit(rows int) error {
	for j, x := range m.design {
		m.past[j] = x[:rows]
	}
	if dependent := m.factor.FactorGram(m.past); dependent >= 0 {
		return check.NotIdentified("regressor %d of the stationary measure (the constant, the lags of growth and of the return, Conditioning, then the lags of Assets) is a combination of those before it; leave it out", dependent)
	}
	for i, y := range m.outcomes {
		if m.medians == nil {
			m.regress(m.solved[i], y[:rows])
		} else if err := m.medians[i].fit(m.solved[i], m.past, y[:rows]); err != nil {
			return err
		}
		residuals(m.work[i][:rows], y, m.past, m.solved[i])
	}
	growth, returns, product := m.work[0][:rows], m.work[1][:rows], m.work[2][:rows]
	simd.Product(product, growth, returns)
	simd.Product(growth, growth, growth)
	simd.Product(returns, returns, returns)
	m.residual = Forecast{VarGrowth: m.regress(m.solved[2], growth), Cov: m.regress(m.solved[3], product), VarReturn: m.regress(m.solved[4], returns)}
	for j := range m.coef {
		m.coef[j] = Forecast{m.solved[0][j], m.solved[1][j], m.solved[2][j], m.solved[3][j], m.solved[4][j]}
	}
	v := m.residual
	if !m.safe && !(v.determinant() > 1e-12*v.VarGrowth*v.VarReturn && min(v.VarGrowth, v.VarReturn) > 1e-24) {
		return check.NotIdentified("given the regressors, growth and the return are known exactly or move as one; check that Conditioning holds nothing from the next period")
	}
	return nil
}

// lopsided reports that the last fit was of medians, and that its residuals' mean is
// over 3 standard errors from 0. Under a normal law, mean less median has the
// variance (π/2 - 1)σ²/n.
func (m *measure) lopsided(horizon int) bool {
	errors := make([]float64, len(m.past[0]))
	for i := range m.medians {
		residuals(errors, m.outcomes[i], m.past, m.solved[i])
		mean, variance := stat.MeanVariance(errors, nil)
		if !m.safe && mean*mean > 9*(math.Pi/2-1)*variance*float64(horizon)/float64(len(errors)) {
			return true
		}
	}
	return false
}

// residuals sets dst to the first rows of y, less the columns times their coefficients.
func residuals(dst, y []float64, columns [][]float64, coef []float64) {
	copy(dst, y)
	for j, x := range columns {
		floats.AddScaled(dst, -coef[j], x)
	}
}

// regress fills coef and returns the mean of y.
func (m *measure) regress(coef, y []float64) (mean float64) {
	for j, x := range m.past {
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
