package gmm

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
)

// exactFit is the J below which the moments count as zero.
const exactFit = 1e-6

// infer builds the result at theta, which minimised the given weight.
func (e *estimator) infer(theta []float64, weight *dense.Cholesky, weighting Weighting) (*Result, error) {
	if err := e.freezeBandwidth(theta); err != nil {
		return nil, err
	}
	mean, efficient, err := e.evaluate(theta)
	if err != nil {
		return nil, err
	}
	jacobian, err := e.jacobian(theta)
	if err != nil {
		return nil, err
	}
	qr, err := e.factorJacobian(jacobian, efficient)
	if err != nil {
		// Where as many moments as parameters come closest to zero without
		// reaching it, their Jacobian is singular.
		if miss := float64(e.rows) * efficient.Quadratic(mean); e.size == len(theta) && miss > exactFit {
			err = check.NotIdentified("no parameters set these %d moments to zero: they come closest at %.6g, where J is %.3g and there are no standard errors; the model may not fit, or a parameter may be redundant", e.size, theta, miss)
		}
		return nil, err
	}
	result := &Result{
		Names: e.names, Theta: theta, Moments: slices.Clone(mean), N: e.rows, DF: e.size - len(theta),
		Weighting: weighting, PValue: 1,
		Covariance: Covariance{Kernel: Kernel(e.spec.Kernel), Bandwidth: e.spec.Bandwidth, Prewhiten: e.spec.Prewhiten, Uncentred: !e.spec.Centre},
	}
	// With any weight, what the parameters cannot explain of S^(-1/2) g is
	// chi-squared (Hansen 1982, lemma 4.1). What they can is the next step.
	result.J = float64(e.rows) * weight.Quadratic(slices.Clone(mean))
	efficient.Whiten(mean)
	_, unexplained := qr.Solve(mean)
	nextStep := math.Sqrt(float64(e.rows)) * floats.Distance(mean, unexplained, 2)

	// The covariance of the estimate is root × root′ / n.
	root := qr.RInverse
	if weighting == OneStep {
		if root, err = e.sandwichRoot(jacobian, weight, efficient); err != nil {
			return nil, err
		}
		result.J = float64(e.rows) * floats.Dot(unexplained, unexplained)
	}
	if err := result.complete(root); err != nil {
		return nil, err
	}
	e.warn(result, nextStep)
	return result, nil
}

// complete adds the covariance, the standard errors and the p-value.
func (r *Result) complete(root dense.Matrix) error {
	cov := dense.Gram(root).Scale(1 / float64(r.N))
	if !cov.Finite() || !check.IsFinite(r.J) {
		return check.NotIdentified("the standard errors at %.6g overflow; rescale the parameters or the data", r.Theta)
	}
	r.Cov = cov.Slices()
	for j := range r.Theta {
		r.StdErr = append(r.StdErr, math.Sqrt(cov.At(j, j)))
	}
	if r.DF > 0 {
		r.PValue = chiSquaredTail(r.J, r.DF)
	}
	return nil
}

func chiSquaredTail(statistic float64, df int) float64 {
	return distuv.ChiSquared{K: float64(df)}.Survival(statistic)
}

func (e *estimator) factorJacobian(jacobian [][]float64, weight *dense.Cholesky) (*dense.QR, error) {
	whitened := weight.Whitened(jacobian)
	qr, dependent := dense.NewQR(whitened)
	if qr != nil {
		// A numerical derivative is good to about 1e-8, so a smaller part of
		// its own is no evidence that a parameter matters.
		for j, column := range whitened {
			if qr.RInverse.At(j, j)*floats.Norm(column, 2) > 1e7 {
				qr, dependent = nil, j
				break
			}
		}
	}
	if qr == nil {
		return nil, check.NotIdentified("the moments do not move with %s, or only as they do with the parameters before it; fix that parameter or add moments", e.names[dependent])
	}
	return qr, nil
}

// sandwichRoot returns (G′WG)⁻¹ G′W S^(1/2).
func (e *estimator) sandwichRoot(jacobian [][]float64, weight, efficient *dense.Cholesky) (dense.Matrix, error) {
	qr, dependent := dense.NewQR(weight.Whitened(jacobian))
	if qr == nil {
		return dense.Matrix{}, check.NotIdentified("Weight leaves %s undetermined; use a weight that suits the moments' units", e.names[dependent])
	}
	root := dense.New(e.size, len(jacobian))
	for i := range e.size {
		shock := efficient.Column(i)
		weight.Whiten(shock)
		response, _ := qr.Solve(shock)
		copy(root.Row(i), response)
	}
	return root.T(), nil
}

// warn takes the length, in standard errors, of one more efficient step.
func (e *estimator) warn(r *Result, nextStep float64) {
	for j, v := range r.Theta {
		if v <= e.limits.lower[j] || v >= e.limits.upper[j] {
			r.AtBound = true
			r.Warnings = append(r.Warnings, fmt.Sprintf("%s stopped at its bound, %g. The criterion falls beyond it, so the standard errors and the J test do not hold.", r.Names[j], v))
		}
	}
	if r.Weighting == TwoStep && r.DF > 0 && !r.AtBound && nextStep > 1 {
		r.Warnings = append(r.Warnings, fmt.Sprintf("The estimate still depends on the first step's weight: a third step would move it by about %.2g standard errors. Use Iterated or ContinuouslyUpdated.", nextStep))
	}
	if r.DF == 0 && r.J > exactFit && !r.AtBound {
		r.Warnings = append(r.Warnings, "There are as many moments as parameters, yet no parameters were found that set them to zero.")
	}
	if e.rows < 10*e.size {
		r.Warnings = append(r.Warnings, fmt.Sprintf("%d moments are many for %d rows: expect bias, and standard errors that are too small.", e.size, e.rows))
	}
	if e.spec.Bandwidth > float64(e.rows)/4 {
		r.Warnings = append(r.Warnings, fmt.Sprintf("The bandwidth, %.4g, is over a quarter of the rows, so the covariance of the moments is unreliable.", e.spec.Bandwidth))
	}
}
