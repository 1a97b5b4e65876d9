package npiv

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
)

const (
	// weakF is the rule of thumb of Staiger and Stock. A linear two-stage estimate
	// keeps about 1/F of the bias of least squares.
	weakF = 10
	// exogenousF stands for infinity, which JSON cannot hold.
	exogenousF = 1e9
)

// Strength measures how well polynomials in the instruments predict the
// regressors. With several regressors it concerns the combination of them that
// is predicted worst, and with covariates what those leave unexplained.
type Strength struct {
	// F is the first-stage F statistic (Cragg and Donald's for several regressors),
	// up to 1e9. It takes the rows to be independent.
	F  float64
	R2 float64
}

func (s *dataset) strength(instruments dense.Matrix) (Strength, error) {
	z := dense.Orthonormalize(sample.EachRow(s.z, sample.Standardised))
	if z.Rows < s.z.Rows {
		return Strength{}, check.NotIdentified("the columns of Z are collinear; drop the one that the others determine")
	}
	z, moments := without(z, s.covariates), instruments.Rows
	if moments <= z.Rows {
		return Strength{}, check.NotIdentified("W gives %d moment conditions, too few for a constant and %d regressors; add instruments, and put exogenous regressors in W as well", moments, z.Rows)
	}
	correlations, _ := dense.Eigen(dense.Gram(dense.Dots(z, instruments)))
	r2 := min(correlations[z.Rows-1], 1)
	return Strength{R2: r2, F: min(r2/(1-r2)*float64(len(s.y)-moments-s.x.Rows)/float64(moments-z.Rows), exogenousF)}, nil
}

func (s *dataset) instrumentWarnings(strength Strength) (warnings []string) {
	if strength.F < weakF {
		warnings = append(warnings, fmt.Sprintf("The instruments are weak: the first-stage F is %.2f, below %d. The estimate leans towards the naive regression or the prior, and its bands may be much too narrow.", strength.F, weakF))
	}
	if s.w.Rows < s.z.Rows {
		warnings = append(warnings, fmt.Sprintf("There are %d distinct instruments for %d regressors, so the data cannot identify φ and part of its shape is assumed.", s.w.Rows, s.z.Rows))
	}
	const many = 25
	if cells := distinct(s.w, many); cells < distinct(s.z, many) {
		warnings = append(warnings, fmt.Sprintf("The instruments take only %d distinct values, so the data identify only that many features of φ and the rest of its shape is assumed.", cells))
	}
	return warnings
}

// distinct counts the different points, up to a limit.
func distinct(points dense.Matrix, limit int) int {
	var seen [][]float64
	for j := 0; j < points.Cols && len(seen) < limit; j++ {
		point := points.Column(j)
		if !slices.ContainsFunc(seen, func(other []float64) bool { return slices.Equal(point, other) }) {
			seen = append(seen, point)
		}
	}
	return len(seen)
}

// reducedFormNoise is the residual variance of Y given the instruments.
func (s *dataset) reducedFormNoise() float64 {
	y := sample.Centred(s.y)
	residual := floats.Distance(y, s.instruments.Combine(s.instruments.Apply(y)), 2)
	return max(residual*residual, 1e-12*floats.Dot(y, y)) / float64(len(y)-s.instruments.Rows)
}
