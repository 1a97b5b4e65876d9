package dense

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// redundant is the share of a diagonal entry below which what the earlier rows
// leave of it is taken for rounding noise.
const redundant = 1e-12

// Cholesky holds L, where A = LL′, for a small symmetric positive-definite A.
// Unlike gonum's it never allocates, judges singularity whatever the units, and
// names the redundant row.
type Cholesky struct {
	n     int
	lower []float64 // by rows; the diagonal holds reciprocals
}

// NewCholesky returns room for the factor of an n × n matrix.
func NewCholesky(n int) *Cholesky { return &Cholesky{n: n, lower: make([]float64, n*n)} }

// Factor factors a, of which it reads the upper triangle. It returns the first
// row that makes a singular or indefinite, or else -1.
func (c *Cholesky) Factor(a Matrix) (dependent int) {
	for i := range c.n {
		for j := range i + 1 {
			c.lower[i*c.n+j] = a.At(j, i)
		}
	}
	return c.factor()
}

// FactorGram is [Cholesky.Factor] for the matrix of the columns' inner products.
func (c *Cholesky) FactorGram(columns [][]float64) (dependent int) {
	for i, x := range columns {
		for j, y := range columns[:i+1] {
			c.lower[i*c.n+j] = floats.Dot(y, x)
		}
	}
	return c.factor()
}

// factor replaces the lower triangle of A by L.
func (c *Cholesky) factor() (dependent int) {
	n := c.n
	for i := range n {
		row := c.lower[i*n : i*n+i+1]
		for j := range row {
			other, sum := c.lower[j*n:j*n+j+1], row[j]
			for k, v := range other[:j] {
				sum -= row[k] * v
			}
			switch {
			case j < i:
				row[j] = sum * other[j]
			case sum > redundant*math.Abs(row[i]):
				row[i] = 1 / math.Sqrt(sum)
			default:
				return i
			}
		}
	}
	return -1
}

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
func (c *Cholesky) Inverse() Matrix {
	inverse := Identity(c.n)
	for i := range c.n {
		c.Solve(inverse.Row(i))
	}
	return inverse.T().MirrorLower()
}
