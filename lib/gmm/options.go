package gmm

import (
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/longrun"
)

// Weighting says how the weight on the moments is chosen.
type Weighting int

// The weightings.
const (
	// TwoStep weights by S⁻¹ at a first estimate.
	TwoStep Weighting = iota
	// Iterated renews the weight until the estimate settles, and so forgets
	// the first step's weight.
	Iterated
	// ContinuouslyUpdated moves S with the parameters. Its criterion flattens
	// far from the truth, so the minimum is the local one from TwoStep.
	ContinuouslyUpdated
	// OneStep keeps the given weight, and has sandwich standard errors.
	OneStep
)

// String names the weighting as summaries print it.
func (w Weighting) String() string {
	return check.Enum(w, "two-step", "iterated", "continuously updated", "one-step")
}

// Kernel weights the autocovariances of the moments.
type Kernel int

// The kernels, which are those of package regress.
const (
	// White has no lags, which is right for one-period forecast errors.
	White Kernel = Kernel(longrun.None)
	// NeweyWest has weights 1 - j/(Lags+1).
	NeweyWest Kernel = Kernel(longrun.Bartlett)
	// QuadraticSpectral, with Prewhiten, is the default of R's gmm.
	QuadraticSpectral Kernel = Kernel(longrun.QuadraticSpectral)
	// HansenHodrick gives full weight to Lags lags.
	HansenHodrick Kernel = Kernel(longrun.Truncated)
)

// String names the kernel.
func (k Kernel) String() string {
	return check.Enum(k, "White", "Newey-West", "quadratic spectral", "Hansen-Hodrick")
}

// Covariance says how S, the long-run covariance of the moments, is estimated.
// The zero value centres the moments and uses no lags.
type Covariance struct {
	Kernel Kernel
	// Lags is the last lag that NeweyWest or HansenHodrick weights.
	Lags int
	// Bandwidth is the alternative to Lags; for NeweyWest it is Lags + 1. With
	// neither, the rule of Andrews (1991) chooses one for each S, except that
	// ContinuouslyUpdated keeps the first.
	Bandwidth float64
	// Prewhiten takes a VAR(1) out of the moments before the kernel is applied.
	Prewhiten bool
	// Uncentred leaves the moments' mean in S, as gretl does.
	Uncentred bool
}

func (c Covariance) spec() longrun.Spec {
	return longrun.Spec{
		Kernel: longrun.Kernel(c.Kernel), Lags: c.Lags, Bandwidth: c.Bandwidth,
		Prewhiten: c.Prewhiten, Centre: !c.Uncentred,
	}
}

func (c Covariance) describe() string {
	if c.Uncentred {
		return c.spec().String() + ", uncentred"
	}
	return c.spec().String()
}

// Options adjust [Fit]. The zero value is two-step GMM without lags in S.
type Options struct {
	Weighting  Weighting
	Covariance Covariance
	// Weight is W in the first or only step. The default is the identity.
	Weight [][]float64
}

func (o Options) validate(rows int) error {
	if o.Weighting < TwoStep || o.Weighting > OneStep {
		return check.BadInput("Weighting is %d; use one of the named constants, such as gmm.Iterated", o.Weighting)
	}
	return o.Covariance.spec().Validate(rows)
}
