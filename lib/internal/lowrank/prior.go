package lowrank

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
)

// MostVariables bounds the arguments of a curve.
const MostVariables = 8

// Prior has the fields of bayes.Prior, which converts to it.
type Prior struct {
	Mean     func(x ...float64) float64
	Shape    Shape
	Variance float64
	Length   []float64
}

// Given reports that the user has set some part of the prior.
func (p Prior) Given() bool { return p.Mean != nil || p.HasCovariance() }

// HasCovariance reports that the user has set some part of the covariance.
func (p Prior) HasCovariance() bool {
	return p.Shape != Gaussian || p.Variance != 0 || len(p.Length) > 0
}

// Validate checks the prior of a curve in that many variables.
func (p Prior) Validate(variables int) error {
	if p.Shape != Gaussian && p.Shape != Exponential {
		return check.BadInput("Prior.Shape is %d; it must be bayes.Gaussian or bayes.Exponential", p.Shape)
	}
	return check.First(check.Tuning("Prior.Variance", p.Variance), check.Lengths("Prior.Length", p.Length, variables))
}

// Kernels returns the prior's covariances at unit scale: the one with its Length,
// or else one for each multiple of the points' standard deviations. An
// exponential kernel's length and scale trade off almost exactly, so it needs
// only one.
func (p Prior) Kernels(points dense.Matrix, multiples []float64) []Kernel {
	if len(p.Length) > 0 || p.Shape == Exponential {
		return []Kernel{p.Kernel(points)}
	}
	spread := Spread(points)
	kernels := make([]Kernel, len(multiples))
	for i, multiple := range multiples {
		kernels[i] = NewKernel(p.Shape, multiple, spread)
	}
	return kernels
}

// Kernel returns the prior's covariance at unit scale.
func (p Prior) Kernel(points dense.Matrix) Kernel { return NewKernel(p.Shape, 1, p.Lengths(points)) }

// Lengths returns the prior's Length for each variable, or else three standard
// deviations of the points.
func (p Prior) Lengths(points dense.Matrix) []float64 {
	lengths := Spread(points)
	floats.Scale(3, lengths)
	return Lengths(p.Length, lengths)
}

// MeanOr returns the prior with a constant mean, if it has none.
func (p Prior) MeanOr(level float64) Prior {
	if p.Mean == nil {
		p.Mean = func(...float64) float64 { return level }
	}
	return p
}

// MeanOver evaluates the prior mean at the points.
func (p Prior) MeanOver(points dense.Matrix) ([]float64, error) {
	return Evaluate("Prior.Mean", p.Mean, points)
}

// Evaluate calls a user's function at the points.
func Evaluate(name string, f func(x ...float64) float64, points dense.Matrix) ([]float64, error) {
	values, x := make([]float64, points.Cols), make([]float64, points.Rows)
	panicked := check.Guard(func() {
		for j := range values {
			for k := range x {
				x[k] = points.At(k, j)
			}
			values[j] = f(x...)
		}
	})
	if panicked != nil {
		return nil, check.BadInput("%s panicked: %v; it was given %.6g, one coordinate for each variable", name, panicked, x)
	}
	if j := slices.IndexFunc(values, func(v float64) bool { return !(math.Abs(v) <= check.Largest) }); j >= 0 {
		return nil, check.BadInput("%s is %v at %.6g; it must be finite and of moderate size wherever the data could lie", name, values[j], points.Column(j))
	}
	return values, nil
}

// Lengths returns a user's setting with one value for each variable, or else
// the automatic choice.
func Lengths(setting, automatic []float64) []float64 {
	switch len(setting) {
	case 0:
		return automatic
	case 1:
		return slices.Repeat(setting, len(automatic))
	}
	return slices.Clone(setting)
}
