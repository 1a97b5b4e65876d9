package beliefs

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/longrun"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
)

// Inference is the three tests under one account of the sampling error.
type Inference struct {
	// Mean is the size of the first score: that of ln x, or of its squared deviation if
	// the sentiments are about the variance. For several variables, it is the quadratic
	// form in the first score of each.
	Mean      Statistic
	Quadratic Statistic // of ln x and (ln x)², by their inverse covariance
	Sup       Statistic // the largest score of x^δ in size, for δ = ±1, ..., ±5
	StdErr    float64   // of the first score
}

// Statistic is a test statistic and its p-value.
type Statistic struct{ Value, PValue float64 }

// infer compares the scores with centred draws of them. The sizes of the
// moments tell rounding noise from variation. If it fails, only tests by a
// quadratic form are missing.
func (b battery) infer(scores, sizes []float64, draws [][]float64) (Inference, error) {
	test := func(statistic func(scores []float64) float64) Statistic {
		value, extreme := statistic(scores), 1
		for _, draw := range draws {
			if !(statistic(draw) < value) { // a failed draw counts as larger
				extreme++
			}
		}
		return Statistic{Value: value, PValue: float64(extreme) / float64(len(draws)+1)}
	}
	inference := Inference{
		Mean: Statistic{PValue: 1}, Quadratic: Statistic{PValue: 1},
		Sup: test(func(s []float64) (largest float64) {
			for _, i := range b.sup {
				largest = max(largest, math.Abs(s[i]))
			}
			return largest
		}),
		StdErr: stat.StdDev(finiteColumns(draws, []int{0})[0], nil),
	}
	mean := func(s []float64) float64 { return math.Abs(s[0]) }
	if len(b.mean) > 1 {
		var err error
		if mean, err = b.quadraticForm(b.mean, sizes, draws); err != nil {
			return inference, err
		}
	}
	inference.Mean = test(mean)
	quadratic, err := b.quadraticForm(b.quadratic, sizes, draws)
	if err == nil {
		inference.Quadratic = test(quadratic)
	}
	return inference, err
}

// quadraticForm weights the scores of some functions by the inverse of their
// covariance over the draws.
func (b battery) quadraticForm(functions []int, sizes []float64, draws [][]float64) (func([]float64) float64, error) {
	cov, err := longrun.Covariance(finiteColumns(draws, functions), longrun.Spec{Centre: true})
	if err != nil {
		return nil, err
	}
	weight, whitened := dense.NewCholesky(cov.Rows), make([]float64, cov.Rows)
	dependent := weight.Factor(cov)
	for k, i := range functions {
		if dependent < 0 && math.Sqrt(cov.At(k, k)) <= 1e-12*math.Abs(sizes[i]) {
			dependent = k
		}
	}
	if dependent >= 0 {
		return nil, check.NotIdentified("the score of %s is constant over the draws, or a combination of the earlier ones; leave that function out", b.names[functions[dependent]])
	}
	return func(scores []float64) float64 {
		for k, i := range functions {
			whitened[k] = scores[i]
		}
		return weight.Quadratic(whitened)
	}, nil
}

// finiteColumns returns some functions, over the draws where all of them are finite.
func finiteColumns(draws [][]float64, functions []int) [][]float64 {
	columns := make([][]float64, len(functions))
	for _, draw := range draws {
		if !slices.ContainsFunc(functions, func(i int) bool { return !check.IsFinite(draw[i]) }) {
			for k, i := range functions {
				columns[k] = append(columns[k], draw[i])
			}
		}
	}
	return columns
}

// bonferroni is the smallest a at which percentile intervals of level 1 - a/2
// for the two means do not overlap.
func bonferroni(x, y []float64) float64 {
	low, high := sample.Sorted(x), sample.Sorted(y)
	if low[len(low)/2] > high[len(high)/2] {
		low, high = high, low
	}
	slices.Reverse(low)
	tail := 0 // draws cut from each interval's near end
	for tail < len(low) && low[tail] >= high[tail] {
		tail++
	}
	return min(1, 4*float64(tail+1)/float64(len(low)+1))
}
