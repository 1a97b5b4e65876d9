// Package longrun estimates the long-run covariance of a vector series,
//
//	S = (G₀ + Σⱼ w(j/bandwidth) (Gⱼ + Gⱼ′)) / n,   Gⱼ = Σₜ uₜ uₜ₋ⱼ′,
//
// with the conventions of R's sandwich and no small-sample factor. A series is
// given as columns, which must be finite and equally long.
package longrun

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
)

// Spec chooses an estimator. The zero Spec is the mean outer product.
type Spec struct {
	Kernel Kernel
	// Lags is the last lag with any weight, for Bartlett and Truncated.
	Lags int
	// Bandwidth is the alternative to Lags. With neither, Rule chooses.
	Bandwidth float64
	Rule      Rule
	// OwnUnits lets each column sway the Rule by its size, as R does. Otherwise all
	// count alike, so that the bandwidth does not depend on their units.
	OwnUnits bool
	// Skip leading columns, such as an intercept's, have no say in the Rule.
	Skip      int
	Prewhiten bool // by a VAR(1)
	Centre    bool
}

// Validate reports settings that contradict each other or a series of n rows.
func (s Spec) Validate(n int) error {
	if err := check.First(check.Count("Lags", s.Lags, 0, max(n-1, 0)), check.NonNegative("Bandwidth", s.Bandwidth)); err != nil {
		return err
	}
	switch {
	case s.Kernel < None || s.Kernel > Truncated:
		return check.BadInput("Kernel is %d; use one of the named constants", s.Kernel)
	case s.Lags > 0 && s.Bandwidth > 0:
		return check.BadInput("both Lags and Bandwidth are set; give only one")
	case s.Kernel == None && (s.Lags > 0 || s.Bandwidth > 0 || s.Prewhiten):
		return check.BadInput("Lags, Bandwidth and Prewhiten have no effect on a covariance without lags; choose NeweyWest or QuadraticSpectral, or leave them out")
	case s.Kernel == QuadraticSpectral && s.Lags > 0:
		return check.BadInput("the quadratic-spectral kernel weights every lag; set Bandwidth in place of Lags")
	case s.Kernel == Truncated && s.Lags == 0 && s.Bandwidth == 0:
		return check.BadInput("Hansen-Hodrick weights need Lags, the number of periods by which the rows overlap")
	case s.Rule < Unnamed || s.Rule > NeweyWest:
		return check.BadInput("Rule is %d; use NeweyWestRule or AndrewsRule", s.Rule)
	case s.Bandwidth > float64(n):
		return check.BadInput("Bandwidth is %v; it must not exceed the %d rows", s.Bandwidth, n)
	}
	return nil
}

// Automatic reports that the Rule is to choose the bandwidth.
func (s Spec) Automatic() bool { return s.Kernel != None && s.Lags == 0 && s.Bandwidth == 0 }

// CheckRule refuses a user's rule that has nothing to choose.
func (s Spec) CheckRule(rule Rule) error {
	return check.Unused("a covariance whose lags are given, or that has none",
		check.Setting{Name: "Rule", Set: rule != Unnamed, Used: s.Automatic()},
		check.Setting{Name: "OwnUnits", Set: s.OwnUnits, Used: s.Automatic()})
}

// Resolve returns the spec with its Bandwidth filled in for this series, so
// that it gives other series the same weights.
func (s Spec) Resolve(columns [][]float64) (Spec, error) {
	if err := s.Validate(len(columns[0])); err != nil {
		return s, err
	}
	switch {
	case s.Kernel == None || s.Bandwidth > 0:
	case s.Lags > 0:
		s.Bandwidth, s.Lags = float64(s.Lags), 0
		if s.Kernel == Bartlett {
			s.Bandwidth++ // the weight 1 - j/bandwidth first vanishes at Lags + 1
		}
	default:
		prepared, _, err := s.prepare(columns)
		if err != nil {
			return s, err
		}
		s.Bandwidth = s.chooseBandwidth(prepared, len(columns[0]))
	}
	return s, nil
}

// String describes a resolved spec as summaries print it.
func (s Spec) String() string {
	var text string
	switch {
	case s.Kernel == None:
		return "no lags"
	case s.Kernel == QuadraticSpectral:
		text = fmt.Sprintf("quadratic spectral, bandwidth %.4g", s.Bandwidth)
	case s.Kernel == Truncated:
		text = "Hansen-Hodrick to lag " + fmt.Sprint(math.Floor(s.Bandwidth))
	case s.Bandwidth == math.Floor(s.Bandwidth):
		text = "Newey-West to lag " + fmt.Sprint(s.Bandwidth-1)
	default:
		text = fmt.Sprintf("Newey-West, bandwidth %.4g", s.Bandwidth)
	}
	if s.Prewhiten {
		text += ", prewhitened"
	}
	return text
}

// Covariance estimates S. It never modifies the columns.
func Covariance(columns [][]float64, spec Spec) (dense.Matrix, error) {
	spec, err := spec.Resolve(columns)
	if err != nil {
		return dense.Matrix{}, err
	}
	prepared, recolour, err := spec.prepare(columns)
	if err != nil {
		return dense.Matrix{}, err
	}
	n, k := len(columns[0]), len(columns)
	weights := spec.Kernel.weights(spec.Bandwidth, len(prepared[0]))
	// S = U′WU/n, where W is the Toeplitz matrix of the weights.
	smoothed := smooth(prepared, weights)
	s := dense.Square(k)
	for i := range k {
		for j := i; j < k; j++ {
			s.Row(j)[i] = floats.Dot(prepared[i], smoothed[j]) / float64(n)
		}
	}
	s.MirrorLower()
	if recolour != nil {
		s = dense.Sandwich(dense.From(recolour), s).MirrorLower()
	}
	if !s.Finite() {
		return dense.Matrix{}, check.BadInput("the long-run covariance overflows; rescale the data")
	}
	return s, nil
}

// prepare centres and prewhitens as asked. The matrix, if any, undoes the
// prewhitening.
func (s Spec) prepare(columns [][]float64) ([][]float64, *mat.Dense, error) {
	if s.Centre {
		columns = slices.Clone(columns)
		for k, column := range columns {
			columns[k] = sample.Centred(column)
		}
	}
	if s.Prewhiten {
		return prewhiten(columns)
	}
	return columns, nil, nil
}

// MostLags bounds the lags that a fitted curve's covariance may have, for n rows.
func MostLags(n int) int { return min(n/4, 1000) }
