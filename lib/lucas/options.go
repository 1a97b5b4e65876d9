package lucas

import (
	"cmp"
	"math"
	"strconv"

	"github.com/pricingkernel/pricingkernel/lib/bayes"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/longrun"
	"github.com/pricingkernel/pricingkernel/lib/internal/lowrank"
)

// Method chooses an estimator.
type Method int

// The estimators. Sections are the paper's.
const (
	Automatic Method = iota // Tikhonov if Alpha is set, and otherwise Moments
	Moments                 // the posterior given the Euler equation's moments
	Classical               // (I − K̂)⁻¹r̂ with sandwich standard errors (section 4.3)
	Tikhonov                // the regularized posterior (section 3.4)
	Hilbert                 // the same in the prior's Hilbert scale (section 3.5)
	GPrior                  // the extended g-prior, with g = Tα (section 5)
	Student                 // Tikhonov with an unknown noise variance (section 6)
)

// String names the method as summaries print it.
func (m Method) String() string {
	return check.Enum(m, "automatic", "moment posterior", "classical", "Tikhonov posterior",
		"Hilbert-scale posterior", "g-prior posterior", "Student posterior")
}

func (m Method) regularized() bool { return m == Tikhonov || m == Hilbert || m == Student }

// Form says what the state is and what is priced.
type Form int

// The forms of the Euler equation.
const (
	// Price takes stationary levels of output. With several goods, consumption is
	// their sum; [FitStates] prices the first tree, and [FitTrees] each.
	Price Form = iota
	// PriceDividend takes gross growth, such as 1.005, and gives price over one
	// period's dividend. Further state variables only help to forecast growth.
	PriceDividend
)

// String names what is priced.
func (f Form) String() string { return check.Enum(f, "price", "price-dividend ratio") }

func (f Form) validate() error {
	if f != Price && f != PriceDividend {
		return check.BadInput("Form is %d; it must be lucas.Price or lucas.PriceDividend", f)
	}
	return nil
}

// Options tune a fit. The zero value gives the default. A setting that the
// method would ignore is an error.
type Options struct {
	Method Method
	Form   Form

	// Prior is the prior on the curve. Moments takes a mean of zero, or for a ratio
	// or several trees the classical solution, and averages over whichever of Variance
	// and Length is left out. Tikhonov, Hilbert and
	// Student take the classical solution's average as the mean, its mean squared
	// distance from the mean as the variance, and a length of three standard
	// deviations. GPrior has a covariance of its own and uses only the Mean.
	Prior bayes.Prior
	// Alpha is the regularization parameter. Left at 0, GPrior averages over it by
	// marginal likelihood, and the others take the largest α that fits the
	// projected equation to within its noise.
	Alpha float64
	// Order is s in Hilbert (a whole number) and GPrior; 0 means 1.
	Order float64
	// Bandwidth is that of the kernel estimate, one for all state variables or one
	// for each. The default is half the rule of thumb, 0.53·sd·T^(−1/(4+d)).
	Bandwidth []float64

	// Noise is the variance σ² of the Euler error; 0 estimates it.
	Noise float64
	// NoisePrior is Student's prior on σ². Prior.Variance is then a multiple of σ².
	NoisePrior bayes.InverseGamma
	// Eigenvalues is the number J of leading directions from which Student learns
	// σ²; 0 means 4. That σ² also absorbs the error in the prior mean.
	Eigenvalues int

	// Lags allows for Euler errors that are correlated up to this lag, by Bartlett
	// weights: in the weighting of Moments, and in Classical's standard errors.
	Lags int
	// MaxRank caps the rank that stands in for a T × T kernel matrix; 0 means 400
	// for two state variables and otherwise 800.
	MaxRank int
}

// resolve checks the options and fills in those that need no data.
func (o Options) resolve(variables, periods int) (Options, error) {
	if o.Method == Automatic {
		o.Method = Moments
		if o.Alpha != 0 {
			o.Method = Tikhonov
		}
	}
	m, prior := o.Method, lowrank.Prior(o.Prior)
	if m < Moments || m > Student {
		return o, check.BadInput("Method is %d; use one of the constants, such as lucas.Tikhonov", m)
	}
	if m == Hilbert && o.Order != math.Floor(o.Order) || !(o.Order >= 0 && o.Order <= 8) {
		return o, check.BadInput("Order is %v; it must be from 0 to 8, and a whole number for lucas.Hilbert", o.Order)
	}
	err := check.First(
		prior.Validate(variables),
		o.NoisePrior.Validate(),
		check.Tuning("Alpha", o.Alpha),
		check.Tuning("Noise", o.Noise),
		check.Lengths("Bandwidth", o.Bandwidth, variables),
		check.Count("Eigenvalues", o.Eigenvalues, 0, lowrank.HighestRank),
		check.Count("Lags", o.Lags, 0, longrun.MostLags(periods)),
		check.Count("MaxRank", o.MaxRank, 0, lowrank.HighestRank),
		check.Unused("the method "+strconv.Quote(m.String()), []check.Setting{
			{Name: "Prior", Set: prior.Given(), Used: m != Classical},
			{Name: "the Prior's covariance", Set: prior.HasCovariance(), Used: m != GPrior},
			{Name: "Alpha", Set: o.Alpha != 0, Used: m.regularized() || m == GPrior},
			{Name: "Order", Set: o.Order != 0, Used: m == Hilbert || m == GPrior},
			{Name: "Bandwidth", Set: len(o.Bandwidth) > 0, Used: m != Moments},
			{Name: "Noise", Set: o.Noise != 0, Used: m != Classical && m != Student},
			{Name: "NoisePrior", Set: o.NoisePrior != bayes.InverseGamma{}, Used: m == Student},
			{Name: "Eigenvalues", Set: o.Eigenvalues != 0, Used: m == Student},
			{Name: "Lags", Set: o.Lags != 0, Used: m == Moments || m == Classical},
		}...),
	)
	o.Order, o.Eigenvalues = cmp.Or(o.Order, 1), cmp.Or(o.Eigenvalues, 4)
	return o, err
}
