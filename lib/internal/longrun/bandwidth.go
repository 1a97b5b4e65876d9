package longrun

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
)

// Rule chooses a bandwidth from the data.
type Rule int

// The rules.
const (
	Unnamed   Rule = iota // which is Andrews's
	Andrews               // Andrews (1991), from an AR(1) for each column
	NeweyWest             // Newey and West (1994); for Bartlett, rounded down to whole lags
)

// String names the rule as summaries print it.
func (r Rule) String() string {
	return check.Enum(r, "default rule", "rule of Andrews (1991)", "rule of Newey and West (1994)")
}

// chooseBandwidth applies the rule to prepared columns of a series of n rows.
func (s Spec) chooseBandwidth(columns [][]float64, n int) float64 {
	if s.Skip < len(columns) {
		columns = columns[s.Skip:]
	}
	if len(columns) > 1 && !s.OwnUnits {
		columns = slices.Clone(columns)
		for k, u := range columns {
			if length := floats.Norm(u, 2); length > 0 {
				columns[k] = floats.ScaleTo(make([]float64, len(u)), 1/length, u)
			}
		}
	}
	var bandwidth float64
	if s.Rule == NeweyWest {
		bandwidth = neweyWestBandwidth(columns, n, s)
	} else {
		bandwidth = andrewsBandwidth(columns, s.Kernel)
	}
	if !(bandwidth > 0) { // a series of zeros, or one with no autocorrelation at all
		return negligible
	}
	return min(bandwidth, float64(n))
}

// andrewsBandwidth is Andrews (1991), equations 6.2 and 6.4.
func andrewsBandwidth(columns [][]float64, kernel Kernel) float64 {
	m := len(columns[0])
	if m < 3 {
		return 0
	}
	slopes, variances := make([]float64, len(columns)), make([]float64, len(columns))
	for k, u := range columns {
		past, next := sample.Centred(u[:m-1]), sample.Centred(u[1:])
		if spread := floats.Dot(past, past); spread > 0 {
			slopes[k] = floats.Dot(past, next) / spread
		}
		floats.AddScaled(next, -slopes[k], past)
		variances[k] = floats.Dot(next, next)
	}
	largest := floats.Max(variances) // only ratios matter, and squares could overflow
	var curvature, total float64
	for k, rho := range slopes {
		weight := square(variances[k]/largest) / math.Pow(1-rho, 4)
		total += weight
		if kernel == QuadraticSpectral {
			curvature += weight * 4 * rho * rho / math.Pow(1-rho, 4)
		} else {
			curvature += weight * 4 * rho * rho / square(1-rho*rho)
		}
	}
	if kernel == QuadraticSpectral {
		return 1.3221 * math.Pow(float64(m)*curvature/total, 0.2)
	}
	return 1.1447 * math.Cbrt(float64(m)*curvature/total)
}

// neweyWestBandwidth is Newey and West (1994), equation 2.2.
func neweyWestBandwidth(columns [][]float64, n int, s Spec) float64 {
	f := make([]float64, len(columns[0]))
	for _, u := range columns {
		floats.Add(f, u)
	}
	reach, rate, power := 4.0, 2.0/9, 1.0
	if s.Prewhiten {
		reach = 3
	}
	if s.Kernel == QuadraticSpectral {
		rate, power = 2.0/25, 2
	}
	last := min(int(reach*math.Pow(float64(n)/100, rate)), len(f)-1)
	level, slope := floats.Dot(f, f), 0.0
	for j := 1; j <= last; j++ {
		product := 2 * floats.Dot(f[j:], f[:len(f)-j])
		level += product
		slope += math.Pow(float64(j), power) * product
	}
	if s.Kernel == QuadraticSpectral {
		return 1.3221 * math.Pow(float64(n)*square(slope/level), 0.2)
	}
	return math.Floor(1.1447*math.Cbrt(float64(n)*square(slope/level))) + 1
}

// prewhiten fits uₜ = A uₜ₋₁ + vₜ and returns v and (I - A)⁻¹, after Andrews and
// Monahan (1992).
func prewhiten(columns [][]float64) ([][]float64, *mat.Dense, error) {
	n, k := len(columns[0]), len(columns)
	if n < k+3 {
		return nil, nil, check.BadInput("prewhitening %d columns needs at least %d rows, not %d; leave Prewhiten out", k, k+3, n)
	}
	past, lengths := make([][]float64, k), make([]float64, k)
	for i, u := range columns {
		past[i], lengths[i] = u[:n-1], floats.Norm(u, 2)
	}
	qr, dependent := dense.NewQR(past)
	if qr == nil {
		return nil, nil, check.NotIdentified("the covariance is singular: column %d is zero or a combination of the earlier ones, so it cannot be prewhitened", dependent)
	}
	// I - A is inverted for columns of unit length, so that units do not pass
	// for a unit root.
	whitened, filter := make([][]float64, k), mat.NewDense(k, k, nil)
	for i, u := range columns {
		var coef []float64
		coef, whitened[i] = qr.Solve(u[1:])
		coef[i]--
		for j, a := range coef {
			filter.Set(i, j, -a*lengths[j]/lengths[i])
		}
	}
	var recolour mat.Dense
	if err := recolour.Inverse(filter); err != nil {
		return nil, nil, check.NotIdentified("the prewhitening autoregression has a unit root; leave Prewhiten out")
	}
	recolour.Apply(func(i, j int, v float64) float64 { return v * lengths[i] / lengths[j] }, &recolour)
	return whitened, &recolour, nil
}

func square(x float64) float64 { return x * x }
