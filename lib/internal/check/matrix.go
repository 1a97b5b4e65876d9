package check

import (
	"math"

	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
)

// Symmetric copies a user's matrix, which must be n × n, finite and symmetric.
func Symmetric(name string, rows [][]float64, n int) (dense.Matrix, error) {
	if len(rows) != n {
		return dense.Matrix{}, BadInput("%s has %d rows; it must be %d × %d", name, len(rows), n, n)
	}
	for i, row := range rows {
		if len(row) != n {
			return dense.Matrix{}, BadInput("%s[%d] has %d entries; the matrix must be %d × %d", name, i, len(row), n, n)
		}
	}
	a := dense.New(n, n)
	for i, row := range rows {
		for j := i; j < n; j++ {
			scale := math.Sqrt(math.Abs(row[i])) * math.Sqrt(math.Abs(rows[j][j]))
			if !(math.Abs(row[j]-rows[j][i]) <= 1e-6*scale) {
				return dense.Matrix{}, BadInput("%s[%d][%d] is %v and %[1]s[%[3]d][%[2]d] is %[5]v; the matrix must be finite and symmetric", name, i, j, row[j], rows[j][i])
			}
			a.Row(i)[j] = (row[j] + rows[j][i]) / 2
			a.Row(j)[i] = a.At(i, j)
		}
	}
	return a, nil
}
