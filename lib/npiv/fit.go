package npiv

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/bayes"
	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/internal/lowrank"
)

// Result is an estimate of φ. Fitted is φ at each row and Residuals is Y less
// that. Settings that the method does not have are zero.
type Result struct {
	bayes.Posterior

	Method      Method
	Instruments int // distinct ones
	Moments     int // polynomials in the instruments, the constant included
	Strength    Strength

	Alpha     float64
	Bandwidth []float64
	Degree    int
	Lags      int
	// PriorVariance and PriorLength are geometric means, where the fit averages
	// over them. PriorVariance is in the units of Y squared, also in Conjugate.
	PriorVariance float64
	PriorLength   []float64

	// Noise is σ²: the variance of the reduced-form error Y − E[Y | W] in the
	// paper's estimators, and otherwise that of the residuals.
	Noise               float64
	NoisePosterior      bayes.InverseGamma // of σ², for Conjugate
	FirstStagePosterior NormalWishart      // for TwoStep
	Gibbs               *Gibbs             // for Independent

	Warnings []string
}

var _ curve.Estimate = (*Result)(nil)

// Fit estimates φ.
func Fit(data Data, opts Options) (*Result, error) {
	if err := data.validate(opts.Method); err != nil {
		return nil, err
	}
	opts, err := opts.resolve(data)
	if err != nil {
		return nil, err
	}
	s := newDataset(data, opts)
	r := &Result{Method: opts.Method, Instruments: s.w.Rows, Alpha: opts.Alpha, Lags: opts.Lags}
	r.State.Credible, r.State.Labels = opts.Method <= Kernel, s.labels()
	r.State.Labels.ShowPrior = opts.Prior.Mean != nil
	if r.State.Credible {
		opts.Prior = bayes.Prior(lowrank.Prior(opts.Prior).MeanOr(stat.Mean(s.y, nil)))
	}
	fitted, err := r.estimate(s, opts)
	if err != nil {
		return nil, err
	}
	r.State.Fitted = s.restore(fitted)
	r.State.Residuals = floats.SubTo(make([]float64, len(fitted)), data.Y, r.State.Fitted)
	warnings, err := r.State.Finish(s.z, lowrank.Prior(opts.Prior))
	if err != nil {
		return nil, err
	}
	r.Warnings = append(r.Warnings, warnings...)
	r.State.Settings, r.State.Warnings = r.settings(), r.Warnings
	return r, nil
}

// estimate sets the result's mixture, and returns φ at the sample's rows.
func (r *Result) estimate(s *dataset, opts Options) (fitted []float64, err error) {
	if opts.Method == Naive {
		return r.fitNaive(s, opts)
	}
	if opts.Method == Sieve {
		if err := s.sieveInstruments(opts); err != nil {
			return nil, err
		}
	}
	if r.Strength, err = s.strength(s.instruments); err != nil {
		return nil, err
	}
	r.Moments, r.Warnings = s.instruments.Rows, s.instrumentWarnings(r.Strength)
	if opts.Method == Sieve {
		return r.fitSieve(s, opts)
	}
	prior := lowrank.Prior(opts.Prior)
	mean, err := prior.MeanOver(s.z)
	if err != nil {
		return nil, err
	}
	r.PriorLength = prior.Lengths(s.z)
	var shift []float64
	switch opts.Method {
	case Moments:
		shift, err = r.fitMoments(s, opts, mean)
	case Kernel:
		shift = r.fitKernel(s, opts, mean)
	case TwoStep:
		shift, err = r.fitTwoStep(s, opts)
	default:
		shift, err = r.fitKnown(s, opts)
	}
	if err != nil {
		return nil, err
	}
	r.PriorVariance = r.State.Mixture.TypicalScale()
	return floats.AddTo(mean, mean, shift), nil
}

func (r *Result) fitMoments(s *dataset, opts Options, priorMean []float64) ([]float64, error) {
	// A length is tried only if there are moments enough to resolve it.
	var multiples []float64
	for multiple := 1.0 / 8; multiple <= 32; multiple *= 2 {
		if multiple >= 1 || multiple*float64(s.instruments.Rows) >= 3 {
			multiples = append(multiples, multiple)
		}
	}
	fit, err := lowrank.Moments{
		Nodes: s.z, Target: floats.SubTo(make([]float64, len(s.y)), s.y, priorMean), Instruments: s.instruments,
		Prior: lowrank.Prior(opts.Prior), Multiples: multiples,
		Noise: opts.Noise, Robust: true, Lags: opts.Lags, MaxRank: opts.MaxRank,
	}.Solve()
	r.State.Mixture, r.Noise, r.PriorLength = fit.Mixture, fit.Noise, fit.Length
	r.Warnings = append(r.Warnings, fit.Warnings...)
	return fit.Values, err
}
