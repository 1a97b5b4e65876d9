package regress

import (
	"cmp"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/longrun"
)

// Errors is a kind of standard error.
type Errors int

// The kinds of standard error.
const (
	// Automatic is NeweyWest in [Fit] and Hodrick1B in [LongHorizon].
	Automatic Errors = iota
	// Classical assumes uncorrelated errors of constant variance.
	Classical
	// White allows for heteroskedasticity (HC0, or HC1 with SmallSample).
	White
	// NeweyWest also allows for autocorrelation, with weights 1 - j/(Lags+1).
	// Without Lags it follows the rule of Newey and West (1994).
	NeweyWest
	// QuadraticSpectral weights every lag smoothly. Without Bandwidth it follows
	// the rule of Andrews (1991).
	QuadraticSpectral
	// HansenHodrick gives full weight to Lags lags, by default one less than
	// the horizon. Its variances can be negative, which is an error.
	HansenHodrick
	// Hodrick1B is for [LongHorizon] alone; see the package comment.
	Hodrick1B
)

// String names the kind of standard error.
func (e Errors) String() string {
	return check.Enum(e, "automatic", "classical", "White", "Newey-West", "quadratic spectral", "Hansen-Hodrick", "Hodrick 1B")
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

// Options adjust a regression. The zero value adds an intercept and chooses the
// standard errors.
type Options struct {
	Errors Errors
	// Lags is the last lag that NeweyWest or HansenHodrick weights; 0 chooses.
	// For no lags, use White.
	Lags int
	// Bandwidth is that of QuadraticSpectral; 0 chooses.
	Bandwidth float64
	// Rule makes that choice, in place of the usual one for these Errors.
	Rule Rule
	// OwnUnits lets each regressor sway the rule by its size, as in R's sandwich. With
	// several regressors the standard errors then depend on their units.
	OwnUnits bool
	// Prewhiten takes a VAR(1) out of the scores before the kernel is applied.
	Prewhiten bool
	// SmallSample multiplies a robust covariance by n/(n-k).
	SmallSample bool
	NoIntercept bool
	// Names labels the regressors. The default is x0, x1, ...
	Names []string
}

// resolve settles the kind of errors for n rows at a horizon (0 for [Fit]).
func (o Options) resolve(n, horizon int) (Errors, longrun.Spec, error) {
	kind := o.Errors
	if kind == Automatic {
		kind = NeweyWest
		if horizon > 0 {
			kind = Hodrick1B
		}
	}
	spec := longrun.Spec{Lags: o.Lags, Bandwidth: o.Bandwidth, Prewhiten: o.Prewhiten, Rule: longrun.Rule(o.Rule), OwnUnits: o.OwnUnits}
	if !o.NoIntercept {
		spec.Skip = 1
	}
	switch kind {
	case Classical, White:
	case NeweyWest:
		spec.Kernel, spec.Rule = longrun.Bartlett, cmp.Or(spec.Rule, longrun.NeweyWest)
	case QuadraticSpectral:
		spec.Kernel, spec.Rule = longrun.QuadraticSpectral, cmp.Or(spec.Rule, longrun.Andrews)
	case HansenHodrick:
		spec.Kernel = longrun.Truncated
		if o.Lags == 0 && o.Bandwidth == 0 && horizon > 0 {
			spec.Bandwidth = float64(horizon) - 0.5 // lags below the horizon, if any
		}
	case Hodrick1B:
		if horizon == 0 {
			return kind, spec, check.BadInput("Hodrick1B errors need the one-period returns; call LongHorizon in place of Fit")
		}
	default:
		return kind, spec, check.BadInput("Errors is %d; use one of the named constants, such as regress.NeweyWest", kind)
	}
	return kind, spec, check.First(spec.Validate(n), spec.CheckRule(longrun.Rule(o.Rule)))
}
