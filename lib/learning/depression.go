package learning

import (
	"context"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/recursion"
	"github.com/pricingkernel/pricingkernel/lib/report"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// UnknownDepression is the economy of sections 5.2 and 6.1 and of Table 2. The
// investor knows the good regime and the transition probabilities, and learns
// the mean of growth in a depression, its variance, or both. Only depression
// quarters teach anything, so time is counted in them.
type UnknownDepression struct {
	Prefs utility.EpsteinZin
	// Regimes is the true process. Its Depression drives simulations, and the
	// investor knows a part of it only if that part's prior is left empty.
	Regimes  Regimes
	Dividend Dividend
	Mean     Normal       // prior on the depression's mean growth
	Variance InverseGamma // prior on its variance
	Grid     Grid
}

// DepressionEconomy is a solved [UnknownDepression].
type DepressionEconomy struct {
	Model    UnknownDepression
	Warnings []string
	Tables   beliefTables // exported only so that the economy can be saved
}

func (m *UnknownDepression) prior() normalPrior {
	return GrowthPrior{m.Mean, m.Variance}.about(m.Regimes.Depression, "Regimes.Depression", "")
}

// Solve checks that an equilibrium exists and finds it.
func (m UnknownDepression) Solve(ctx context.Context) (*DepressionEconomy, error) {
	prior := m.prior()
	err := check.First(checkPrefs(m.Prefs), m.Regimes.validate(), m.Dividend.validate(),
		prior.mean.validate("Mean"), prior.variance.validate("Variance"), m.Grid.validate())
	if err != nil {
		return nil, err
	}
	return m.solve(ctx, m.Grid)
}

func (m UnknownDepression) solve(ctx context.Context, grid Grid) (e *DepressionEconomy, err error) {
	e = &DepressionEconomy{Model: m}
	doubts := slices.Concat(m.Regimes.doubts(), m.Mean.doubts("Mean", usualDisaster), m.Variance.doubts("Variance"))
	if e.Tables, e.Warnings, err = e.pricer().solve(ctx, grid); err != nil {
		return nil, check.Explained(err, doubts)
	}
	e.Warnings = append(doubts, e.Warnings...)
	if err := usable(e.atPrior(Good)); err != nil {
		return nil, err
	}
	return e, nil
}

func (e *DepressionEconomy) pricer() *depressionPricer {
	m := &e.Model
	prefs := recursion.New(m.Prefs)
	return &depressionPricer{m, prefs, m.prior(), m.Regimes.pair(prefs, m.Dividend)}
}

// At gives prices in a regime after t quarters of depression growth have been
// seen, when the hyperparameters are m and variance = B/(b-2) (eq. 121-124).
// For a parameter that the investor knows, pass its value.
func (e *DepressionEconomy) At(regime Regime, t int, m, variance float64) Prices {
	if !e.Tables.solved() {
		return unanswered(errUnsolved)
	}
	p := e.pricer()
	if err := check.First(regime.validate("the regime"), p.prior.checkBelief(t, m, variance)); err != nil {
		return unanswered(err)
	}
	d := e.Tables.date(t)
	var w depressionWorkspace
	p.look(&w, d, d.Now.Belief(m, variance))
	return p.prior.flagKnown(p.prices(&w, regime), m, variance).flaggedAfter(t, e.Tables.Horizon).noting(e.Warnings)
}

func (e *DepressionEconomy) atPrior(regime Regime) Prices {
	prior := e.Model.prior()
	return e.At(regime, 0, prior.mean.Mean, prior.variance.Mean)
}

// Follow feeds a history to the investor: each quarter's log consumption growth,
// and the regime at its end.
func (e *DepressionEconomy) Follow(growth []float64, regimes []Regime) (*Path, error) {
	return e.Simulator().follow(growth, regimes)
}

// Accuracy estimates the numerical error by solving again on a finer grid.
func (e *DepressionEconomy) Accuracy(ctx context.Context) (Accuracy, error) {
	return refine(ctx, e, e.Tables.solved(), e.Model.Grid, e.Model.solve)
}

func (e *DepressionEconomy) probes() (likely, atBounds []Prices) {
	for _, regime := range bothRegimes {
		near, far := e.Model.prior().probes([]int{0, 16, 64}, e.Tables.Horizon,
			func(t int, mean, variance float64) Prices { return e.At(regime, t, mean, variance) })
		likely, atBounds = append(likely, near...), append(atBounds, far...)
	}
	return likely, atBounds
}

// Summary gives the model and its prices at the prior.
func (e *DepressionEconomy) Summary() report.Table {
	m := e.Model
	prior := m.prior()
	return summary("Learning how deep depressions are", "in the good regime, at the prior", e.atPrior(Good),
		append(m.Regimes.settings(m.Prefs, m.Dividend), setting{"depression mean", prior.mean.String()},
			setting{"depression variance", prior.variance.String()}, setting{"grid", e.Tables.describe()})...)
}

// Figure draws prices in each regime as depression quarters accumulate and
// beliefs stay at the priors' Means.
func (e *DepressionEconomy) Figure() report.Figure {
	prior, dates := e.Model.prior(), quarters(min(100, e.Tables.Horizon))
	var profiles Profiles
	for _, regime := range bothRegimes {
		profiles = append(profiles, trace(regime.String(), "depression quarters seen", dates, func(t float64) Prices {
			return e.At(regime, int(t), prior.mean.Mean, prior.variance.Mean)
		}))
	}
	return profiles.Draw("Learning how deep depressions are")
}
