package lucas

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/internal/lowrank"
	"github.com/pricingkernel/pricingkernel/lib/internal/penalized"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
)

func (r *Result) fitMoments(ctx context.Context, e *economy, opts Options) error {
	prior := lowrank.Prior(opts.Prior)
	var centre *centre
	if e.form == PriceDividend || e.states.Rows > 1 {
		var err error
		if centre, err = r.findCentre(e, opts); err != nil {
			return err
		}
	}
	if centre != nil {
		prior.Mean = centre.At
	}
	prior = prior.MeanOr(0)
	mean, err := prior.MeanOver(e.states)
	if err != nil {
		return err
	}
	problem := e.euler(mean)
	ranks, _ := sample.Ranks(e.states.Columns(0, e.periods))
	problem.Instruments = lowrank.Instruments(ranks, lowrank.AffordableDegree(ranks.Rows, e.periods, 6), true)
	defer problem.Instruments.Release()
	problem.Prior, problem.Multiples, problem.Centred = prior, []float64{1, 2, 4, 8, 16, 32}, centre != nil
	problem.Noise, problem.Lags, problem.MaxRank = opts.Noise, opts.Lags, opts.MaxRank
	fit, err := problem.Solve(ctx)
	if err != nil {
		return err
	}
	r.State.Mixture, r.Noise, r.Moments = fit.Mixture, fit.Noise, problem.Instruments.Rows
	r.PriorVariance, r.PriorLength = fit.Mixture.TypicalScale(), fit.Length
	r.Warnings = append(r.Warnings, fit.Warnings...)
	if centre != nil {
		// The moments only shape the curve. What they add to its level is the bias of
		// having many of them.
		factor := max(1-floats.Sum(fit.Values)/floats.Sum(mean), 0.5)
		floats.Scale(factor, mean)
		centre.Intercept += math.Log(factor)
		r.State.Mixture.Centre = centre.Centre
	}
	floats.Add(mean, fit.Values)
	errors := e.errors(mean)
	r.warnOfSerial(e, mean, errors)
	if err := r.finish(e, prior, mean, errors); err != nil {
		return err
	}
	if centre != nil {
		r.allowFor(centre)
	}
	if e.form == Price {
		r.warnOfPull(problem.Next)
		return nil
	}
	return r.checkExistence(e)
}

// centre is the classical solution, smoothed. The moments pin the level of a ratio, or
// of one among several trees, down only weakly, and a prior mean of zero would pull it far down.
type centre struct {
	*lowrank.Centre
	variance float64 // of its level, as a share of it
}

// findCentre sets the spectral radius. It returns nil if the user gave a prior mean,
// or if there is no classical solution.
func (r *Result) findCentre(e *economy, opts Options) (*centre, error) {
	// Narrower than at 1,000 periods, the bandwidth would cost much and change little.
	narrowing := math.Pow(max(float64(e.periods)/1000, 1), 1/float64(4+e.states.Rows))
	k := newKernelEstimate(e, lowrank.Thumb(e.states, narrowing/2), opts.MaxRank)
	defer k.factor.Release()
	transition := k.transition()
	var err error
	if r.Radius, err = spectralRadius(transition); err != nil || r.Radius >= 1 {
		return nil, err
	}
	if r.Warnings = append(r.Warnings, penalized.ReachWarnings(k.states.Slices(), k.discount, r.Radius)...); opts.Prior.Mean != nil {
		return nil, nil
	}
	return k.centre(transition, opts.Lags)
}

// allowFor adds whatever doubt about the centre the posterior lacks. A prior that is
// tight about an estimate would otherwise pass for knowledge.
func (r *Result) allowFor(c *centre) {
	value := c.At(r.State.Middle...)
	c.Doubt = math.Sqrt(max(c.variance-r.State.Mixture.Variance(r.State.Middle)/(value*value), 0))
}

// checkExistence asks whether ratios are finite, which the moments alone do not
// show: an equation without a finite price still has a solution, but no positive
// one.
func (r *Result) checkExistence(e *economy) error {
	if r.Radius >= 1 && slices.Min(r.State.Fitted) <= 0 {
		return noFinitePrice(r.Radius, e.lower())
	}
	if r.Radius >= 1 || r.StdErr(r.State.Middle...) > stat.Mean(r.State.Fitted, nil)/3 {
		r.Warnings = append(r.Warnings, fmt.Sprintf("The spectral radius is %.4f, and the data cannot rule out that it is 1 or more. "+
			"There may be no finite price, and the level of the curve may be far off; %s.", r.Radius, e.lower()))
	}
	return nil
}

// warnOfPull holds a price against the spline's, which has no prior to pull it. The
// pull matters only where the discount factor is volatile.
func (r *Result) warnOfPull(discount []float64) {
	if !r.SplineBand || stat.StdDev(discount, nil) < 0.1 {
		return
	}
	if spline, err := r.spline(0); err == nil {
		r.Warnings = append(r.Warnings, r.gapWarnings(spline)...)
	}
}
