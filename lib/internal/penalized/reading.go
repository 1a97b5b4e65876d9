package penalized

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/bspline"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/supt"
)

// Reading is a linear function of the coefficients, such as the curve at a point.
type Reading struct {
	splines []int
	weights []float64
}

// Read is the slope in one variable, or the value for variable -1.
func Read(basis bspline.Tensor, point []float64, variable int) Reading {
	weights := make([]float64, (bspline.MaxDegree+1)*(bspline.MaxDegree+1))
	first, splines := basis.Slopes(weights, point, variable), basis.Offsets()
	for j := range splines {
		splines[j] += first
	}
	return Reading{splines, weights[:len(splines)]}
}

// Plus returns a·r + b·other.
func (r Reading) Plus(a, b float64, other Reading) Reading {
	sum := Reading{slices.Concat(r.splines, other.splines), slices.Concat(r.weights, other.weights)}
	floats.Scale(a, sum.weights[:len(r.weights)])
	floats.Scale(b, sum.weights[len(r.weights):])
	return sum
}

// Of is the value for these coefficients.
func (r Reading) Of(coefficients []float64) (sum float64) {
	for j, spline := range r.splines {
		sum += r.weights[j] * coefficients[spline]
	}
	return sum
}

// Loadings are those of the reading's error on independent shocks, given a root of
// the coefficients' covariance. Their length is its standard error.
func (r Reading) Loadings(root dense.Matrix) []float64 {
	sum := make([]float64, root.Cols)
	for j, spline := range r.splines {
		floats.AddScaled(sum, r.weights[j], root.Row(spline))
	}
	return sum
}

// InvertYield turns 1/f ± reach/f² into an interval for f. A ratio that
// is not positive has no yield, and keeps the symmetric interval.
func InvertYield(f, reach float64) (lower, upper float64) {
	switch {
	case f <= 0:
		return f - reach, f + reach
	case reach >= f:
		return f / (1 + reach/f), math.Inf(1)
	}
	return f / (1 + reach/f), f / (1 - reach/f)
}

// Variance is that of the reading, given the coefficients' covariance.
func (r Reading) Variance(covariance dense.Matrix) (sum float64) {
	for j, spline := range r.splines {
		sum += r.weights[j] * r.Of(covariance.Row(spline))
	}
	return max(sum, 0)
}

// Critical is the critical value of a band over all the readings at once.
func Critical(readings []Reading, root dense.Matrix, level float64) (float64, error) {
	loadings := dense.New(len(readings), root.Cols)
	for i, r := range readings {
		copy(loadings.Row(i), r.Loadings(root))
	}
	return supt.Critical(loadings.Dense(), level)
}
