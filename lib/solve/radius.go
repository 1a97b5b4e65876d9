package solve

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// Radius is the spectral radius of the pricing operator: the factor by which the
// price of a distant dividend changes with one more period's wait. The tree has
// a finite price if and only if it is below 1.
//
// Under ARCH growth it is +Inf unless γ is 1, since the tails are too fat for
// exp(θx) to have a mean.
func Radius(growth process.Process, prefs utility.CRRA) (float64, error) {
	warnings, err := validate(growth, prefs)
	if err != nil {
		return 0, err
	}
	check.Announce(warnings...)
	return operatorRadius(growth, prefs)
}

func operatorRadius(growth process.Process, prefs utility.CRRA) (float64, error) {
	switch p := growth.(type) {
	case process.AR1:
		return gaussianRadius(prefs, p.Mean, math.Pow(exposure(prefs)*p.Sigma/(1-p.Rho), 2)), nil
	case process.ARCH:
		if p.Alpha > 0 && prefs.Gamma != 1 {
			return math.Inf(1), nil
		}
		return operatorRadius(process.AR1{Sigma: math.Sqrt(p.Omega)}, prefs)
	case process.ThresholdAR:
		return thresholdRadius(p, prefs)
	case process.Chain:
		return perronRoot(pricingMatrix(p, prefs))
	}
	return 0, unknownProcess(growth)
}

// exposure is θ = 1 - γ: the dividend grows by exp(x) and marginal utility by exp(-γx).
func exposure(prefs utility.CRRA) float64 { return 1 - prefs.Gamma }

// payoff is y = β exp(θx), the discount factor times dividend growth.
func payoff(prefs utility.CRRA, x float64) float64 { return prefs.Beta * math.Exp(exposure(prefs)*x) }

// gaussianRadius is equation (2), given the long-run variance of θx.
func gaussianRadius(prefs utility.CRRA, mean, longRunVariance float64) float64 {
	return prefs.Beta * math.Exp(exposure(prefs)*mean+longRunVariance/2)
}

func checkRadius(radius float64) error {
	if radius < 1 {
		return nil
	}
	return check.NoFinitePrice("the pricing operator's spectral radius is %.6g and must be below 1, or discounted dividends do not sum; "+
		"lower Beta, bring Gamma nearer to 1, or make growth less persistent or volatile", radius)
}

// pricingMatrix holds the price in state i of next period's dividend in state j,
// per unit of today's.
func pricingMatrix(chain process.Chain, prefs utility.CRRA) dense.Matrix {
	n := len(chain.States)
	prices := dense.Square(n)
	for j, state := range chain.States {
		y := payoff(prefs, state)
		for i, row := range chain.Transition {
			if row[j] > 0 {
				prices.Row(i)[j] = row[j] * y
			}
		}
	}
	return prices
}

// perronRoot is the spectral radius of a matrix without negative entries. For a
// positive v it lies between the least and greatest of (Mv)ᵢ/vᵢ, and the power
// method closes that bracket unless the chain is periodic or reducible.
func perronRoot(m dense.Matrix) (float64, error) {
	if math.IsInf(floats.Max(m.Data), 1) {
		return 0, check.BadInput("β·exp((1-γ)x) overflows at some state x; growth should be in logs, such as 0.02 for 2%%")
	}
	n := m.Rows
	v, next := make([]float64, n), make([]float64, n)
	floats.AddConst(1, v)
	// A persistent state needs many steps, but then few entries of a row are above zero.
	rows, first := make([][]float64, n), make([]int, n)
	for i := range rows {
		rows[i], first[i] = trimZeros(m.Row(i))
	}
	for range 20 * n {
		lo, hi := math.Inf(1), 0.0
		for i := range v {
			next[i] = floats.Dot(rows[i], v[first[i]:][:len(rows[i])])
			lo, hi = min(lo, next[i]/v[i]), max(hi, next[i]/v[i])
		}
		if math.IsNaN(lo) {
			break
		}
		if hi-lo <= 1e-13*lo {
			return hi, nil
		}
		floats.ScaleTo(v, 1/floats.Max(next), next)
	}
	return spectralRadius(m.Dense(), cmplx.Abs)
}

// trimZeros drops the zeros at both ends of a row, and says where the rest begins.
func trimZeros(row []float64) (rest []float64, first int) {
	for len(row) > 0 && row[len(row)-1] == 0 {
		row = row[:len(row)-1]
	}
	for first < len(row) && row[first] == 0 {
		first++
	}
	return row[first:], first
}

// spectralRadius is the greatest size of an eigenvalue.
func spectralRadius(m mat.Matrix, size func(complex128) float64) (float64, error) {
	var eigen mat.Eigen
	if !eigen.Factorize(m, mat.EigenNone) {
		return 0, check.NoConvergence("the eigenvalues of the pricing operator were not found; growth should be in logs, such as 0.02 for 2%%")
	}
	var radius float64
	for _, value := range eigen.Values(nil) {
		radius = max(radius, size(value))
	}
	return radius, nil
}
