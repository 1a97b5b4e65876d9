// Package spd works with small symmetric positive-definite matrices. Its
// Cholesky factor, unlike gonum's, never allocates, judges singularity whatever
// the units, and names the redundant row: bootstraps factor thousands of 3 × 3
// matrices, and error messages need the row.
package spd

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
)

// redundant is the share of a diagonal entry below which what the earlier rows
// leave of it is taken for rounding noise.
const redundant = 1e-12

// Cholesky holds L, where A = LL′.
type Cholesky struct {
	n     int
	lower []float64 // by rows; the diagonal holds reciprocals
}

// New returns room for the factor of an n × n matrix.
func New(n int) *Cholesky { return &Cholesky{n: n, lower: make([]float64, n*n)} }

// Factor factors the matrix whose upper triangle is stored by rows in a. It
// returns the first row that makes it singular or indefinite, or else -1.
func (c *Cholesky) Factor(a []float64) (dependent int) {
	n := c.n
	for i := range n {
		row := c.lower[i*n : i*n+i+1]
		for j := range row {
			other, sum := c.lower[j*n:j*n+j+1], a[j*n+i]
			for k, v := range other[:j] {
				sum -= row[k] * v
			}
			switch {
			case j < i:
				row[j] = sum * other[j]
			case sum > redundant*math.Abs(a[i*n+i]):
				row[i] = 1 / math.Sqrt(sum)
			default:
				return i
			}
		}
	}
	return -1
}

// FactorSym is [Cholesky.Factor] for a gonum matrix that is not a view.
func (c *Cholesky) FactorSym(a *mat.SymDense) (dependent int) { return c.Factor(a.RawSymmetric().Data) }

// Whiten replaces x by L⁻¹x, whose squared length is x′A⁻¹x.
func (c *Cholesky) Whiten(x []float64) {
	for i := range c.n {
		row, sum := c.lower[i*c.n:i*c.n+i+1], x[i]
		for k, v := range row[:i] {
			sum -= v * x[k]
		}
		x[i] = sum * row[i]
	}
}

// Whitened returns L⁻¹x for each column x.
func (c *Cholesky) Whitened(columns [][]float64) [][]float64 {
	whitened := make([][]float64, len(columns))
	for j, column := range columns {
		whitened[j] = slices.Clone(column)
		c.Whiten(whitened[j])
	}
	return whitened
}

// WhitenSeries sets to = L⁻¹ from, where each holds one series for each row of L.
func (c *Cholesky) WhitenSeries(to, from [][]float64) {
	for i, series := range to {
		row := c.lower[i*c.n : i*c.n+i+1]
		floats.ScaleTo(series, row[i], from[i])
		for k, v := range row[:i] {
			floats.AddScaled(series, -v*row[i], to[k])
		}
	}
}

// Column returns column j of L.
func (c *Cholesky) Column(j int) []float64 {
	column := make([]float64, c.n)
	for i := j; i < c.n; i++ {
		column[i] = c.lower[i*c.n+j]
	}
	column[j] = 1 / column[j]
	return column
}

// Solve replaces x by A⁻¹x.
func (c *Cholesky) Solve(x []float64) {
	c.Whiten(x)
	for i := c.n - 1; i >= 0; i-- {
		row := c.lower[i*c.n : i*c.n+i+1]
		x[i] *= row[i]
		for k, v := range row[:i] {
			x[k] -= v * x[i]
		}
	}
}

// Quadratic returns x′A⁻¹x, and leaves x whitened.
func (c *Cholesky) Quadratic(x []float64) (sum float64) {
	c.Whiten(x)
	for _, v := range x {
		sum += v * v
	}
	return sum
}

// Inverse returns A⁻¹.
func (c *Cholesky) Inverse() *mat.SymDense {
	data := make([]float64, c.n*c.n)
	for i := range c.n {
		data[i*c.n+i] = 1
		c.Solve(data[i*c.n : (i+1)*c.n])
	}
	return mat.NewSymDense(c.n, data)
}

// FromRows copies a user's matrix, which must be n × n, finite and symmetric.
func FromRows(name string, rows [][]float64, n int) (*mat.SymDense, error) {
	if len(rows) != n {
		return nil, check.BadInput("%s has %d rows; it must be %d × %d", name, len(rows), n, n)
	}
	for i, row := range rows {
		if len(row) != n {
			return nil, check.BadInput("%s[%d] has %d entries; the matrix must be %d × %d", name, i, len(row), n, n)
		}
	}
	a := mat.NewSymDense(n, nil)
	for i, row := range rows {
		for j := i; j < n; j++ {
			scale := math.Sqrt(math.Abs(row[i])) * math.Sqrt(math.Abs(rows[j][j]))
			if !(math.Abs(row[j]-rows[j][i]) <= 1e-6*scale) {
				return nil, check.BadInput("%s[%d][%d] is %v and %[1]s[%[3]d][%[2]d] is %[5]v; the matrix must be finite and symmetric", name, i, j, row[j], rows[j][i])
			}
			a.SetSym(i, j, (row[j]+rows[j][i])/2)
		}
	}
	return a, nil
}

// Rows returns a matrix as plain data.
func Rows(a mat.Symmetric) [][]float64 {
	rows := make([][]float64, a.SymmetricDim())
	for i := range rows {
		rows[i] = make([]float64, len(rows))
		for j := range rows {
			rows[i][j] = a.At(i, j)
		}
	}
	return rows
}

// Gram fills the upper triangle of a, stored by rows, with the columns' inner
// products, and returns it.
func Gram(a []float64, columns [][]float64) []float64 {
	for i, x := range columns {
		for j := i; j < len(columns); j++ {
			a[i*len(columns)+j] = floats.Dot(x, columns[j])
		}
	}
	return a
}
