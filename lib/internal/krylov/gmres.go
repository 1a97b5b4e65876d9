// Package krylov solves a linear fixed point, and finds an eigenvalue, from
// products with the matrix alone. Plain iteration would gain only the discount
// factor per product. gonum has no GMRES, and its full eigendecomposition at
// 52 × 52 costs as much as 3.7 whole spline fits.
package krylov

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
)

// Product sets dst to A·x.
type Product func(dst, x []float64)

const (
	mostSteps    = 300 // between restarts
	mostRestarts = 10
)

// FixedPoint solves x = A·x + b by restarted GMRES, until the residual's norm
// is the given share of b's.
func FixedPoint(ctx context.Context, product Product, b []float64, tolerance float64) ([]float64, error) {
	x, residual := make([]float64, len(b)), slices.Clone(b)
	target := tolerance * floats.Norm(b, 2)
	for range mostRestarts {
		if floats.Norm(residual, 2) <= 2*target {
			return x, nil
		}
		if err := cycle(ctx, product, x, residual, target); err != nil {
			return nil, err
		}
		product(residual, x)
		floats.Add(residual, b)
		floats.Sub(residual, x)
	}
	return nil, check.NoConvergence("a linear system was not solved in %d steps: prices are almost infinite or vary too widely; lower Beta, or the persistence of growth", mostSteps*mostRestarts)
}

// cycle adds to x the best correction in the Krylov space of the residual.
func cycle(ctx context.Context, product Product, x, residual []float64, target float64) error {
	size := floats.Norm(residual, 2)
	basis := [][]float64{floats.ScaleTo(make([]float64, len(x)), 1/size, residual)}
	rotated := []float64{size} // the residual in the rotated basis
	var columns [][]float64    // of the triangular factor
	var cosines, sines []float64
	for k := 0; k < mostSteps && math.Abs(rotated[k]) > target; k++ {
		if err := ctx.Err(); err != nil {
			return err
		}
		next := make([]float64, len(x))
		product(next, basis[k])
		floats.SubTo(next, basis[k], next)
		column := make([]float64, k+1)
		for i, direction := range basis {
			column[i] = floats.Dot(next, direction)
			floats.AddScaled(next, -column[i], direction)
		}
		length := math.Sqrt(floats.Dot(next, next))
		floats.Scale(1/length, next) // if the length is 0, the loop ends before this is used
		for i := range k {
			column[i], column[i+1] = cosines[i]*column[i]+sines[i]*column[i+1], cosines[i]*column[i+1]-sines[i]*column[i]
		}
		pivot := math.Hypot(column[k], length)
		cosines, sines = append(cosines, column[k]/pivot), append(sines, length/pivot)
		column[k] = pivot
		basis, columns = append(basis, next), append(columns, column)
		rotated = append(rotated[:k], cosines[k]*rotated[k], -sines[k]*rotated[k])
	}
	for k, column := range slices.Backward(columns) {
		weight := rotated[k] / column[k]
		floats.AddScaled(rotated[:k], -weight, column[:k])
		floats.AddScaled(x, weight, basis[k])
	}
	return nil
}
