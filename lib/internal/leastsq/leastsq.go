// Package leastsq solves least-squares problems with few columns and many rows.
// Unlike gonum's QR it works on column slices, keeps Q thin, and says which
// column is redundant.
package leastsq

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// redundant is the share of a column's length below which what it adds to the
// earlier columns is taken for rounding noise.
const redundant = 1e-10

// QR is the factorisation X = QR.
type QR struct {
	Q [][]float64 // orthonormal columns
	// RInverse maps coordinates on Q to coefficients on X.
	RInverse *mat.Dense
}

// Factor orthogonalises finite columns of equal length. If one is a combination
// of those before it, Factor returns nil and that column's index.
func Factor(columns [][]float64) (qr *QR, dependent int) {
	k := len(columns)
	qr = &QR{RInverse: mat.NewDense(k, k, nil)}
	for j, column := range columns {
		q := slices.Clone(column)
		coef := qr.project(q)
		length := floats.Norm(q, 2)
		if !(length > redundant*floats.Norm(column, 2)) {
			return nil, j
		}
		floats.Scale(1/length, q)
		for i, c := range coef {
			qr.RInverse.Set(i, j, -c/length)
		}
		qr.RInverse.Set(j, j, 1/length)
		qr.Q = append(qr.Q, q)
	}
	return qr, -1
}

// Solve regresses y on the columns.
func (qr *QR) Solve(y []float64) (coef, residuals []float64) {
	residuals = slices.Clone(y)
	return qr.project(residuals), residuals
}

// project turns y into its residuals and returns its coefficients. A second
// pass of Gram-Schmidt removes what rounding left of the first.
func (qr *QR) project(y []float64) []float64 {
	coef := make([]float64, len(qr.Q))
	for range 2 {
		for j, q := range qr.Q {
			along := floats.Dot(q, y)
			floats.AddScaled(y, -along, q)
			for i := 0; i <= j; i++ {
				coef[i] += qr.RInverse.At(i, j) * along
			}
		}
	}
	return coef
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
