package gmm

import (
	"cmp"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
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

// Rule chooses lags or a bandwidth from the data.
type Rule int

// The rules, which are the same in packages regress and gmm.
const (
	NeweyWestRule = Rule(longrun.NeweyWest) // Newey and West (1994)
	AndrewsRule   = Rule(longrun.Andrews)   // Andrews (1991)
)

// String names the rule as summaries print it.
func (r Rule) String() string { return longrun.Rule(r).String() }

// Covariance says how S, the long-run covariance of the moments, is estimated.
// The zero value centres the moments and uses no lags.
type Covariance struct {
	Kernel Kernel
	// Lags is the last lag that NeweyWest or HansenHodrick weights.
	Lags int
	// Bandwidth is the alternative to Lags; for NeweyWest it is Lags + 1. With
	// neither, Rule chooses one for each S, except that ContinuouslyUpdated keeps
	// the first.
	Bandwidth float64
	// Rule left out is [AndrewsRule]. It counts all moments alike, unless Weight is
	// the [Identity]: then, as in R, a moment counts by its size.
	Rule Rule
	// Prewhiten takes a VAR(1) out of the moments before the kernel is applied.
	Prewhiten bool
	// Uncentred leaves the moments' mean in S, as gretl does.
	Uncentred bool
}

func (c Covariance) spec() longrun.Spec {
	return longrun.Spec{
		Kernel: longrun.Kernel(c.Kernel), Lags: c.Lags, Bandwidth: c.Bandwidth, Rule: cmp.Or(longrun.Rule(c.Rule), longrun.Andrews),
		Prewhiten: c.Prewhiten, Centre: !c.Uncentred,
	}
}

func (c Covariance) validate(rows int) error {
	return check.First(c.spec().Validate(rows), c.spec().CheckRule(longrun.Rule(c.Rule)))
}

// Options adjust [Fit]. The zero value is two-step GMM without lags in S.
type Options struct {
	Weighting  Weighting
	Covariance Covariance
	// Weight is W in the first or only step. The first of several steps by default
	// divides each moment by its own size, so that no result depends on units.
	// [Identity] gives R's figures, and is the default of OneStep.
	Weight [][]float64
}

func (o Options) validate(rows int) error {
	if o.Weighting < TwoStep || o.Weighting > OneStep {
		return check.BadInput("Weighting is %d; use one of the named constants, such as gmm.Iterated", o.Weighting)
	}
	return o.Covariance.validate(rows)
}

// Identity is the Weight from which R's gmm starts, for that many moments. An
// estimate that starts from it depends on the units of the moments.
func Identity(moments int) [][]float64 { return dense.Identity(max(moments, 0)).Slices() }
