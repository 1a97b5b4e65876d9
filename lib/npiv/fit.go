package npiv

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/bayes"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/longrun"
	"github.com/pricingkernel/pricingkernel/lib/internal/lowrank"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
)

// Fit estimates φ.
func Fit(data Data, opts Options) (*Result, error) {
	return FitContext(context.Background(), data, opts)
}

// FitContext is [Fit] that can be cancelled, and reports its progress.
func FitContext(ctx context.Context, data Data, opts Options) (*Result, error) {
	if err := check.First(data.validate(opts), ctx.Err()); err != nil {
		return nil, err
	}
	opts, err := opts.resolve(data)
	if err != nil {
		return nil, err
	}
	s := newDataset(data, opts)
	defer func() { s.instruments.Release() }()
	if err := s.checkCovariates(); err != nil {
		return nil, err
	}
	r := &Result{Method: opts.Method, Instruments: s.w.Rows, Alpha: opts.Alpha, Lags: opts.Lags, Dates: slices.Clone(data.Dates)}
	r.Warnings = slices.Concat(data.rows().Outliers(), check.Short(len(data.Y)), opts.ignored(), opts.SecondSample.secondWarnings(data))
	r.State.Credible, r.State.Labels = opts.Method <= Kernel, data.labels(opts.SecondSample)
	r.State.Labels.ShowPrior = opts.Prior.Mean != nil
	if r.State.Credible {
		opts.Prior = bayes.Prior(lowrank.Prior(opts.Prior).MeanOr(stat.Mean(s.y, nil)))
	}
	fitted, err := r.estimate(ctx, s, opts)
	if err = check.First(ctx.Err(), err); err != nil {
		return nil, err
	}
	r.State.Fitted = s.restore(fitted)
	r.State.Residuals = floats.SubTo(make([]float64, len(fitted)), data.Y, r.State.Fitted)
	if r.Covariates != nil {
		r.Covariates.Names, r.Covariates.Means = data.covariateNames(), sample.Means(s.arrange(data.X...).Slices())
		r.State.Residuals = s.restore(s.errors(fitted))
	}
	warnings, err := r.State.Finish(s.z, lowrank.Prior(opts.Prior))
	if err != nil {
		return nil, err
	}
	r.Warnings = slices.Concat(r.Warnings, warnings, r.serialWarnings(data))
	r.State.Settings, r.State.Warnings = r.settings(s), r.Warnings
	if r.Covariates != nil {
		r.Covariates.Warnings = r.Warnings
	}
	return r, nil
}

// serialWarnings looks for errors that are not independent from row to row. Rows
// that are sorted by a variable are no time series, and would only seem so.
func (r *Result) serialWarnings(data Data) []string {
	sorted := func(x []float64) bool {
		return slices.IsSorted(x) || slices.IsSortedFunc(x, func(a, b float64) int { return cmp.Compare(b, a) })
	}
	if r.Lags > 0 || len(data.Dates) == 0 && slices.ContainsFunc(slices.Concat(data.rows().Columns, data.W), sorted) {
		return nil
	}
	serial := longrun.SerialOf(r.State.Residuals)
	return serial.Warnings("The residuals", fmt.Sprintf("Set Lags to %d or more, with a Method that takes them.", serial.Lags))
}

// estimate sets the result's mixture, and returns φ at the sample's rows.
func (r *Result) estimate(ctx context.Context, s *dataset, opts Options) (fitted []float64, err error) {
	if opts.Method == Naive {
		return r.fitNaive(s, opts)
	}
	if opts.Method == Sieve {
		if err := s.sieveInstruments(opts); err != nil {
			return nil, err
		}
	}
	if r.Strength, err = s.joint.strength(s.joint.instruments); err != nil {
		return nil, err
	}
	r.Moments, r.Warnings = s.joint.instruments.Rows, append(r.Warnings, s.joint.instrumentWarnings(r.Strength)...)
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
		shift, err = r.fitMoments(ctx, s, opts, mean)
	case Kernel:
		shift = r.fitKernel(s, opts, mean)
	case TwoStep:
		shift, err = r.fitTwoStep(ctx, s, opts)
	default:
		shift, err = r.fitKnown(ctx, s, opts)
	}
	if err != nil {
		return nil, err
	}
	r.PriorVariance = r.State.Mixture.TypicalScale()
	if s.joint != s {
		return shift, nil
	}
	return floats.AddTo(mean, mean, shift), nil
}

func (r *Result) fitMoments(ctx context.Context, s *dataset, opts Options, priorMean []float64) ([]float64, error) {
	// A length is tried only if there are moments enough to resolve it.
	var multiples []float64
	for multiple := 1.0 / 8; multiple <= 32; multiple *= 2 {
		if multiple >= 1 || multiple*float64(s.instruments.Rows) >= 3 {
			multiples = append(multiples, multiple)
		}
	}
	r.Kept = &kept{Target: floats.SubTo(make([]float64, len(s.y)), s.y, priorMean), Ranks: s.ranks, Noise: opts.Noise, Covariates: s.covariates}
	fit, err := lowrank.Moments{
		Nodes: s.z, Target: r.Kept.Target, Instruments: s.instruments, Linear: s.covariates,
		Prior: lowrank.Prior(opts.Prior), Multiples: multiples,
		Noise: opts.Noise, Robust: true, Lags: opts.Lags, MaxRank: opts.MaxRank,
	}.Solve(ctx)
	r.State.Mixture, r.Noise, r.PriorLength = fit.Mixture, fit.Noise, fit.Length
	r.Warnings = append(r.Warnings, fit.Warnings...)
	if err != nil || s.x.Rows == 0 {
		return fit.Values, err
	}
	return fit.Values, r.posteriorCovariates(s, opts, fit, floats.AddTo(make([]float64, len(s.y)), priorMean, fit.Values))
}
