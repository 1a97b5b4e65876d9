// Package supt finds the critical value of a uniform band: the quantile of the
// largest absolute t-statistic over the band's points.
package supt

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/internal/stream"
)

const (
	// MaxPoints keeps the simulation to seconds.
	MaxPoints = 20_000

	// 10,240 draws leave a 95% critical value a standard error near 0.015.
	batches, batchSize = 40, 256
	// negligible is the share of a point's variance that may be left out.
	negligible = 1e-4
)

// Pointwise is the two-sided normal critical value, 1.96 at a level of 0.95.
func Pointwise(level float64) float64 { return -distuv.UnitNormal.Quantile((1 - level) / 2) }

// Critical returns the c for which every error is within c of its standard
// deviations with the given probability. The error at point i is row i of
// loadings (points × factors) times independent standard normal factors. Rows
// of zeros are ignored.
//
// The draws have a fixed seed. The answer is kept between the pointwise and
// Šidák values, which bound it, and is the latter at a level too near 1 to be
// simulated.
func Critical(loadings mat.Matrix, level float64) (float64, error) {
	points, _ := loadings.Dims()
	if err := check.First(check.Level(level), CheckPoints(points)); err != nil {
		return 0, err
	}
	rows := unitRows(loadings)
	lowest := Pointwise(level)
	highest := -distuv.UnitNormal.Quantile(-math.Expm1(math.Log(level)/float64(max(len(rows), 1))) / 2)
	factors := leadingFactors(rows)
	switch {
	case len(factors) <= 1:
		return lowest, nil
	case (1-level)*batches*batchSize < 10:
		return highest, nil
	}
	return min(max(sample.Quantile(simulate(dense.FromRows(factors...)), level), lowest), highest), nil
}

// CheckPoints refuses more than [MaxPoints]. Call it before building loadings.
func CheckPoints(points int) error {
	if points > MaxPoints {
		return check.BadInput("a uniform band takes at most %d points, not %d; use a coarser grid", MaxPoints, points)
	}
	return nil
}

// Factors restates loadings (points × factors) as a few factors (factors × points)
// with nearly the same covariance. They depend on that covariance alone, and not
// on the basis in which the loadings came.
func Factors(loadings dense.Matrix) dense.Matrix {
	rows, lengths := loadings.Clone().Slices(), make([]float64, loadings.Rows)
	for i, row := range rows {
		if lengths[i] = dense.Length(row); lengths[i] > 0 {
			floats.Scale(1/lengths[i], row)
		}
	}
	factors := leadingFactors(rows)
	return dense.View(len(factors), loadings.Rows, slices.Concat(factors...)).ScaleColumns(lengths)
}

func unitRows(loadings mat.Matrix) [][]float64 {
	points, _ := loadings.Dims()
	var rows [][]float64
	for i := range points {
		row := mat.Row(nil, i, loadings)
		if norm := floats.Norm(row, 2); norm > 1e-300 && check.IsFinite(norm) {
			floats.Scale(1/norm, row)
			rows = append(rows, row)
		}
	}
	return rows
}

// leadingFactors restates the unit rows in as few factors as will do, by
// Gram-Schmidt with pivoting, and returns each factor's loading at each point.
// A smooth curve needs few. The rows are overwritten.
func leadingFactors(rows [][]float64) [][]float64 {
	var factors [][]float64
	left := make([]float64, len(rows)) // variance not yet accounted for
	for i, row := range rows {
		left[i] = floats.Dot(row, row)
	}
	for len(rows) > 0 && floats.Max(left) > negligible {
		// The first of near ties, so that rounding does not choose among them.
		enough := 0.999 * floats.Max(left)
		pivot := rows[slices.IndexFunc(left, func(v float64) bool { return v >= enough })]
		direction := floats.ScaleTo(make([]float64, len(pivot)), 1/floats.Norm(pivot, 2), pivot)
		factor := make([]float64, len(rows))
		for i, row := range rows {
			factor[i] = floats.Dot(row, direction)
			floats.AddScaled(row, -factor[i], direction)
			left[i] -= factor[i] * factor[i]
		}
		factors = append(factors, factor)
	}
	return factors
}

// simulate draws the largest absolute t-statistic.
func simulate(factors dense.Matrix) []float64 {
	largest := make([]float64, 0, batches*batchSize)
	t, shocks := make([]float64, factors.Cols), make([]float64, factors.Rows)
	for batch := range batches {
		rng := stream.New(stream.DefaultSeed, batch)
		for range batchSize {
			for k := range shocks {
				shocks[k] = rng.NormFloat64()
			}
			clear(t)
			factors.AddRows(t, shocks)
			top := 0.0
			for _, v := range t {
				if v = math.Abs(v); v > top {
					top = v
				}
			}
			largest = append(largest, top)
		}
	}
	return largest
}
