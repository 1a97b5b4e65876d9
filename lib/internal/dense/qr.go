package dense

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// spanned is the share of a column's length below which what it adds to the
// earlier columns is taken for rounding noise.
const spanned = 1e-10

// QR is the factorisation X = QR, for least squares on few columns of many rows.
// Unlike gonum's it keeps Q thin, and says which column is redundant.
type QR struct {
	Q [][]float64 // orthonormal columns
	// RInverse maps coordinates on Q to coefficients on X.
	RInverse Matrix
}

// NewQR orthogonalises finite columns of equal length. If one is a combination
// of those before it, NewQR returns nil and that column's index.
func NewQR(columns [][]float64) (qr *QR, dependent int) {
	k := len(columns)
	qr = &QR{RInverse: New(k, k)}
	for j, column := range columns {
		q := slices.Clone(column)
		coef := qr.project(q)
		length := floats.Norm(q, 2)
		if !(length > spanned*floats.Norm(column, 2)) {
			return nil, j
		}
		floats.Scale(1/length, q)
		for i, c := range coef {
			qr.RInverse.Row(i)[j] = -c / length
		}
		qr.RInverse.Row(j)[j] = 1 / length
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
