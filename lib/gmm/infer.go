package gmm

import (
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
func (e *estimator) infer(theta []float64, weight *dense.Cholesky, opts Options) (*Result, error) {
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
		Weighting: opts.Weighting, PValue: 1,
		Covariance: Covariance{Kernel: Kernel(e.spec.Kernel), Bandwidth: e.spec.Bandwidth, Prewhiten: e.spec.Prewhiten, Uncentred: !e.spec.Centre},
	}
	if spec := opts.Covariance.spec(); spec.Automatic() {
		result.Rule = Rule(spec.Rule)
	}
	// With any weight, what the parameters cannot explain of S^(-1/2) g is
	// chi-squared (Hansen 1982, lemma 4.1). What they can is the next step.
	result.J = float64(e.rows) * weight.Quadratic(slices.Clone(mean))
	efficient.Whiten(mean)
	_, unexplained := qr.Solve(mean)
	next := nextStep{
		length: math.Sqrt(float64(e.rows)) * floats.Distance(mean, unexplained, 2),
		j:      float64(e.rows) * floats.Dot(unexplained, unexplained),
	}

	// The covariance of the estimate is root × root′ / n.
	root := qr.RInverse
	if opts.Weighting == OneStep {
		if root, err = e.sandwichRoot(jacobian, weight, efficient); err != nil {
			return nil, err
		}
		result.J = next.j
	}
	if err := result.complete(root); err != nil {
		return nil, err
	}
	e.warn(result, opts, next)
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
