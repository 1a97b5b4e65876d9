package npiv

import (
	"cmp"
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
	Moments     Method = iota // the posterior given the moments E[U·q(W)] = 0
	Conjugate                 // prior covariance in proportion to σ²; a Student posterior (section 3.1)
	Independent               // independent priors on φ and σ², by Gibbs sampling (section 3.3)
	TwoStep                   // a Normal-Wishart first stage from a second sample (section 4.1)
	Kernel                    // a kernel estimate of the operator (section 4.2)
	Sieve                     // two-stage least squares on polynomials, with robust standard errors
	Naive                     // the kernel regression of Y on Z, which ignores W and is biased
)

// String names the method as summaries print it.
func (m Method) String() string {
	return check.Enum(m, "moment posterior", "conjugate posterior", "independent prior", "Normal-Wishart two-step",
		"kernel-operator posterior", "sieve two-stage least squares", "naive kernel regression")
}

func (m Method) fromPaper() bool { return m >= Conjugate && m <= Kernel }

// Options tune a fit. The zero value gives the default. A setting that the
// method would ignore is an error.
type Options struct {
	Method Method

	// Prior is the prior on φ. Its Mean defaults to the mean of Y, and a Variance
	// left out is chosen by marginal likelihood. So is the Length in Moments; the
	// others take three standard deviations. In Conjugate, Variance is a multiple
	// of σ². Only Moments and Kernel allow the Exponential shape.
	Prior bayes.Prior
	// Alpha is the regularization parameter of the paper's estimators. At 0 they
	// give the ordinary posterior.
	Alpha float64
	// Noise is the error variance σ² in Moments, TwoStep and Kernel; 0 estimates it.
	Noise float64
	// NoisePrior is the prior on σ² in Conjugate and Independent.
	NoisePrior bayes.InverseGamma

	// FirstStage is the known law of Z given W in Conjugate and Independent. Left
	// out, it is estimated by least squares and then treated as known.
	FirstStage FirstStage
	// SecondSample is TwoStep's sample of Z and W; its Y is not used. Left out,
	// the data themselves serve, though the paper's theory asks for a new sample.
	// With one, the data need only Y and W (Assumption 4).
	SecondSample Data
	// FirstStagePrior is TwoStep's prior on the normal law of (Z, W).
	FirstStagePrior NormalWishart

	// Bandwidth is the smoother's, on W in Kernel and on Z in Naive: one for all
	// variables or one for each. The default is 1.06·sd·n^(−1/(4+d)).
	Bandwidth []float64
	// Degree and InstrumentDegree are the total degrees of Sieve's polynomials in
	// Z and in the normal scores of W; 0 means 3, and one more than Degree.
	Degree, InstrumentDegree int

	// Lags allows for errors that are correlated up to this lag, by Bartlett
	// weights: in the weighting of Moments, and in the standard errors of Sieve
	// and Naive. The rows must then be in time order. For sums of h overlapping
	// periods, take about 2h.
	Lags int

	// Draws is the number kept from each Gibbs chain after as many are discarded
	// (0 means 1000), or the number of first stages in TwoStep (0 means 100).
	Draws  int
	Chains int // of the Gibbs sampler; 0 means 4
	Seed   uint64

	// MaxRank caps the rank that stands in for an n × n kernel matrix; 0 means 400
	// for two variables and otherwise 800.
	MaxRank int
}

const (
	mostChains     = 32
	mostGibbsDraws = 20_000
	mostTwoStep    = 2000
)

// resolve checks the options and fills in those that need no data.
func (o Options) resolve(data Data) (Options, error) {
	m, prior := o.Method, lowrank.Prior(o.Prior)
	smoothed, mostDraws, draws := len(data.W), mostGibbsDraws, 1000
	if m == Naive {
		smoothed = len(data.Z)
	}
	if m == TwoStep {
		mostDraws, draws = mostTwoStep, 100
	}
	err := check.First(
		prior.Validate(cmp.Or(len(data.Z), len(o.SecondSample.Z))),
		o.NoisePrior.Validate(),
		o.unused(),
		check.Tuning("Alpha", o.Alpha),
		check.Tuning("Noise", o.Noise),
		check.Lengths("Bandwidth", o.Bandwidth, smoothed),
		check.Count("Degree", o.Degree, 0, lowrank.MaxColumns),
		check.Count("InstrumentDegree", o.InstrumentDegree, 0, lowrank.MaxColumns),
		check.Count("Lags", o.Lags, 0, longrun.MostLags(len(data.Y))),
		check.Count("Draws", cmp.Or(o.Draws, draws), 2, mostDraws),
		check.Count("Chains", cmp.Or(o.Chains, 2), 2, mostChains),
		check.Count("MaxRank", o.MaxRank, 0, lowrank.HighestRank),
	)
	o.Draws, o.Chains, o.Degree = cmp.Or(o.Draws, draws), cmp.Or(o.Chains, 4), cmp.Or(o.Degree, 3)
	o.InstrumentDegree = cmp.Or(o.InstrumentDegree, o.Degree+1)
	if !o.SecondSample.given() {
		o.SecondSample = data
	} else if err == nil {
		err = o.SecondSample.validateSecond(data)
	}
	return o, err
}

func (o Options) unused() error {
	m, prior := o.Method, lowrank.Prior(o.Prior)
	known := m == Conjugate || m == Independent
	return check.Unused("the method "+strconv.Quote(m.String()), []check.Setting{
		{Name: "Prior", Set: prior.Given(), Used: m <= Kernel},
		{Name: "the Exponential shape", Set: prior.Shape == bayes.Exponential, Used: m == Moments || m == Kernel},
		{Name: "Alpha", Set: o.Alpha != 0, Used: m.fromPaper()},
		{Name: "Noise", Set: o.Noise != 0, Used: m == Moments || m == TwoStep || m == Kernel},
		{Name: "NoisePrior", Set: o.NoisePrior != bayes.InverseGamma{}, Used: known},
		{Name: "FirstStage", Set: o.FirstStage.given(), Used: known},
		{Name: "SecondSample", Set: o.SecondSample.given(), Used: m == TwoStep},
		{Name: "FirstStagePrior", Set: o.FirstStagePrior.given(), Used: m == TwoStep},
		{Name: "Bandwidth", Set: len(o.Bandwidth) > 0, Used: m == Kernel || m == Naive},
		{Name: "Degree", Set: o.Degree != 0, Used: m == Sieve},
		{Name: "InstrumentDegree", Set: o.InstrumentDegree != 0, Used: m == Sieve},
		{Name: "Lags", Set: o.Lags != 0, Used: !m.fromPaper()},
		{Name: "Draws", Set: o.Draws != 0, Used: m == Independent || m == TwoStep},
		{Name: "Chains", Set: o.Chains != 0, Used: m == Independent},
	}...)
}

// ignored warns of settings that do no harm, and may be shared among methods.
func (o Options) ignored() (warnings []string) {
	if o.Seed != 0 && o.Method != Independent && o.Method != TwoStep {
		warnings = append(warnings, check.Ignored("Seed", "the "+o.Method.String()))
	}
	if o.MaxRank != 0 && o.Method == Sieve {
		warnings = append(warnings, check.Ignored("MaxRank", "the "+o.Method.String()))
	}
	return warnings
}
