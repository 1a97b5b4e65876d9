package learning

import (
	"cmp"
	"context"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/recursion"
	"github.com/pricingkernel/pricingkernel/lib/report"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// UnknownVariance is the economy of section 3.3. Log consumption growth is
// i.i.d. normal, and the investor learns its variance, and its mean too unless
// Mean.A is 0. The prior is normal-inverse-gamma, restricted to the box that
// the four bounds make.
//
// For the first decade after a diffuse prior, Variance.Hi sets prices, and
// [Prices.PriceOfRisk] is driven by the far tail: read KernelVolatility there.
type UnknownVariance struct {
	Prefs    utility.EpsteinZin
	Mean     Normal
	Variance InverseGamma
	Leverage float64 // as in [UnknownMean]
	Grid     Grid
}

// VarianceEconomy is a solved [UnknownVariance].
type VarianceEconomy struct {
	Model    UnknownVariance
	Warnings []string
	Tables   beliefTables // exported only so that the economy can be saved
}

// Solve checks that an equilibrium exists and finds it.
func (m UnknownVariance) Solve(ctx context.Context) (*VarianceEconomy, error) {
	err := check.First(checkPrefs(m.Prefs), m.Mean.validate("Mean"), m.Variance.validate("Variance"),
		checkLeverage("Leverage", m.Leverage), m.Grid.validate())
	if err != nil {
		return nil, err
	}
	return m.solve(ctx, m.Grid)
}

func (m UnknownVariance) solve(ctx context.Context, grid Grid) (e *VarianceEconomy, err error) {
	e = &VarianceEconomy{Model: m}
	doubts := slices.Concat(m.Mean.doubts("Mean", usualRate), m.Variance.doubts("Variance"))
	if e.Warnings, err = e.iid().solve(ctx, grid); err != nil {
		return nil, check.Explained(err, doubts)
	}
	e.Warnings = append(doubts, e.Warnings...)
	if err := e.iid().usable(); err != nil {
		return nil, err
	}
	return e, nil
}

func (e *VarianceEconomy) iid() iid {
	m := e.Model
	return iid{recursion.New(m.Prefs), normalPrior{m.Mean, m.Variance, "Mean", "Variance"}, cmp.Or(m.Leverage, 1), &e.Tables, e.Warnings}
}

// At gives prices t quarters after the prior, when the hyperparameters are m
// and variance = B/(b-2) (eq. 92-95). At t = 0 they are the two priors' Means.
func (e *VarianceEconomy) At(t int, m, variance float64) Prices { return e.iid().at(t, m, variance) }

// Average gives prices t quarters after the prior, averaged over the histories
// that the true process would bring.
func (e *VarianceEconomy) Average(t int, truth Growth) (Average, error) {
	return e.iid().average(t, truth)
}

// Follow feeds a history of quarterly log consumption growth to the investor.
func (e *VarianceEconomy) Follow(growth []float64) (*Path, error) {
	return e.iid().follower().follow(growth, nil)
}

// Simulator draws histories from the true process.
func (e *VarianceEconomy) Simulator(truth Growth) *Simulator { return e.iid().simulator(truth) }

// Accuracy estimates the numerical error by solving again on a finer grid.
func (e *VarianceEconomy) Accuracy(ctx context.Context) (Accuracy, error) {
	return refine(ctx, e, e.iid().solved(), e.Model.Grid, e.Model.solve)
}

func (e *VarianceEconomy) probes() (likely, atBounds []Prices) { return e.iid().probes() }

// Summary gives the model and its prices at the prior.
func (e *VarianceEconomy) Summary() report.Table {
	m := e.Model
	return e.iid().summary("Learning about the variance of growth", setting{"preferences", m.Prefs.String()},
		setting{"mean", m.Mean.String()}, setting{"variance", m.Variance.String()})
}

// Figure draws prices as learning goes on and beliefs stay at the priors' Means.
func (e *VarianceEconomy) Figure() report.Figure {
	return e.iid().figure("Learning about the variance of growth", KernelVolatility)
}
