package beliefs

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/longrun"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
)

// Inference is the three tests under one account of the sampling error.
type Inference struct {
	Mean      Statistic // the size of the score of ln x
	Quadratic Statistic // of ln x and (ln x)², by their inverse covariance
	Sup       Statistic // the largest score of x^δ in size, for δ = ±1, ..., ±5
	StdErr    float64   // of the score of ln x
}

// Statistic is a test statistic and its p-value.
type Statistic struct{ Value, PValue float64 }

// infer compares the scores with centred draws of them. The sizes of the
// moments tell rounding noise from variation. If it fails, only the quadratic
// test is missing.
func (c class) infer(scores, sizes []float64, draws [][]float64) (Inference, error) {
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
		Mean:      test(func(s []float64) float64 { return math.Abs(s[0]) }),
		Sup:       test(func(s []float64) float64 { return floats.Norm(c.sup.of(s), math.Inf(1)) }),
		Quadratic: Statistic{PValue: 1},
		StdErr:    stat.StdDev(finiteColumns(draws, span{0, 1})[0], nil),
	}
	cov, err := longrun.Covariance(finiteColumns(draws, c.quadratic), longrun.Spec{Centre: true})
	if err != nil {
		return inference, err
	}
	weight, whitened := dense.NewCholesky(cov.Rows), make([]float64, cov.Rows)
	dependent := weight.Factor(cov)
	for i, size := range c.quadratic.of(sizes) {
		if dependent < 0 && math.Sqrt(cov.At(i, i)) <= 1e-12*math.Abs(size) {
			dependent = i
		}
	}
	if dependent >= 0 {
		return inference, check.NotIdentified("the score of %s is constant over the draws, or a combination of the earlier ones; leave that function out", c.names[c.quadratic.from+dependent])
	}
	inference.Quadratic = test(func(s []float64) float64 {
		copy(whitened, c.quadratic.of(s))
		return weight.Quadratic(whitened)
	})
	return inference, nil
}

// finiteColumns returns the functions in a span, over the draws where all are finite.
func finiteColumns(draws [][]float64, functions span) [][]float64 {
	columns := make([][]float64, functions.to-functions.from)
	for _, draw := range draws {
		if scores := functions.of(draw); check.IsFinite(floats.Sum(scores)) {
			for i, score := range scores {
				columns[i] = append(columns[i], score)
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
