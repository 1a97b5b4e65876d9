package beliefs

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

// Result is a system of beliefs. Means are of the system's variable, in logs over
// the Horizon, and its slices run over the window. Where beliefs are about several
// variables, they describe the first, which is Data.Return; see Variables for all.
type Result struct {
	// Options are those in force, with the defaults filled in and with Prefs as
	// fitted. Given beliefs need no preferences; without any, Prefs is zero.
	Options
	InstrumentLags          int     // those in force
	GammaStdErr, BetaStdErr float64 // 0 unless fitted

	Stationary []Forecast // what history predicts
	// Sentiment is what beliefs add to its mean, or in system V to its variance.
	// With a Model's Family, it is the argument of that function.
	Sentiment []float64
	Belief    []float64 // the believed mean
	Actual    []float64 // what then happened
	Dates     []float64 // at which Actual was complete, if the data had any

	// Variables are all that beliefs are about: each risky return, and then growth.
	Variables []Variable

	Periods []series.Period // of all N rows, if the data came from [DataFrom]

	// BeliefMean is the long-run mean that the beliefs imply: their average over
	// the window. Rational beliefs put it near HistoricalMean, that of all N rows.
	BeliefMean, HistoricalMean float64
	// The root mean squared errors of the two forecasts, over the window.
	BeliefRMSE, StationaryRMSE float64

	N int // rows, after the lags and the horizon
	// Repaired counts the rows whose fitted variance was too small, for the asset with
	// the most. With Learning, only rows of the window have a fitted variance.
	Repaired int
	// AboutVariance says that the sentiments leave every mean alone, so that
	// [Result.Test] is of the variance.
	AboutVariance bool
	History       history // the rows, kept for [Result.Test]
	Warnings      []string
}

// Variable is the beliefs about one log variable, in each row of the window.
type Variable struct {
	Name                             string
	Sentiment                        []float64 // as in [Result]
	Mean, StdDev                     []float64 // believed
	StationaryMean, StationaryStdDev []float64 // as history predicts
}

// leastGamma is the size of risk aversion below which system C, which divides
// by it, is refused.
const leastGamma = 1e-6

// Fit estimates the stationary measure and the preferences, and deduces the
// beliefs in the window.
func Fit(data Data, opts Options) (*Result, error) {
	if err := data.validate(); err != nil {
		return nil, err
	}
	opts, err := opts.resolve(data)
	if err != nil {
		return nil, err
	}
	h, err := newHistory(data, opts)
	if err != nil {
		return nil, err
	}
	r := &Result{Options: opts, InstrumentLags: opts.Lags, History: h, N: len(h.Growth), Warnings: data.warnings()}
	if data.Periods != nil {
		r.Periods = slices.Clone(data.Periods[len(data.Periods)-r.N:])
	}
	if data.Dates != nil {
		r.Dates = slices.Clone(data.Dates[len(data.Dates)-r.Window:])
	}
	agent, err := newInvestor(h, opts, usualRule())
	if err != nil {
		return nil, err
	}
	if err := agent.learn(); err != nil {
		return nil, err
	}
	if err := r.fitPreferences(); err != nil {
		return nil, err
	}
	if err := agent.believe(r.Prefs); err != nil {
		return nil, err
	}
	if agent.floored > r.Window/2 {
		return nil, check.NotIdentified("in %d of the window's %d rows no variance is low enough to satisfy the Euler equation, so sentiments about volatility cannot explain these prices; use SystemR, or price an option with Model.Euler", agent.floored, r.Window)
	}
	r.record(agent, data.Names)
	r.warn(agent)
	return r, nil
}

func (r *Result) fitPreferences() (err error) {
	if estimator := newTwoStep(r.History, r.Options); estimator != nil {
		if r.Prefs, err = estimator.fit(); err != nil {
			return err
		}
		if r.GammaStdErr, r.BetaStdErr, err = estimator.stdErr(r.Prefs); err != nil {
			return err
		}
	}
	if r.dividesByGamma() && math.Abs(r.Prefs.Gamma) < leastGamma {
		return check.NotIdentified("risk aversion is %.3g, so beliefs about consumption move no price; use system R or other preferences", r.Prefs.Gamma)
	}
	return nil
}

func (r *Result) beliefsGiven() bool { return len(r.History.Beliefs) > 0 }

func (r *Result) dividesByGamma() bool {
	return (r.System == SystemC || r.System == SystemCR) && !r.beliefsGiven() && r.Method != Automatic
}

// record copies what the investor believes.
func (r *Result) record(agent *investor, names []string) {
	r.Stationary, r.Repaired = agent.stationary[0], agent.repairs()
	r.AboutVariance = r.System == SystemV || agent.family.keepsMean()
	for v, law := range agent.laws {
		variable := Variable{Name: r.variableName(v, names), Sentiment: law.sentiments, Mean: law.means}
		for t, believed := range law.variances {
			mean, variance := agent.marginal(agent.stationary, v, t)
			variable.StdDev = append(variable.StdDev, math.Sqrt(believed))
			variable.StationaryMean = append(variable.StationaryMean, mean)
			variable.StationaryStdDev = append(variable.StationaryStdDev, math.Sqrt(variance))
		}
		r.Variables = append(r.Variables, variable)
	}
	first, outcomes := r.Variables[0], r.History.variables(r.System)[0]
	r.Belief, r.Sentiment, r.Actual = slices.Clone(first.Mean), slices.Clone(first.Sentiment), slices.Clone(outcomes[r.N-r.Window:])
	r.BeliefMean, r.HistoricalMean = stat.Mean(r.Belief, nil), stat.Mean(outcomes, nil)
	root := math.Sqrt(float64(r.Window))
	r.BeliefRMSE, r.StationaryRMSE = floats.Distance(r.Actual, r.Belief, 2)/root, floats.Distance(r.Actual, first.StationaryMean, 2)/root
}

func (r *Result) variableName(v int, names []string) string {
	switch {
	case r.System == SystemC || v > len(r.History.Assets):
		return "growth"
	case len(names) > 0:
		return names[v]
	case v == 0:
		return "return"
	}
	return fmt.Sprintf("Assets[%d]", v-1)
}
