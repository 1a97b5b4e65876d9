package pspline

import (
	"fmt"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/lanes"
)

// checkedPilot makes the unweighted Galerkin fit, and from it checks that a price
// exists. Weights would bias the radius down.
func (e *estimator) checkedPilot(result *Result) (solution, error) {
	lambdas := e.penalties()
	if e.opts.Method != Galerkin {
		lambdas = e.grid()
	}
	pilot, err := e.pilot(lambdas, result)
	if err == nil && result.Radius >= 1 && len(lambdas) == 1 {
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
	if pilot, err := e.pilot(e.grid(), &smoothed); err != nil {
		return pilot, err
	}
	pilot, err := e.pilot(e.penalties(), result) // restores the estimator's state
	if smoothed.Radius < 1 {
		result.Warnings = append(result.Warnings, fmt.Sprintf("This Lambda leaves a spectral radius of %.4g, so parts of the curve are no price. "+
			"The radius shown is at the penalty that REML chooses.", result.Radius))
		result.Radius, result.RadiusStdErr = smoothed.Radius, smoothed.RadiusStdErr
	}
	return pilot, err
}

func (e *estimator) pilot(lambdas []float64, result *Result) (solution, error) {
	pilot, err := e.galerkin(lambdas)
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
	const oneSided5Percent = 1.645
	radius := fmt.Sprintf("the pricing operator has a spectral radius of %.4f (standard error %.2g)", r.Radius, r.RadiusStdErr)
	switch {
	case r.Radius >= 1 && !allowNoPrice:
		return check.NoFinitePrice("in this sample %s, and discounted dividends sum only if it is below 1; "+
			"lower Beta, or choose a Gamma at which discounting outweighs growth and its risk", radius)
	case r.Radius >= 1:
		r.Warnings = append(r.Warnings, "No finite price in this sample: "+radius+", so the curve is not a price.")
	case r.Radius+oneSided5Percent*r.RadiusStdErr >= 1:
		r.Warnings = append(r.Warnings, "A finite price may not exist: "+radius+
			", too near 1 to tell. The level of the curve is poorly determined and the bands cover less than they claim.")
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
	operator := func(trans blas.Transpose) func(dst, v []float64) {
		return func(dst, v []float64) {
			multiply(dst, trans, e.framedC, v)
			pilot.smoother.solve(dst)
		}
	}
	size := e.frame.size()
	constant := make([]float64, size)
	lanes.Fill(constant[len(e.frame.kept):], 1)

	value, right, okRight := arnoldi(operator(blas.NoTrans), constant, func(v complex128) float64 {
		if imag(v) != 0 {
			return real(v) - 1e6 // only if no eigenvalue is real
		}
		return real(v)
	})
	_, left, okLeft := arnoldi(operator(blas.Trans), constant, func(v complex128) float64 { return -cmplx.Abs(v - complex(value, 0)) })
	if !okRight || !okLeft {
		return eigen{}, errSingular()
	}
	multiply(e.scratch, blas.NoTrans, e.framedG, right)
	scale := floats.Dot(left, e.scratch)
	multiply(e.scratch, blas.NoTrans, e.framedP, right)
	floats.Scale(1/(scale+pilot.lambdas[pilot.chosen]*floats.Dot(left, e.scratch)), left)

	top := eigen{value: value, left: make([]float64, size), right: make([]float64, size)}
	e.frame.expand(top.left, left)
	e.frame.expand(top.right, right)
	return top, nil
}

// arnoldi returns the eigenvalue of an operator that scores highest, and its
// eigenvector. Smoothing makes the eigenvalues fall away quickly, so a Krylov
// space of a few dimensions usually settles it; if not, the space grows until it
// is the whole space.
func arnoldi(apply func(dst, v []float64), start []float64, score func(complex128) float64) (value float64, vector []float64, ok bool) {
	const tolerance = 1e-11
	size := len(start)
	basis := [][]float64{floats.ScaleTo(make([]float64, size), 1/floats.Norm(start, 2), start)}
	var hessenberg [][]float64 // by columns
	for nextTry := 8; ; {
		next, column := make([]float64, size), make([]float64, len(basis)+1)
		apply(next, basis[len(basis)-1])
		length := math.Sqrt(floats.Dot(next, next))
		for range 2 { // one round of Gram-Schmidt loses orthogonality
			for i, v := range basis {
				overlap := floats.Dot(v, next)
				column[i] += overlap
				floats.AddScaled(next, -overlap, v)
			}
		}
		rest := math.Sqrt(floats.Dot(next, next))
		if !check.IsFinite(rest) {
			return 0, nil, false
		}
		column[len(basis)] = rest
		hessenberg = append(hessenberg, column)

		exhausted := len(basis) == size || rest <= tolerance*length
		if exhausted || len(basis) == nextTry {
			value, weights, ok := ritzPair(hessenberg, score)
			if !ok {
				return 0, nil, false
			}
			if exhausted || rest*cmplx.Abs(weights[len(weights)-1]) <= tolerance*math.Abs(value) {
				clear(next)
				for i, v := range basis {
					floats.AddScaled(next, real(weights[i]), v)
				}
				return value, next, true
			}
			nextTry += nextTry / 2
		}
		floats.Scale(1/rest, next)
		basis = append(basis, next)
	}
}

// ritzPair is the best-scoring eigenpair of the square part of a Hessenberg matrix.
func ritzPair(columns [][]float64, score func(complex128) float64) (value float64, vector []complex128, ok bool) {
	n := len(columns)
	h := mat.NewDense(n, n, nil)
	for j, column := range columns {
		for i, v := range column[:min(len(column), n)] {
			h.Set(i, j, v)
		}
	}
	var decomposition mat.Eigen
	if !decomposition.Factorize(h, mat.EigenRight) {
		return 0, nil, false
	}
	values, best := decomposition.Values(nil), 0
	for i, v := range values {
		if score(v) > score(values[best]) {
			best = i
		}
	}
	var vectors mat.CDense
	decomposition.VectorsTo(&vectors)
	vector = make([]complex128, n)
	for i := range vector {
		vector[i] = vectors.At(i, best)
	}
	return real(values[best]), vector, true
}
