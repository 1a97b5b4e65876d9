package sample

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
)

// Means returns the mean of each column.
func Means(columns [][]float64) []float64 {
	means := make([]float64, len(columns))
	for k, column := range columns {
		means[k] = stat.Mean(column, nil)
	}
	return means
}

// Centred returns x less its mean.
func Centred(x []float64) []float64 {
	x = slices.Clone(x)
	floats.AddConst(-stat.Mean(x, nil), x)
	return x
}

// Standardised returns x centred and of unit length.
func Standardised(x []float64) []float64 {
	x = slices.Clone(x)
	size := floats.Norm(x, math.Inf(1))
	for t := range x {
		x[t] /= size // first, so that no sum overflows
	}
	floats.AddConst(-stat.Mean(x, nil), x)
	floats.Scale(1/floats.Norm(x, 2), x)
	return x
}

// EachRow returns the matrix of f at each row, for f such as [Centred].
func EachRow(rows dense.Matrix, f func([]float64) []float64) dense.Matrix {
	mapped := dense.New(rows.Rows, rows.Cols)
	for k := range rows.Rows {
		copy(mapped.Row(k), f(rows.Row(k)))
	}
	return mapped
}

// Logs returns the logarithm of each row.
func Logs(gross []float64) []float64 {
	logs := make([]float64, len(gross))
	for t, v := range gross {
		logs[t] = math.Log(v)
	}
	return logs
}
