package learning

import (
	"context"
	"math"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/recursion"
	"github.com/pricingkernel/pricingkernel/lib/report"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// KnownRegimes is the benchmark of sections 5 and 6: growth switches between two
// regimes, and the investor knows every parameter (eq. 116-117).
type KnownRegimes struct {
	Prefs    utility.EpsteinZin
	Regimes  Regimes
	Dividend Dividend
}

// RegimeEconomy is a solved [KnownRegimes].
type RegimeEconomy struct {
	Model    KnownRegimes
	Solution recursion.Solution // exported only so that the economy can be saved
}

// Solve checks that an equilibrium exists and finds it, to rounding error.
func (m KnownRegimes) Solve(ctx context.Context) (*RegimeEconomy, error) {
	if err := check.First(checkPrefs(m.Prefs), m.Regimes.validate(), m.Dividend.validate(), ctx.Err()); err != nil {
		return nil, err
	}
	solution, err := m.Regimes.solve(recursion.New(m.Prefs), m.Dividend, "the given Regimes")
	if err != nil {
		return nil, err
	}
	e := &RegimeEconomy{Model: m, Solution: solution}
	if err := check.First(usable(e.At(Good)), usable(e.At(Depression))); err != nil {
		return nil, err
	}
	return e, nil
}

func (e *RegimeEconomy) solved() bool { return e.Solution.Ratio[Good] > 0 }

func (e *RegimeEconomy) drift() float64 { return e.Model.Dividend.drift(e.Model.Regimes.LongRunMean()) }

// At gives prices in a regime.
func (e *RegimeEconomy) At(regime Regime) Prices {
	if !e.solved() {
		return unanswered(errUnsolved)
	}
	if err := regime.validate("the regime"); err != nil {
		return unanswered(err)
	}
	return e.prices(regime).noting(e.Model.Regimes.doubts())
}

func (e *RegimeEconomy) prices(regime Regime) Prices {
	r := e.Model.Regimes
	var lottery recursion.Lottery
	for _, to := range bothRegimes {
		lottery.Add(r.outcome(regime, to, r.exits()[regime], e.Solution.Value[to], e.Solution.Ratio[to], e.drift()))
	}
	return priced(recursion.New(e.Model.Prefs), &lottery, e.Model.Dividend)
}

// Simulator draws histories from the model's Regimes.
func (e *RegimeEconomy) Simulator() *Simulator {
	if !e.solved() {
		return &Simulator{err: errUnsolved}
	}
	quotes := &[2]quote{newQuote(e.prices(Good), e.drift()), newQuote(e.prices(Depression), e.drift())}
	return e.Model.Regimes.simulator(e.Model.Dividend, math.MaxInt, e.Model.Regimes.doubts(), nil, func() investor { return &informedInvestor{quotes: quotes} })
}

// Follow prices a given history: each quarter's log consumption growth, and the regime at its end.
func (e *RegimeEconomy) Follow(growth []float64, regimes []Regime) (*Path, error) {
	return e.Simulator().follow(growth, regimes)
}

// Summary gives the model and its prices in the good regime.
func (e *RegimeEconomy) Summary() report.Table {
	m := e.Model
	return summary("Depressions with known parameters", "in the good regime", e.At(Good), m.Regimes.settings(m.Prefs, m.Dividend)...)
}

// informedInvestor has nothing to learn.
type informedInvestor struct {
	quotes *[2]quote
	regime Regime
}

func (i *informedInvestor) observe(happened event) { i.regime = happened.regime }
func (i *informedInvestor) quote() *quote          { return &i.quotes[i.regime] }
func (i *informedInvestor) state() []float64       { return nil }
