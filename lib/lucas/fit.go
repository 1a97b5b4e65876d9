package lucas

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dated"
	"github.com/pricingkernel/pricingkernel/lib/internal/longrun"
	"github.com/pricingkernel/pricingkernel/lib/internal/lowrank"
	"github.com/pricingkernel/pricingkernel/lib/internal/parallel"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/series"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// Fit estimates the price function from successive values of one state: levels
// of output, or gross growth in the form [PriceDividend].
func Fit(states []float64, prefs utility.CRRA, opts Options) (*Result, error) {
	return FitContext(context.Background(), states, prefs, opts)
}

// FitContext is [Fit] that can be cancelled between its stages.
func FitContext(ctx context.Context, states []float64, prefs utility.CRRA, opts Options) (*Result, error) {
	return fit(ctx, bare([][]float64{states}), prefs, opts)
}

// FitStates is [Fit] with one column for each of several state variables. In the form
// [Price] it prices only the first column's tree; [FitTrees] prices them all.
func FitStates(states [][]float64, prefs utility.CRRA, opts Options) (*Result, error) {
	return fit(context.Background(), bare(states), prefs, opts)
}

// FitSeries is [Fit] for a dated state. A series whose Units call it growth is
// made gross and fitted in the form [PriceDividend], whether or not Form is set.
func FitSeries(state series.Series, prefs utility.CRRA, opts Options) (*Result, error) {
	return FitStatesSeries([]series.Series{state}, prefs, opts)
}

// FitStatesSeries is [FitStates] on the dates that the states share. The first is
// read as in [FitSeries].
func FitStatesSeries(states []series.Series, prefs utility.CRRA, opts Options) (*Result, error) {
	if states = slices.Clone(states); len(states) > 0 {
		if opts.Form == Price && dated.IsRate(states[0]) {
			opts.Form = PriceDividend
		}
		if opts.Form == PriceDividend {
			states[0] = dated.Gross(states[0])
		}
	}
	rows, err := dated.Join(states...)
	if err != nil {
		return nil, err
	}
	return fit(context.Background(), rows, prefs, opts)
}

// FitDiscounted estimates the price-dividend ratio for any preferences and any dividend
// (eq. 9). States holds a column for each state variable, in any units. Discount has one
// row fewer: discount[t] is the stochastic discount factor times gross dividend growth,
// both from row t of the states to row t+1. The form is always [PriceDividend].
func FitDiscounted(states [][]float64, discount []float64, opts Options) (*Result, error) {
	return fitDiscounted(dated.Numbered("states", states), discount, opts)
}

// FitDiscountedSeries is [FitDiscounted] on the dates that the series share. Discount is
// dated at the end of its step, as growth is. Nothing is converted by its Units.
func FitDiscountedSeries(states []series.Series, discount series.Series, opts Options) (*Result, error) {
	rows, err := dated.Join(append(slices.Clip(states), discount)...)
	if err != nil {
		return nil, err
	}
	last := len(states)
	steps := rows.Columns[last][1:]
	rows.Names, rows.Columns = rows.Names[:last], rows.Columns[:last]
	return fitDiscounted(rows, steps, opts)
}

func fitDiscounted(states dated.Rows, discount []float64, opts Options) (*Result, error) {
	e, err := newDiscounted(states, discount)
	if err = check.First(opts.Form.validate(), err); err != nil {
		return nil, err
	}
	return e.fit(context.Background(), states, opts)
}

func bare(states [][]float64) dated.Rows {
	if len(states) == 1 {
		return dated.Rows{}.After("states", states[0])
	}
	return dated.Numbered("states", states)
}

func fit(ctx context.Context, states dated.Rows, prefs utility.CRRA, opts Options) (*Result, error) {
	e, err := newEconomy(states, prefs, opts.Form)
	if err = check.First(err, ctx.Err()); err != nil {
		return nil, err
	}
	return e.fit(ctx, states, opts)
}

// fit takes the dates and names from the rows that the economy was made of.
func (e *economy) fit(ctx context.Context, states dated.Rows, opts Options) (*Result, error) {
	opts, err := opts.resolve(e.states.Rows, e.periods)
	if err != nil {
		return nil, err
	}
	r := &Result{
		Method: opts.Method, Form: e.form, Prefs: e.prefs, Tree: e.tree, Discount: e.discount,
		Dates: states.Dates, Lags: opts.Lags, Radius: e.prefs.Beta, Warnings: e.warnings,
	}
	r.State.Credible, r.State.Labels = opts.Method != Classical, e.labels()
	r.SplineBand = e.form.hasSpline(e.states.Rows) && !lowrank.Prior(opts.Prior).Given() && (opts.Method == Moments || e.discount != nil)
	r.State.Labels.ShowPrior = opts.Prior.Mean != nil
	if states.Dates != nil {
		r.Names = states.Names
		copy(r.State.Labels.Variables[1:], r.Names[1:])
		if e.discount != nil || e.form == Price && len(r.Names) > 1 {
			r.State.Labels.Variables[0] = r.Names[0]
		}
	}
	estimate := r.fitKernel
	if opts.Method == Moments {
		estimate = r.fitMoments
	}
	if err := estimate(ctx, e, opts); err != nil {
		return nil, check.Explained(err, e.warnings)
	}
	if lowest, _ := sample.Range(r.State.Fitted); lowest <= 0 {
		r.Warnings = append(r.Warnings, fmt.Sprintf("The estimate falls to %.4g within the data, though a price must be positive.", lowest))
	}
	r.State.Settings, r.State.Warnings = r.settings(), r.Warnings
	return r, nil
}

// warnOfSerial looks for Euler errors that can be forecast, as they can when the
// state leaves something out. The prices must owe little to a prior.
func (r *Result) warnOfSerial(e *economy, prices, errors []float64) {
	if r.Lags > 0 {
		return
	}
	remedy := fmt.Sprintf("Set Lags to %d or more, add a state variable, or narrow a Bandwidth that you set.", longrun.UsualLags(e.periods))
	if r.Method > Classical {
		remedy = "Add a state variable, narrow a Bandwidth that you set, or use a Method that takes Lags."
	}
	r.Warnings = append(r.Warnings, longrun.PortmanteauOf(errors, floats.Max(prices), true).Warnings(remedy)...)
}

// finish completes a result whose mixture is set, given its values at the states and their Euler errors.
func (r *Result) finish(e *economy, prior lowrank.Prior, fitted, errors []float64) error {
	r.State.Fitted, r.State.Residuals = fitted, errors
	warnings, err := r.State.Finish(e.states, prior)
	r.Warnings = append(r.Warnings, warnings...)
	return err
}

const lowerBeta = "lower Beta or change Gamma"

func noFinitePrice(radius float64, remedy string) error {
	return check.NoFinitePrice("the pricing operator has spectral radius %.4f, so discounted dividends do not sum; %s", radius, remedy)
}

// fitKernel runs the paper's estimators, which all start from the classical
// solution.
func (r *Result) fitKernel(ctx context.Context, e *economy, opts Options) error {
	r.Bandwidth = lowrank.Lengths(opts.Bandwidth, lowrank.Thumb(e.states, 0.5))
	k := newKernelEstimate(e, r.Bandwidth, opts.MaxRank)
	defer k.factor.Release()
	var (
		c   classicalFit
		a   adjoint
		err error
	)
	if solve := func() { c, err = k.classical(opts.Lags) }; opts.Method == Classical {
		solve()
	} else {
		parallel.Both(func() { a = k.adjoint() }, solve)
	}
	if err = check.First(err, ctx.Err()); err != nil {
		return err
	}
	r.Noise, r.Warnings = c.noise, append(r.Warnings, c.warnings...)
	r.warnOfSerial(e, c.prices, c.errors)
	if e.form == PriceDividend {
		r.Radius = c.radius
	}
	if opts.Method == Classical {
		r.State.Mixture = c.law
		return r.finish(e, lowrank.Prior{}, c.prices, c.errors)
	}
	if opts.Noise > 0 {
		r.Noise = opts.Noise
	}
	prior := lowrank.Prior(opts.Prior).MeanOr(floats.Sum(c.prices) / float64(len(c.prices)))
	mean, err := prior.MeanOver(e.states)
	if err != nil {
		return err
	}
	update := r.regularize
	if opts.Method == GPrior {
		update = r.gPrior
	}
	shift, err := update(k, a, opts, mean, c.prices)
	if err != nil {
		return err
	}
	for i := range r.State.Mixture.Parts {
		part := &r.State.Mixture.Parts[i]
		part.Rank, part.LeftOut = max(part.Rank, k.factor.Values.Rows), max(part.LeftOut, k.factor.LeftOut)
	}
	floats.Add(mean, shift)
	if err := r.finish(e, prior, mean, e.errors(mean)); err != nil {
		return err
	}
	r.Warnings = append(r.Warnings, r.conflictWarnings(e, c)...)
	// A prior that is tight about the classical level counts the data twice.
	if times := math.Sqrt(c.law.Variance(r.State.Middle)) / r.StdErr(r.State.Middle...); e.discount != nil && opts.Prior.Mean == nil && times > 2 {
		r.Warnings = append(r.Warnings, fmt.Sprintf("StdErr is %.2g times smaller than the classical solution's, on whose level the prior is centred. It, Draws and credible bands overstate what is known; use the default method, or set Prior.Mean.", times))
	}
	return nil
}

// conflictWarnings compares a posterior with the classical solution, since a
// confident and wrong prior gives a confident and wrong posterior.
func (r *Result) conflictWarnings(e *economy, c classicalFit) []string {
	probes := lowrank.Probes(e.states)
	var squares, variance float64
	for j := range probes.Cols {
		x := probes.Column(j)
		gap := r.At(x...) - c.law.Mean(x)
		squares += gap * gap
		variance += r.State.Mixture.Variance(x) + c.law.Variance(x)
	}
	if squares <= 4*variance {
		return nil
	}
	return []string{fmt.Sprintf("The posterior mean is %.3g from the classical solution (root mean square), more than their uncertainty allows. The prior is too tight or too far off, and the bands are unlikely to hold the true price.", math.Sqrt(squares/float64(probes.Cols)))}
}
