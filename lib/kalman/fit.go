package kalman

import (
	"math"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dated"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

const leastRows = 10

// Options tune a fit. The zero value estimates the model by maximum likelihood.
type Options struct {
	// Known, if set, is filtered as it is, and nothing is estimated. Its parameters
	// are for log growth over one period of the data.
	Known process.HiddenAR1
}

// Fit estimates equation (1) and filters log growth, which is in consecutive
// periods and in fractions: 0.005 for half a percent.
//
// Errors wrap [fault.ErrBadInput] or [fault.ErrNotIdentified].
func Fit(growth []float64, opts Options) (*Result, error) {
	return fit(dated.Rows{}.After("growth", growth), opts)
}

// FitSeries is [Fit] for dated growth, which it converts to logs by its Units.
func FitSeries(growth series.Series, opts Options) (*Result, error) {
	rows, err := dated.Join(dated.Log(growth))
	if err != nil {
		return nil, err
	}
	return fit(rows, opts)
}

func fit(rows dated.Rows, opts Options) (*Result, error) {
	name, growth := rows.Names[0], rows.Columns[0]
	if err := check.First(check.Rows(name, growth, leastRows), check.Variable(name, growth)); err != nil {
		return nil, err
	}
	spread := rows.Spread(0)
	warnings, err := check.LogGrowth(spread)
	if err != nil {
		return nil, err
	}
	r := &Result{
		Model: opts.Known, Estimated: opts.Known == process.HiddenAR1{}, Dates: rows.Dates,
		Warnings: append(warnings, rows.Outliers()...), State: state{Growth: slices.Clone(growth)},
	}
	if r.Estimated {
		err = r.estimate(spread.Mean)
	} else {
		err = r.Model.Validate()
	}
	if err != nil {
		return nil, err
	}
	if err := r.filter(); err != nil {
		return nil, err
	}
	return r, nil
}

func (r *Result) estimate(centre float64) error {
	p, ratio := maximize(r.State.Growth, centre)
	slopes, influence, ok := p.sensitivity(r.State.Growth)
	if !ok {
		return check.NotIdentified("growth shows no persistence from which to tell a hidden component from noise; " +
			"price on growth itself, use a longer sample, or give the model as Options.Known")
	}
	r.State.Slopes, r.State.Influence, r.LikelihoodRatio = slopes, influence, ratio
	r.Model = process.HiddenAR1{Mean: p[mean], Rho: p[rho], Sigma: math.Sqrt(p[shockVariance]), Noise: math.Sqrt(p[noiseVariance])}
	stdErr := func(k int) float64 { return dense.Length(influence.Row(k)) }
	r.MeanStdErr, r.RhoStdErr, r.SigmaStdErr = stdErr(mean), stdErr(rho), stdErr(shockVariance)/(2*r.Model.Sigma)
	if r.Model.Noise > 0 {
		r.NoiseStdErr = stdErr(noiseVariance) / (2 * r.Model.Noise)
	}
	r.warnOfEstimate()
	return nil
}

func (r *Result) filter() error {
	forecasts, variances := parametersOf(r.Model).filter(r.State.Growth)
	standardized := make([]float64, len(variances))
	for t, variance := range variances {
		z := (r.State.Growth[t] - forecasts[t]) / math.Sqrt(variance)
		standardized[t], r.LogLikelihood = z, r.LogLikelihood-(math.Log(2*math.Pi*variance)+z*z)/2
	}
	if !check.IsFinite(r.LogLikelihood) {
		return check.BadInput("the model %v is out of all scale with growth; give Options.Known in fractions a period", r.Model)
	}
	r.State.Expected = forecasts[1:]
	r.warnOfErrors(standardized)
	return nil
}
