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

// UnknownMean is the economy of sections 2.1 to 3.2. Log consumption growth is
// i.i.d. normal, and the investor learns its mean.
//
// With Psi = 1 and a prior without bounds, every answer is a closed form
// (eq. 14-34). Otherwise the economy is solved on a grid.
type UnknownMean struct {
	Prefs utility.EpsteinZin
	Sigma float64 // standard deviation of quarterly growth, which the investor knows
	Prior Normal
	// Leverage multiplies the excess returns of the consumption claim to make
	// those of the market. The paper uses 1.5, and 0 stands for 1.
	Leverage float64
	Grid     Grid
}

// Known is the same model with the mean known to be the prior's Mean: the benchmark of Figures 2 and 3.
func (m UnknownMean) Known() UnknownMean {
	m.Prior = Normal{Mean: m.Prior.Mean}
	return m
}

// MeanEconomy is a solved [UnknownMean].
type MeanEconomy struct {
	Model    UnknownMean
	Warnings []string
	Tables   beliefTables // exported only so that the economy can be saved
}

// Solve checks that an equilibrium exists and finds it.
func (m UnknownMean) Solve(ctx context.Context) (*MeanEconomy, error) {
	err := check.First(checkPrefs(m.Prefs), checkSigma("Sigma", m.Sigma), m.Prior.validate("Prior"),
		checkLeverage("Leverage", m.Leverage), m.Grid.validate())
	if err != nil {
		return nil, err
	}
	return m.solve(ctx, m.Grid)
}

func (m UnknownMean) solve(ctx context.Context, grid Grid) (e *MeanEconomy, err error) {
	e = &MeanEconomy{Model: m}
	doubts := slices.Concat(m.Prior.doubts("Prior", usualRate), sizeDoubts("Sigma", m.Sigma, usualSigma))
	if e.Warnings, err = e.iid().solve(ctx, grid); err != nil {
		return nil, check.Explained(err, doubts)
	}
	e.Warnings = append(doubts, e.Warnings...)
	if err := e.iid().usable(); err != nil {
		return nil, err
	}
	return e, nil
}

func (e *MeanEconomy) iid() iid {
	m := e.Model
	prior := normalPrior{mean: m.Prior, variance: InverseGamma{Mean: e.variance()}, meanName: "Prior"}
	return iid{recursion.New(m.Prefs), prior, cmp.Or(m.Leverage, 1), &e.Tables, e.Warnings}
}

func (e *MeanEconomy) variance() float64 { return e.Model.Sigma * e.Model.Sigma }

// At gives prices t quarters after the prior, when the hyperparameter is m: the
// average of the prior's Mean, with weight 1/A, and the t observations.
func (e *MeanEconomy) At(t int, m float64) Prices { return e.iid().at(t, m, e.variance()) }

// Average gives prices t quarters after the prior, averaged over the histories
// that the true process would bring.
func (e *MeanEconomy) Average(t int, truth Growth) (Average, error) { return e.iid().average(t, truth) }

// Follow feeds a history of quarterly log consumption growth to the investor.
func (e *MeanEconomy) Follow(growth []float64) (*Path, error) {
	return e.iid().follower().follow(growth, nil)
}

// Simulator draws histories from the true process.
func (e *MeanEconomy) Simulator(truth Growth) *Simulator { return e.iid().simulator(truth) }

// Accuracy estimates the numerical error by solving again on a finer grid.
func (e *MeanEconomy) Accuracy(ctx context.Context) (Accuracy, error) {
	return refine(ctx, e, e.iid().solved(), e.Model.Grid, e.Model.solve)
}

func (e *MeanEconomy) probes() (likely, atBounds []Prices) { return e.iid().probes() }

// Summary gives the model and its prices at the prior.
func (e *MeanEconomy) Summary() report.Table {
	m := e.Model
	return e.iid().summary("Learning about mean growth", setting{"preferences", m.Prefs.String()},
		setting{"mean", m.Prior.String()}, setting{"variance", e.iid().prior.variance.String()})
}

// Figure draws prices as learning goes on and the belief stays at the prior's Mean.
func (e *MeanEconomy) Figure() report.Figure {
	return e.iid().figure("Learning about mean growth", PriceOfRisk)
}
