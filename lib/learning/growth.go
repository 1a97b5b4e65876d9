package learning

import (
	"context"
	"fmt"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/progress"
	"github.com/pricingkernel/pricingkernel/lib/report"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// UnknownGrowth is the economy of section 5.2 in full. The investor knows the
// transition probabilities, and learns the mean and the variance of growth in
// both regimes. With all four unknown, beliefs have six dimensions and Solve is
// slow. If the good regime is known, [UnknownDepression] is more accurate.
type UnknownGrowth struct {
	Prefs utility.EpsteinZin
	// Regimes is the true process. Its growth drives simulations, and the investor
	// knows a part of it only if that part's prior is left empty.
	Regimes          Regimes
	Dividend         Dividend
	Good, Depression GrowthPrior
	Grid             Grid
}

// Posterior is the belief about one regime after so many quarters of its growth:
// the hyperparameters m and B/(b-2) of eq. 121-124. A parameter that the investor
// knows has its true value.
type Posterior struct {
	Quarters       int
	Mean, Variance float64
}

// GrowthEconomy is a solved [UnknownGrowth].
type GrowthEconomy struct {
	Model    UnknownGrowth
	Warnings []string
	Tables   growthTables // exported only so that the economy can be saved
}

func (m *UnknownGrowth) priors() [2]normalPrior {
	return [2]normalPrior{
		m.Good.about(m.Regimes.Good, "Regimes.Good", "Good."),
		m.Depression.about(m.Regimes.Depression, "Regimes.Depression", "Depression."),
	}
}

// Solve checks that an equilibrium exists and finds it. It warns if
// [GrowthEconomy.Accuracy] puts the error at likely beliefs above 0.1%.
func (m UnknownGrowth) Solve(ctx context.Context) (*GrowthEconomy, error) {
	priors := m.priors()
	err := check.First(checkPrefs(m.Prefs), m.Regimes.validate(), m.Dividend.validate(), m.Grid.validate(),
		priors[Good].mean.validate("Good.Mean"), priors[Good].variance.validate("Good.Variance"),
		priors[Depression].mean.validate("Depression.Mean"), priors[Depression].variance.validate("Depression.Variance"))
	if err != nil {
		return nil, err
	}
	e, err := m.solve(ctx, m.Grid)
	if err != nil {
		return nil, err
	}
	accuracy, err := e.Accuracy(progress.With(ctx, func(int, int) {}))
	if err != nil {
		return nil, err
	}
	if accuracy.AtLikelyBeliefs > 1e-3 {
		e.Warnings = append(e.Warnings, fmt.Sprintf("The grid is coarse for these priors, and valuation ratios may be off by %.2g%% or more. "+
			"Raise Grid.Fineness, or narrow the bounds.", 100*accuracy.AtLikelyBeliefs))
	}
	return e, nil
}

func (m UnknownGrowth) solve(ctx context.Context, grid Grid) (e *GrowthEconomy, err error) {
	e = &GrowthEconomy{Model: m}
	doubts := slices.Concat(m.Regimes.doubts(), m.Good.Mean.doubts("Good.Mean", usualRate), m.Good.Variance.doubts("Good.Variance"),
		m.Depression.Mean.doubts("Depression.Mean", usualDisaster), m.Depression.Variance.doubts("Depression.Variance"))
	if e.Tables, e.Warnings, err = e.pricer().solve(ctx, grid); err != nil {
		return nil, check.Explained(err, doubts)
	}
	e.Warnings = append(doubts, e.Warnings...)
	if err := usable(e.atPrior(Good)); err != nil {
		return nil, err
	}
	return e, nil
}

// At gives prices in a regime, at the beliefs about each.
func (e *GrowthEconomy) At(regime Regime, good, depression Posterior) Prices {
	if !e.Tables.solved() {
		return unanswered(errUnsolved)
	}
	if err := regime.validate("the regime"); err != nil {
		return unanswered(err)
	}
	investor, beliefs := e.investor(), [2]Posterior{good, depression}
	for about, b := range beliefs {
		if err := investor.priors[about].checkBelief(b.Quarters, b.Mean, b.Variance); err != nil {
			return unanswered(fmt.Errorf("in the belief about the %v regime: %w", Regime(about), err))
		}
		l := &investor.learners[about]
		l.count = min(b.Quarters, e.Tables.Axes[about].lastDate())
		l.belief = l.grid.Layer(l.count).Belief(b.Mean, b.Variance)
	}
	investor.regime = regime
	p := investor.quote().Prices
	for about, b := range beliefs {
		p = investor.priors[about].flagKnown(p, b.Mean, b.Variance)
	}
	return p.flaggedAfter(max(good.Quarters, depression.Quarters), e.Tables.Horizon).noting(e.Warnings)
}

// unbiased is the belief after so many quarters that have left the prior's Means in place.
func (n normalPrior) unbiased(quarters int) Posterior {
	return Posterior{quarters, n.mean.Mean, n.variance.Mean}
}

func (e *GrowthEconomy) atPrior(regime Regime) Prices {
	priors := e.Model.priors()
	return e.At(regime, priors[Good].unbiased(0), priors[Depression].unbiased(0))
}

// Simulator draws histories from the model's Regimes.
func (e *GrowthEconomy) Simulator() *Simulator {
	if !e.Tables.solved() {
		return &Simulator{err: errUnsolved}
	}
	return e.Model.Regimes.simulator(e.Model.Dividend, e.Tables.Horizon, e.Warnings,
		[]string{"good mean m", "good variance", "depression mean m", "depression variance"}, func() investor { return e.investor() })
}

// Follow feeds a history to the investor: each quarter's log consumption growth,
// and the regime at its end.
func (e *GrowthEconomy) Follow(growth []float64, regimes []Regime) (*Path, error) {
	return e.Simulator().follow(growth, regimes)
}

// Accuracy estimates the numerical error. A finer grid in all six dimensions would
// take too long, so it refines each regime's with the other known, and adds the changes.
func (e *GrowthEconomy) Accuracy(ctx context.Context) (Accuracy, error) {
	if !e.Tables.solved() {
		return Accuracy{}, errUnsolved
	}
	priors := e.Model.priors()
	good, depression := e.Model, e.Model
	good.Depression, good.Regimes.Depression = GrowthPrior{}, priors[Depression].centre()
	depression.Good, depression.Regimes.Good = GrowthPrior{}, priors[Good].centre()
	var total Accuracy
	for _, m := range []UnknownGrowth{good, depression} {
		alone, err := m.solve(ctx, m.Grid)
		if err != nil {
			return Accuracy{}, err
		}
		a, err := refine(ctx, alone, true, m.Grid, m.solve)
		if err != nil {
			return Accuracy{}, err
		}
		total = total.plus(a)
	}
	return total, nil
}

func (e *GrowthEconomy) probes() (likely, atBounds []Prices) {
	priors := e.Model.priors()
	for _, regime := range bothRegimes {
		for about, dates := range [2][]int{{0, 100}, {0, 16, 64}} {
			near, far := priors[about].probes(dates, e.Tables.Horizon, func(t int, mean, variance float64) Prices {
				beliefs := [2]Posterior{priors[Good].unbiased(0), priors[Depression].unbiased(0)}
				beliefs[about] = Posterior{t, mean, variance}
				return e.At(regime, beliefs[Good], beliefs[Depression])
			})
			likely, atBounds = append(likely, near...), append(atBounds, far...)
		}
	}
	return likely, atBounds
}

const growthTitle = "Learning about growth in both regimes"

// Summary gives the model and its prices at the prior.
func (e *GrowthEconomy) Summary() report.Table {
	m := e.Model
	settings := m.Regimes.settings(m.Prefs, m.Dividend)
	for about, prior := range m.priors() {
		name, a := Regime(about).String(), e.Tables.Axes[about]
		settings = append(settings, setting{name + " mean", prior.mean.String()}, setting{name + " variance", prior.variance.String()},
			setting{name + " grid", fmt.Sprintf("%d means × %d variances × %d dates", a.Shape.Columns, a.Shape.Rows, len(a.Dates.Counts))})
	}
	return summary(growthTitle, "in the good regime, at the prior", e.atPrior(Good), settings...)
}

// Figure draws prices in each regime as good quarters accumulate and beliefs stay
// at the priors' Means.
func (e *GrowthEconomy) Figure() report.Figure {
	priors, dates := e.Model.priors(), quarters(min(400, e.Tables.Horizon))
	var profiles Profiles
	for _, regime := range bothRegimes {
		profiles = append(profiles, trace(regime.String(), "good quarters seen", dates, func(t float64) Prices {
			return e.At(regime, priors[Good].unbiased(int(t)), priors[Depression].unbiased(0))
		}))
	}
	return profiles.Draw(growthTitle)
}
