package stack

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/bspline"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/recursion"
)

// Scale is how a spline's value becomes a function's.
type Scale int

// The scales.
const (
	Plain   Scale = iota
	Exp           // the spline is the function's log
	Log1p         // the function is ln(1 + spline)
	Utility       // the spline is a certainty equivalent, and the function its log value
)

// Function is an estimated function as plain data.
type Function struct {
	Basis bspline.Tensor
	Coef  []float64
	Cov   dense.Matrix // of Coef
	Scale Scale
	Prefs recursion.Prefs // for Utility
	Plus  []float64       // the coefficients of a spline that is added after the Scale, if any

	States [][]float64
	Errors []float64
	Labels Labels

	Warnings []string
}

// Labels name a function and its states.
type Labels struct {
	Title, Value string
	Variables    []string
	Growth       bool // the first state is growth
	InLogs       bool // the spline takes the first state's log
}

// Function describes a step's spline.
func (s *Sample) Function(step *Step, scale Scale) Function {
	return Function{Basis: s.Basis, Coef: step.Coef, Cov: s.Covariance(map[*Step]float64{step: 1}), Scale: scale, Errors: step.Errors}
}

// Apply returns the function at a value of the spline, and its slope there.
func (f *Function) Apply(spline float64) (value, slope float64) {
	switch f.Scale {
	case Exp:
		return math.Exp(spline), math.Exp(spline)
	case Log1p:
		return math.Log1p(max(spline, -1)), 1 / (1 + spline)
	case Utility:
		value = f.Prefs.Value(spline)
		return value, f.Prefs.Beta * math.Exp(f.Prefs.Time*(spline-value))
	}
	return spline, 1
}

// Finite reports that no number was lost on the way.
func (f *Function) Finite() bool { return f.Cov.Finite() && check.IsFinite(floats.Norm(f.Coef, 1)) }

// RateLabel is the Value of a rate.
const RateLabel = "log rate per period"
