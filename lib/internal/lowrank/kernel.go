package lowrank

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/simd"
)

// Shape is how a kernel falls with the scaled distance r between two points.
type Shape int

// The shapes.
const (
	Gaussian    Shape = iota // exp(−r²)
	Exponential              // exp(−r)
	Matern                   // (1 + r)·exp(−r)
)

// Kernel is a stationary covariance function, with r = ‖Whiten·(x − x′)‖.
type Kernel struct {
	Shape  Shape
	Whiten dense.Matrix
	Height float64
}

// NewKernel returns the kernel of height 1 whose unit of distance in variable k
// is multiple·lengths[k].
func NewKernel(shape Shape, multiple float64, lengths []float64) Kernel {
	return Kernel{Shape: shape, Whiten: dense.Diagonal(dense.Powers(lengths, -1)).Scale(1 / multiple), Height: 1}
}

// SmoothingKernel is exp(−½Σ(uₖ/hₖ)²), the weight of a Gaussian smoother.
func SmoothingKernel(bandwidth []float64) Kernel { return NewKernel(Gaussian, math.Sqrt2, bandwidth) }

// Spread returns the standard deviation of each variable.
func Spread(points dense.Matrix) []float64 {
	spread := make([]float64, points.Rows)
	for k := range spread {
		spread[k] = stat.StdDev(points.Row(k), nil)
	}
	return spread
}

// Thumb returns the rule-of-thumb bandwidths, 1.06·sd·n^(−1/(4+d)), times a
// multiple.
func Thumb(points dense.Matrix, multiple float64) []float64 {
	bandwidth := Spread(points)
	for k := range bandwidth {
		bandwidth[k] *= multiple * 1.06 * math.Pow(float64(points.Cols), -1/float64(4+points.Rows))
	}
	return bandwidth
}

// fill sets values[j] to the kernel between x and point j, all already whitened.
func (k Kernel) fill(values []float64, points dense.Matrix, x []float64) {
	simd.Line(values, -x[0], 1, points.Row(0))
	simd.Product(values, values, values)
	for v, centre := range x[1:] {
		for j, coordinate := range points.Row(v + 1)[:len(values)] {
			values[j] += (coordinate - centre) * (coordinate - centre)
		}
	}
	if k.Shape != Gaussian {
		for j, square := range values {
			values[j] = math.Sqrt(square)
		}
	}
	if k.Shape == Matern {
		distances := slices.Clone(values)
		simd.Decay(values)
		for j, r := range distances {
			values[j] *= 1 + r
		}
	} else {
		simd.Decay(values)
	}
	if k.Height != 1 {
		floats.Scale(k.Height, values)
	}
}

// markov reports the one kernel that is exact without being of low rank.
func (k Kernel) markov() bool { return k.Shape == Exponential && k.Whiten.Rows == 1 }
