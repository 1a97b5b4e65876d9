package lowrank

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/parallel"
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
		return b.Features.over(points)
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
	values := make([]float64, f.White.Cols)
	f.Kernel.fill(values, f.White, f.Kernel.Whiten.Apply(x))
	return f.Triangle.SolveLower(values)
}

// over evaluates the features at many points.
func (f *Features) over(points dense.Matrix) dense.Matrix {
	white, values := dense.Mul(f.Kernel.Whiten, points), dense.New(f.White.Cols, points.Cols)
	parallel.Each(values.Rows, func(i int) { f.Kernel.fill(values.Row(i), white, f.White.Column(i)) })
	return f.Triangle.SolveLowerRows(values)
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
	for j, sum := range values {
		values[j] = p.Scale * math.Exp(p.Exponent*math.Log(sum)) // quicker than math.Pow
	}
	return values
}
