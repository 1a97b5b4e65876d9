package check

import (
	"fmt"
	"math"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
)

// Square requires a finite n × n matrix.
func Square(name string, rows [][]float64, n int) error {
	if len(rows) != n {
		return BadInput("%s has %d rows; it must be %d by %d", name, len(rows), n, n)
	}
	for i, row := range rows {
		if len(row) != n {
			return BadInput("%s[%d] has %d entries; %[1]s must be %[4]d by %[4]d", name, i, len(row), n)
		}
		if j := slices.IndexFunc(row, func(v float64) bool { return !IsFinite(v) }); j >= 0 {
			return Number(fmt.Sprintf("%s[%d][%d]", name, i, j), row[j])
		}
	}
	return nil
}

// typedRounding is the error, as a correlation, that a matrix may have from being
// printed and typed in again.
const typedRounding = 1e-6

// Symmetric requires a square matrix that is symmetric but for rounding, and
// returns a copy that is exactly so.
func Symmetric(name string, rows [][]float64, n int) (dense.Matrix, error) {
	if err := Square(name, rows, n); err != nil {
		return dense.Matrix{}, err
	}
	m := dense.FromRows(rows...)
	for i, row := range rows {
		for j, below := range row[:i] {
			above, scale := rows[j][i], math.Sqrt(math.Abs(row[i]))*math.Sqrt(math.Abs(rows[j][j]))
			if math.Abs(above-below) > typedRounding*scale {
				return m, BadInput("%s[%d][%d] is %v but %[1]s[%[3]d][%[2]d] is %[5]v; the matrix must be symmetric", name, j, i, above, below)
			}
			m.Row(i)[j] = below + (above-below)/2
		}
	}
	return m.MirrorLower(), nil
}

// Covariance is [Symmetric] for a matrix that must also be positive semi-definite.
func Covariance(name string, rows [][]float64, n int) (dense.Matrix, error) {
	m, err := Symmetric(name, rows, n)
	if err != nil {
		return m, err
	}
	raised, floor := m.Clone(), 1e-15*math.Abs(m.Trace())+1e-300
	for i := range n {
		raised.Row(i)[i] += typedRounding*m.At(i, i) + floor
	}
	if row := dense.NewCholesky(n).Factor(raised); row >= 0 {
		return m, BadInput("%s is not positive semi-definite at row %d; no variance may be negative, nor a correlation above 1", name, row)
	}
	return m, nil
}
