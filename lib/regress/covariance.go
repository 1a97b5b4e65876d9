package regress

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/longrun"
)

// infer adds the standard errors and p-values. The middle of the sandwich is
// formed on the orthonormal columns Q, where collinearity costs no digits.
func (d design) infer(r *Result, qr *dense.QR, opts Options) error {
	n, k := float64(r.N), len(r.Coef)
	kind, spec, err := opts.resolve(r.N, d.horizon)
	if err != nil {
		return err
	}
	if spec.Automatic() {
		r.Rule = Rule(spec.Rule)
	}
	if spec, err = spec.Resolve(scores(d.columns, r.Residuals)); err != nil {
		return err
	}
	var meat dense.Matrix
	r.Method = kind.String()
	switch kind {
	case Classical:
		meat = classicalMeat(r.Residuals, k)
	case Hodrick1B:
		meat, err = sumOfScores(d.hodrickScores(qr), spec)
	case White:
		meat, err = sumOfScores(scores(qr.Q, r.Residuals), spec)
	default:
		meat, err = sumOfScores(scores(qr.Q, r.Residuals), spec)
		r.Method = spec.String()
	}
	if err != nil {
		return err
	}
	if r.Rule != 0 {
		r.Method += ", by the " + r.Rule.String()
	}
	if opts.SmallSample && kind != Classical {
		meat.Scale(n / (n - float64(k)))
		r.Method += ", times n/(n-k)"
	}
	r.Errors, r.Bandwidth = kind, spec.Bandwidth
	switch kind {
	case NeweyWest:
		r.Lags = int(math.Ceil(spec.Bandwidth)) - 1
	case HansenHodrick:
		r.Lags, r.Bandwidth = int(spec.Bandwidth), math.Floor(spec.Bandwidth)
	}
	if err := r.setCovariance(dense.Sandwich(qr.RInverse, meat).MirrorLower()); err != nil {
		return err
	}
	d.warn(r, qr, spec)
	return nil
}

// scores multiplies each column by the residuals.
func scores(columns [][]float64, residuals []float64) [][]float64 {
	products := make([][]float64, len(columns))
	for k, column := range columns {
		products[k] = floats.MulTo(make([]float64, len(residuals)), column[:len(residuals)], residuals)
	}
	return products
}

// sumOfScores estimates the covariance of the scores' sum.
func sumOfScores(scores [][]float64, spec longrun.Spec) (dense.Matrix, error) {
	s, err := longrun.Covariance(scores, spec)
	return s.Scale(float64(len(scores[0]))), err
}

func classicalMeat(residuals []float64, k int) dense.Matrix {
	variance := floats.Dot(residuals, residuals) / float64(len(residuals)-k)
	return dense.Identity(k).Scale(variance)
}

// hodrickScores is (rₜ₊₁ - r̄)(xₜ + ... + xₜ₋ₕ₊₁), in the coordinates of Q.
func (d design) hodrickScores(qr *dense.QR) [][]float64 {
	last := len(d.returns) - 1
	surprises := slices.Clone(d.returns[d.horizon:])
	floats.AddConst(-stat.Mean(d.returns[1:], nil), surprises)
	sums := make([][]float64, len(d.columns))
	for j := range sums {
		q := make([]float64, last)
		for i, column := range d.columns[:j+1] {
			floats.AddScaled(q, qr.RInverse.At(i, j), column[:last])
		}
		sums[j] = movingSums(q, d.horizon)
	}
	return scores(sums, surprises)
}

func (r *Result) setCovariance(cov dense.Matrix) error {
	r.Cov = cov.Slices()
	for j := range r.Coef {
		variance := cov.At(j, j)
		if variance < 0 && r.Errors == HansenHodrick {
			return check.NotIdentified("the Hansen-Hodrick variance of %s is negative, as it can be in a finite sample; use NeweyWest or Hodrick1B", r.Names[j])
		}
		r.StdErr = append(r.StdErr, math.Sqrt(max(variance, 0)))
		r.PValue = append(r.PValue, r.estimates().PValue(j))
	}
	return nil
}
