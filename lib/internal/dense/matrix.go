// Package dense is the library's linear algebra: products of matrices that have
// a few long rows, such as a basis evaluated at every observation, and the
// factorizations of small ones.
//
// gonum has no AVX kernels, and its SymOuterK takes 3.7 times as long as [Gram].
// So the few inner loops are written here, each with a portable twin. [Cholesky]
// and [QR] are here because bootstraps factor thousands of 3 × 3 matrices, for
// which gonum takes over 20 times as long, and because error messages need the
// redundant row. Other factorizations are left to gonum. Sums run in a fixed order.
package dense

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pricingkernel/pricingkernel/lib/internal/simd"
)

// Matrix is a row-major matrix as plain data. Either dimension may be zero.
type Matrix struct {
	Rows, Cols, Stride int
	Data               []float64
}

// New returns a matrix of zeros.
func New(rows, cols int) Matrix { return View(rows, cols, make([]float64, rows*cols)) }

// Square returns an n × n matrix of zeros.
func Square(n int) Matrix { return New(n, n) }

// View returns a matrix that shares data.
func View(rows, cols int, data []float64) Matrix {
	return Matrix{Rows: rows, Cols: cols, Stride: cols, Data: data}
}

// FromRows copies equally long rows into a matrix.
func FromRows(rows ...[]float64) Matrix {
	if len(rows) == 0 {
		return Matrix{}
	}
	m := New(len(rows), len(rows[0]))
	for i, row := range rows {
		copy(m.Row(i), row)
	}
	return m
}

// From copies one of gonum's matrices.
func From(a mat.Matrix) Matrix {
	m := New(a.Dims())
	m.Dense().Copy(a)
	return m
}

// Diagonal returns the square matrix with the given diagonal.
func Diagonal(diagonal []float64) Matrix {
	m := New(len(diagonal), len(diagonal))
	for i, v := range diagonal {
		m.Row(i)[i] = v
	}
	return m
}

// Identity returns the n × n identity.
func Identity(n int) Matrix { return Diagonal(slices.Repeat([]float64{1}, n)) }

// At returns the entry in row i and column j.
func (m Matrix) At(i, j int) float64 { return m.Data[i*m.Stride+j] }

// Slices returns every row, sharing its data.
func (m Matrix) Slices() [][]float64 {
	rows := make([][]float64, m.Rows)
	for i := range rows {
		rows[i] = m.Row(i)
	}
	return rows
}

// Row returns row i, sharing its data.
func (m Matrix) Row(i int) []float64 { return m.Data[i*m.Stride:][:m.Cols:m.Cols] }

// Column returns a copy of column j.
func (m Matrix) Column(j int) []float64 {
	column := make([]float64, m.Rows)
	for i := range column {
		column[i] = m.Data[i*m.Stride+j]
	}
	return column
}

// Columns is a view of the columns from lo up to but not including hi.
func (m Matrix) Columns(lo, hi int) Matrix {
	if m.Rows > 0 {
		m.Data = m.Data[lo:]
	}
	m.Cols = hi - lo
	return m
}

// Top is a view of the first rows.
func (m Matrix) Top(rows int) Matrix {
	m.Rows = rows
	return m
}

// Below is a view of all but the first rows.
func (m Matrix) Below(rows int) Matrix {
	m.Rows, m.Data = m.Rows-rows, m.Data[rows*m.Stride:]
	return m
}

// Pick copies the given columns.
func (m Matrix) Pick(columns []int) Matrix { return m.PickTo(New(m.Rows, len(columns)), columns) }

// PickTo is [Matrix.Pick] into the first rows of picked, which it returns.
func (m Matrix) PickTo(picked Matrix, columns []int) Matrix {
	if picked = picked.Top(m.Rows); picked.large(ScatterWork) {
		picked.byRows(ScatterWork, func(rows Matrix, first int) { m.Below(first).pick(rows, columns) })
	} else {
		m.pick(picked, columns)
	}
	return picked
}

func (m Matrix) pick(picked Matrix, columns []int) {
	for i := range picked.Rows {
		from, to := m.Row(i), picked.Row(i)
		for j, column := range columns {
			to[j] = from[column]
		}
	}
}

// Clone returns a compact copy.
func (m Matrix) Clone() Matrix {
	clone := New(m.Rows, m.Cols)
	for i := range m.Rows {
		copy(clone.Row(i), m.Row(i))
	}
	return clone
}

// T returns a transposed copy.
func (m Matrix) T() Matrix {
	t := New(m.Cols, m.Rows)
	for i := range m.Rows {
		for j, v := range m.Row(i) {
			t.Data[j*t.Stride+i] = v
		}
	}
	return t
}

// Dense is a view for gonum. The matrix must not be empty.
func (m Matrix) Dense() *mat.Dense {
	var d mat.Dense
	d.SetRawMatrix(m.General())
	return &d
}

// Trace is the sum of the diagonal.
func (m Matrix) Trace() (sum float64) {
	for i := range m.Rows {
		sum += m.Row(i)[i]
	}
	return sum
}

// Scale multiplies m by a number, in place, and returns it.
func (m Matrix) Scale(factor float64) Matrix {
	for i := range m.Rows {
		floats.Scale(factor, m.Row(i))
	}
	return m
}

// ScaleRows replaces m by diag(factors)·m and returns it.
func (m Matrix) ScaleRows(factors []float64) Matrix {
	for i := range m.Rows {
		floats.Scale(factors[i], m.Row(i))
	}
	return m
}

// ScaleColumns replaces m by m·diag(factors) and returns it.
func (m Matrix) ScaleColumns(factors []float64) Matrix {
	for i := range m.Rows {
		simd.Product(m.Row(i), m.Row(i), factors)
	}
	return m
}

// AddScaled replaces m by m + factor·other and returns it.
func (m Matrix) AddScaled(factor float64, other Matrix) Matrix {
	for i := range m.Rows {
		floats.AddScaled(m.Row(i), factor, other.Row(i))
	}
	return m
}

// RowSums returns the sum of each row.
func (m Matrix) RowSums() []float64 {
	sums := make([]float64, m.Rows)
	m.byRows(streamWork, func(rows Matrix, first int) {
		for i := range rows.Rows {
			sums[first+i] = floats.Sum(rows.Row(i))
		}
	})
	return sums
}
