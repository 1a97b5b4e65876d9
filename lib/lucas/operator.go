package lucas

import (
	"math"
	"reflect"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/lowrank"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// Operator is the kernel estimate of the pricing operator and of its adjoint,
//
//	Kf(y) = E[M·f(Y′) | Y = y],   K*f(y′) = E[M·f(Y) | Y′ = y′].
//
// A function is given, and returned, as its values at the T+1 states.
type Operator struct {
	Bandwidth []float64
	// SingularValues of K̂ descend. They fall fast, which is why applying K̂* to
	// the Euler equation makes it ill-posed.
	SingularValues []float64
	// Radius is the spectral radius of K̂. Unlike its norm, the first singular
	// value, it is below 1 whenever prices are finite.
	Radius float64

	Warnings []string

	// Factors is exported only so that an Operator can be encoded.
	Factors operatorFactors
}

// operatorFactors hold K̂ = Forward′·Next and K̂* = Backward′·Previous.
type operatorFactors struct {
	Forward, Next, Backward, Previous dense.Matrix
}

// EstimateOperator estimates K from one column for each state variable. Of the
// options it reads Form, Bandwidth and MaxRank.
func EstimateOperator(states [][]float64, prefs utility.CRRA, opts Options) (*Operator, error) {
	e, err := newEconomy(bare(states), prefs, opts.Form)
	if err != nil {
		return nil, err
	}
	if _, err := (Options{Method: Classical, Bandwidth: opts.Bandwidth, MaxRank: opts.MaxRank}).resolve(len(states), e.periods); err != nil {
		return nil, err
	}
	op := &Operator{Bandwidth: lowrank.Lengths(opts.Bandwidth, lowrank.Thumb(e.states, 0.5))}
	op.Warnings = e.warnings
	if opts.Method, opts.Form, opts.Bandwidth, opts.MaxRank = 0, 0, nil, 0; !reflect.ValueOf(opts).IsZero() {
		op.Warnings = append(op.Warnings, check.Ignored("Every option but Form, Bandwidth and MaxRank", "the operator"))
	}
	k := newKernelEstimate(e, op.Bandwidth, opts.MaxRank)
	defer k.factor.Release()
	a := k.adjoint()
	if op.Radius, err = spectralRadius(k.transition()); err != nil {
		return nil, err
	}
	op.Factors = operatorFactors{
		Forward: k.forward.Values(), Next: k.forward.Right.Clone().ScaleColumns(e.m[1:]),
		Backward: a.backward.Values(), Previous: dense.Mul(a.inner, k.forward.Right).ScaleColumns(e.u[:e.periods]),
	}
	squares, _, _ := a.spectrum()
	op.SingularValues = dense.Powers(squares[:dense.Leading(squares, 1e-14)], 0.5)
	if math.IsNaN(floats.Sum(op.SingularValues)) {
		return nil, lowrank.Overflow()
	}
	return op, nil
}

// Apply returns K̂f.
func (op *Operator) Apply(f []float64) ([]float64, error) {
	if err := op.check(f); err != nil {
		return nil, err
	}
	return op.Factors.Forward.Combine(op.Factors.Next.Apply(f[1:])), nil
}

// Adjoint returns K̂*f.
func (op *Operator) Adjoint(f []float64) ([]float64, error) {
	if err := op.check(f); err != nil {
		return nil, err
	}
	return op.Factors.Backward.Combine(op.Factors.Previous.Apply(f[:len(f)-1])), nil
}

func (op *Operator) check(f []float64) error {
	if states := op.Factors.Forward.Cols; len(f) != states || states == 0 {
		return check.BadInput("f has %d values; it needs one for each of the operator's %d states", len(f), states)
	}
	return check.Finite("f", f)
}
