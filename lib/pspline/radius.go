package pspline

import (
	"fmt"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/krylov"
	"github.com/pricingkernel/pricingkernel/lib/internal/penalized"
	"github.com/pricingkernel/pricingkernel/lib/internal/simd"
)

// checkedPilot makes the unweighted Galerkin fit, and from it checks that a price
// exists. Weights would bias the radius down.
func (e *estimator) checkedPilot(result *Result) (solution, error) {
	paths := e.penalties()
	if e.opts.Method != Galerkin {
		paths = e.usualPenalties()
	}
	pilot, err := e.pilot(paths, result)
	if err == nil && result.Radius >= 1 && len(pilot.lambdas) == 1 {
		pilot, err = e.secondOpinion(result)
	}
	if err != nil {
		return pilot, err
	}
	return pilot, result.checkRadius(e.opts.AllowNoPrice)
}

// secondOpinion judges a radius of 1 or more that came from a fixed penalty.
// Under a light one, a few rows that follow each other in one interval can cause
// it, which says nothing of the economy.
func (e *estimator) secondOpinion(result *Result) (solution, error) {
	var smoothed Result
	if pilot, err := e.pilot(e.usualPenalties(), &smoothed); err != nil {
		return pilot, err
	}
	pilot, err := e.pilot(e.penalties(), result) // restores the estimator's state
	if smoothed.Radius < 1 {
		result.warn("This Lambda leaves a spectral radius of %.4g, so parts of the curve are no price. "+
			"The radius shown is at the penalty that the default fit chooses.", result.Radius)
		result.Radius, result.RadiusStdErr = smoothed.Radius, smoothed.RadiusStdErr
	}
	return pilot, err
}

func (e *estimator) pilot(paths []path, result *Result) (solution, error) {
	pilot, err := e.galerkin(paths)
	if err != nil {
		return pilot, err
	}
	top, err := e.topEigen(pilot)
	if err != nil {
		return pilot, err
	}
	result.Radius, result.RadiusStdErr = top.value, e.evaluatePilot(pilot, top)
	return pilot, nil
}

func (r *Result) checkRadius(allowNoPrice bool) error {
	radius := fmt.Sprintf("the pricing operator has a spectral radius of %.4f (standard error %.2g)", r.Radius, r.RadiusStdErr)
	switch {
	case r.Radius >= 1 && !allowNoPrice:
		return check.NoFinitePrice("in this sample %s, and discounted dividends sum only if it is below 1; "+
			"lower Beta, or choose a Gamma at which discounting outweighs growth and its risk", radius)
	case r.Radius >= 1:
		r.warn("No finite price in this sample: %s, so the curve is not a price.", radius)
	case penalized.NearOne(r.Radius, r.RadiusStdErr):
		r.warn("A finite price may not exist: %s, too near 1 to tell. "+
			"The level of the curve is poorly determined, and its band may have no top.", radius)
	}
	return nil
}

// eigen is an eigenvalue ρ of the pricing operator with the coefficients of its
// eigenfunctions: Cr = ρ(G + λP)r and l'C = ρl'(G + λP), scaled so that
// l'(G + λP)r = 1.
type eigen struct {
	value       float64
	left, right []float64
}

// topEigen finds the largest real eigenvalue of (G + λP)⁻¹C.
func (e *estimator) topEigen(pilot solution) (eigen, error) {
	operator := func(trans blas.Transpose) krylov.Product {
		return func(dst, v []float64) {
			e.framedC.ApplyTo(dst, trans, v)
			pilot.smoother.Solve(dst)
		}
	}
	size := e.Frame.Size()
	constant := make([]float64, size)
	simd.Fill(constant[len(e.Frame.Kept):], 1)

	value, right, ok := krylov.LargestReal(operator(blas.NoTrans), constant)
	if !ok {
		return eigen{}, errSingular()
	}
	left, ok := krylov.Eigenvector(operator(blas.Trans), right, value)
	if !ok {
		return eigen{}, errSingular()
	}
	e.framedG.ApplyTo(e.Scratch, blas.NoTrans, right)
	scale := floats.Dot(left, e.Scratch)
	e.FramedP.ApplyTo(e.Scratch, blas.NoTrans, right)
	floats.Scale(1/(scale+pilot.lambdas[pilot.chosen]*floats.Dot(left, e.Scratch)), left)

	top := eigen{value: value, left: make([]float64, size), right: make([]float64, size)}
	e.Frame.Expand(top.left, left)
	e.Frame.Expand(top.right, right)
	return top, nil
}
