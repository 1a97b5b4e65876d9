package lowrank

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/simd"
)

// Basis is a set of functions that can be evaluated anywhere. One of Features,
// Bridge and Polynomials is set.
type Basis struct {
	Features    *Features    `json:",omitempty"`
	Bridge      *Bridge      `json:",omitempty"`
	Polynomials *Polynomials `json:",omitempty"`

	Mass   *Mass   `json:",omitempty"` // turns Features into a smoother's weights
	Direct *Direct `json:",omitempty"` // adds two functions, for points far from the data
	Tilt   *Power  `json:",omitempty"` // multiplies every function
}

// At returns the value of each function.
func (b Basis) At(x []float64) (values []float64) {
	switch {
	case b.Bridge != nil:
		values = b.Bridge.at(x[0])
	case b.Polynomials != nil:
		values = b.Polynomials.At(dense.View(len(x), 1, x)).Data
	default:
		values = b.Features.at(x)
	}
	switch {
	case b.Direct != nil && b.Mass.thin(values):
		clear(values)
		mean, stdErr := b.Direct.at(b.Features.Kernel, x)
		values = append(values, mean, stdErr)
	case b.Direct != nil:
		b.Mass.normalize(values, b.Features, x)
		values = append(values, 0, 0)
	case b.Mass != nil:
		b.Mass.normalize(values, b.Features, x)
	}
	if b.Tilt != nil {
		floats.Scale(b.Tilt.At(x), values)
	}
	return values
}

// over evaluates a prior's basis, which is plain Features or a Bridge, at many points.
func (b Basis) over(points dense.Matrix) dense.Matrix {
	if b.Bridge == nil {
		values, _ := b.Features.over(points)
		return values
	}
	byPoint := make([][]float64, points.Cols)
	for j, x := range points.Row(0) {
		byPoint[j] = b.Bridge.at(x)
	}
	return dense.FromRows(byPoint...).T()
}

// Features are the functions Triangle⁻¹·k(Pivots, x) of a pivoted Cholesky factor.
type Features struct {
	Kernel        Kernel
	Pivots, White dense.Matrix // White is Kernel.Whiten·Pivots
	Triangle      dense.Matrix
}

func (f *Features) at(x []float64) []float64 {
	values := make([]float64, f.White.Cols, f.White.Cols+2) // with room for Direct
	f.Kernel.fill(values, f.White, f.Kernel.Whiten.Apply(x))
	return f.Triangle.SolveLower(values)
}

// over evaluates the features at many points, in a borrowed matrix. It also returns
// the least sum of their squares at a point.
func (f *Features) over(points dense.Matrix) (values dense.Matrix, spanned float64) {
	white := dense.BorrowZeros(points.Rows, points.Cols).AddProduct(f.Kernel.Whiten, points)
	defer white.Release()
	negative := dense.BorrowZeros(1, points.Cols) // of the sums of squares
	defer negative.Release()
	const kernelWork = 40 // of one entry
	pivots := f.White.T()
	values = dense.Borrow(pivots.Rows, points.Cols)
	dense.InBlocks(points.Cols, pivots.Rows*(kernelWork+pivots.Rows/2), func(lo, hi int) {
		block := values.Columns(lo, hi)
		for i := range block.Rows {
			f.Kernel.fill(block.Row(i), white.Columns(lo, hi), pivots.Row(i))
		}
		f.Triangle.SolveLowerRows(block)
		for i := range block.Rows {
			simd.SubtractProduct(negative.Data[lo:hi], block.Row(i), block.Row(i))
		}
	})
	return values, -floats.Max(negative.Data)
}

// Power is Scale·(x₁ + … + x_Terms)^Exponent, the form of marginal utility.
type Power struct {
	Scale, Exponent float64
	Terms           int
}

// At is the value at a point.
func (p Power) At(x []float64) float64 {
	return p.Scale * math.Pow(floats.Sum(x[:p.Terms]), p.Exponent)
}

// Over is the value at each of the points.
func (p Power) Over(points dense.Matrix) []float64 {
	values := make([]float64, points.Cols)
	for k := range p.Terms {
		floats.Add(values, points.Row(k))
	}
	simd.Log(values)
	floats.Scale(p.Exponent, values)
	simd.Exp(values)
	floats.Scale(p.Scale, values)
	return values
}
