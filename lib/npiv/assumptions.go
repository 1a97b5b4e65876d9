package npiv

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/lowrank"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
)

// The paper's estimators take K from a law for Z given W, or from a smoother. This
// file holds each against the polynomials in the ranks of W, which assume neither.

// chance is the p-value below which a first stage counts as broken. It is small
// because there are three tests for each regressor.
const chance = 0.003

const useTheDefault = "The estimate and its bands may be far off; use the default method, or transform the variables, as by taking logs."

// warnings tests that the regressors are normal about the law's centres, with its
// variances.
func (l normalLaw) warnings(s *dataset) []string {
	for k := range s.z.Rows {
		errors := floats.SubTo(make([]float64, len(s.y)), s.z.Row(k), l.centres.Row(k))
		variance, total := l.covariance.At(k, k), stat.Variance(s.z.Row(k), nil)
		if dense.Length(errors) < 1e-6*math.Sqrt(total) {
			continue // an exogenous regressor
		}
		squares, n := dense.Squares(errors), float64(len(errors))
		floats.AddConst(-variance, squares)
		skew, kurtosis := stat.Skew(errors, nil), stat.ExKurtosis(errors, nil)
		var fault string
		switch {
		case s.predictable(errors):
			fault = fmt.Sprintf("its mean is not the one assumed: that has R² %.2f, where polynomials in the ranks of W have %.2f",
				1-floats.Dot(errors, errors)/(n-1)/total, s.explained(sample.Centred(s.z.Row(k)))/(n-1)/total)
		case s.predictable(squares):
			fault = "its variance is not the constant assumed"
		// Jarque and Bera's test, whose χ² law sets in slowly: 20 is its 99.7% point at n = 100.
		case n*(skew*skew/6+kurtosis*kurtosis/24) > 20:
			fault = fmt.Sprintf("it has skewness %.2g and excess kurtosis %.2g", skew, kurtosis)
		default:
			continue
		}
		return []string{fmt.Sprintf("The data break this method's first stage, a normal law for Z given W. For Z[%d], %s. %s", k, fault, useTheDefault)}
	}
	return nil
}

// explained is the sum of squares of x that the polynomials in W account for.
func (s *dataset) explained(x []float64) float64 {
	coefficients := s.instruments.Apply(x)
	return floats.Dot(coefficients, coefficients)
}

// predictable tests that x has mean zero given W, by its robust scores on cubics in
// the ranks. Higher degrees would only dilute the test.
func (s *dataset) predictable(x []float64) bool {
	cubics := lowrank.Instruments(s.ranks, lowrank.AffordableDegree(s.ranks.Rows, len(x), 3), false)
	defer cubics.Release()
	factor := dense.NewCholesky(cubics.Rows)
	if factor.Factor(dense.ScaledGram(cubics, x)) >= 0 {
		return false
	}
	return distuv.ChiSquared{K: float64(cubics.Rows)}.Survival(factor.Quadratic(cubics.Apply(x))) < chance
}

// smootherWarnings asks whether a smoother on W follows the mean of Z. One
// bandwidth cannot suit both the crowded and the sparse end of a skewed instrument.
func (s *dataset) smootherWarnings(smoother lowrank.Smoother) []string {
	// With normal instruments the usual bandwidth h shrinks the mean by h²/(1 + h²).
	// Missing 3.5 times as much as that brings coverage below about 85%.
	h := lowrank.Thumb(s.w, 1)[0] / stat.StdDev(s.w.Row(0), nil)
	shrinkage := h * h / (1 + h*h)
	mostMissed := min(3.5*shrinkage*shrinkage, 0.1)
	for k := range s.z.Rows {
		z := sample.Centred(s.z.Row(k))
		errors := floats.SubTo(make([]float64, len(z)), z, smoother.Smooth(z))
		if missed := s.explained(errors) / s.explained(z); missed > mostMissed && s.predictable(errors) {
			return []string{fmt.Sprintf("The data break this method's first stage, a smoother on W: it misses %.0f%% of what polynomials in the ranks of W predict of Z[%d]. %s", 100*missed, k, useTheDefault)}
		}
	}
	return nil
}
