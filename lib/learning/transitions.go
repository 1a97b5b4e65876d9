package learning

import (
	"context"
	"fmt"
	"math"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/recursion"
	"github.com/pricingkernel/pricingkernel/lib/report"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// UnknownTransitions is the economy of section 5.1 and Table 3. The investor
// knows growth in each regime, and learns how often depressions come and how
// long they last.
type UnknownTransitions struct {
	Prefs utility.EpsteinZin
	// Regimes is the true process. Its probabilities drive simulations, and the
	// investor knows one only if its prior is left empty.
	Regimes                 Regimes
	Dividend                Dividend
	StayGood, StayDepressed Beta // priors
	Grid                    Grid
}

// Counts is what has been seen since the prior. Exits from the two regimes
// alternate, so these and the present regime are all that beliefs depend on.
type Counts struct {
	GoodStays       int // good quarters followed by another
	DepressionStays int // depression quarters followed by another
	Recoveries      int // depressions that have ended
}

// after adds a move to the counts.
func (c Counts) after(from, to Regime) Counts {
	switch {
	case from == Good && to == Good:
		c.GoodStays++
	case from == Depression && to == Depression:
		c.DepressionStays++
	case from == Depression:
		c.Recoveries++
	}
	return c
}

// TransitionEconomy is a solved [UnknownTransitions].
type TransitionEconomy struct {
	Model    UnknownTransitions
	Warnings []string
	Tables   countTables // exported only so that the economy can be saved
}

// Solve checks that an equilibrium exists and finds it.
func (m UnknownTransitions) Solve(ctx context.Context) (*TransitionEconomy, error) {
	err := check.First(checkPrefs(m.Prefs), m.Regimes.validate(), m.Dividend.validate(),
		m.StayGood.validate("StayGood"), m.StayDepressed.validate("StayDepressed"), m.Grid.validate())
	if err != nil {
		return nil, err
	}
	return m.solve(ctx, m.Grid)
}

func (m UnknownTransitions) solve(ctx context.Context, grid Grid) (*TransitionEconomy, error) {
	prefs := recursion.New(m.Prefs)
	discount, err := m.checkExistence(prefs)
	if err != nil {
		return nil, err
	}
	e := &TransitionEconomy{Model: m}
	e.Tables, e.Warnings = m.layOut(grid, discount)
	e.Warnings = append(m.Regimes.doubts(), e.Warnings...)
	if err := e.Tables.fill(ctx, m, prefs); err != nil {
		return nil, err
	}
	if err := usable(e.At(Good, Counts{})); err != nil {
		return nil, err
	}
	return e, nil
}

// checkExistence solves the known economies at the corners of the priors'
// support (section 5.3). It returns the largest of their discount factors.
func (m UnknownTransitions) checkExistence(prefs *recursion.Prefs) (discount float64, err error) {
	for _, good := range m.StayGood.extremes(m.Regimes.StayGood) {
		for _, depressed := range m.StayDepressed.extremes(m.Regimes.StayDepressed) {
			known := m.Regimes
			known.StayGood, known.StayDepressed = good, depressed
			where := stayingAt(good, depressed)
			market := m.Dividend
			if min(good, depressed) == 1-rareEvent {
				market = Dividend{} // if neither regime ever ends, the dividend has no long-run mean
			}
			if _, err := known.solve(prefs, market, where); err != nil {
				return 0, err
			}
			discount = max(discount, prefs.Discount(known.adjusted(prefs)))
		}
	}
	return discount, nil
}

// stayingAt names, for an error, probabilities that the priors allow.
func stayingAt(good, depressed float64) string {
	return fmt.Sprintf("staying probabilities of %.6g (set by StayGood.Lo and StayGood.Hi) and %.6g (StayDepressed.Lo and StayDepressed.Hi)",
		math.Round(good*1e6)/1e6, math.Round(depressed*1e6)/1e6)
}

// extremes are the ends of the prior's support, or the true probability if it is known.
func (b Beta) extremes(truth float64) []float64 {
	if b.known() {
		return []float64{truth}
	}
	lo, hi := b.support()
	return []float64{lo, hi}
}

// exit is the investor's probability of leaving a regime, after so many stays in it and exits from it.
func (m *UnknownTransitions) exit(regime Regime, stays, exits float64) float64 {
	prior := &m.StayGood
	if regime == Depression {
		prior = &m.StayDepressed
	}
	if prior.known() {
		return m.Regimes.exits()[regime]
	}
	return prior.exit(stays, exits)
}

// exits are the investor's probabilities of leaving each regime. In a depression
// the good regime has ended once more than there have been recoveries.
func (m *UnknownTransitions) exits(regime Regime, c Counts) [2]float64 {
	return [2]float64{
		m.exit(Good, float64(c.GoodStays), float64(c.Recoveries)+float64(regime)),
		m.exit(Depression, float64(c.DepressionStays), float64(c.Recoveries)),
	}
}

// drift is the dividend's, with the long-run mean taken at the given probabilities of leaving.
func (m *UnknownTransitions) drift(exitGood, exitDepression float64) float64 {
	return m.Dividend.drift(longRunMean(m.Regimes.Good.Mean, m.Regimes.Depression.Mean, exitGood, exitDepression))
}

// At gives prices in a regime after the given counts. At(Good, Counts{}) is the
// prior, and At(Depression, Counts{}) is a depression that begins at once.
func (e *TransitionEconomy) At(regime Regime, counts Counts) Prices {
	if !e.Tables.solved() {
		return unanswered(errUnsolved)
	}
	const most = 1 << 30
	err := check.First(regime.validate("the regime"), check.Count("GoodStays", counts.GoodStays, 0, most),
		check.Count("DepressionStays", counts.DepressionStays, 0, most), check.Count("Recoveries", counts.Recoveries, 0, most))
	if err != nil {
		return unanswered(err)
	}
	return e.prices(recursion.New(e.Model.Prefs), new(recursion.Lottery), regime, counts).noting(e.Warnings)
}

func (e *TransitionEconomy) prices(prefs *recursion.Prefs, lottery *recursion.Lottery, regime Regime, counts Counts) Prices {
	m := &e.Model
	exit := m.exits(regime, counts)[regime]
	lottery.Reset()
	for _, to := range bothRegimes {
		next := counts.after(regime, to)
		exits := m.exits(to, next)
		value, ratio := e.Tables.at(to, next)
		lottery.Add(m.Regimes.outcome(regime, to, exit, value, ratio, m.drift(exits[Good], exits[Depression])))
	}
	p := priced(prefs, lottery, m.Dividend).flaggedAfter(max(counts.GoodStays, counts.DepressionStays), e.Tables.Horizon)
	if counts.Recoveries > e.Tables.Recoveries {
		return p.flagged("There are more recoveries than the %d solved for, so the answer is less accurate; raise Grid.Horizon.", e.Tables.Recoveries)
	}
	return p
}

// Simulator draws histories from the model's Regimes.
func (e *TransitionEconomy) Simulator() *Simulator {
	if !e.Tables.solved() {
		return &Simulator{err: errUnsolved}
	}
	prefs, memory := recursion.New(e.Model.Prefs), new(quoteMemory)
	return e.Model.Regimes.simulator(e.Model.Dividend, e.Tables.Horizon, e.Warnings,
		[]string{"chance that a depression begins", "chance that a depression ends"},
		func() investor { return &countingInvestor{economy: e, prefs: prefs, memory: memory} })
}

// Follow feeds a history to the investor: each quarter's log consumption growth,
// and the regime at its end.
func (e *TransitionEconomy) Follow(growth []float64, regimes []Regime) (*Path, error) {
	return e.Simulator().follow(growth, regimes)
}

// Accuracy estimates the numerical error by solving again on a finer grid.
func (e *TransitionEconomy) Accuracy(ctx context.Context) (Accuracy, error) {
	return refine(ctx, e, e.Tables.solved(), e.Model.Grid, e.Model.solve)
}

func (e *TransitionEconomy) probes() (likely, atBounds []Prices) { //nolint:unparam // as every economy has it
	for _, c := range []Counts{{}, {100, 0, 0}, {100, 15, 1}, {350, 0, 0}, {300, 60, 1}, {300, 60, 4}} {
		c.GoodStays, c.DepressionStays = min(c.GoodStays, e.Tables.Horizon), min(c.DepressionStays, e.Tables.Horizon)
		likely = append(likely, e.At(Good, c), e.At(Depression, c))
	}
	return likely, nil
}

// Summary gives the model and its prices at the prior.
func (e *TransitionEconomy) Summary() report.Table {
	m, t := e.Model, e.Tables
	return summary("Learning how often depressions come and how long they last", "in the good regime, at the prior", e.At(Good, Counts{}),
		append(m.Regimes.settings(m.Prefs, m.Dividend),
			setting{"prior on staying good", m.StayGood.String()}, setting{"prior on staying depressed", m.StayDepressed.String()},
			setting{"grid", fmt.Sprintf("%d × %d × %d counts", len(t.Good.Counts), len(t.Depression.Counts), len(t.Exits.Counts))})...)
}

// Figure draws prices through 20 calm years, a depression of four, and the calm that
// follows, beside those of an investor who knows the model's Regimes.
func (e *TransitionEconomy) Figure() report.Figure {
	m, last := e.Model, min(200, e.Tables.Horizon)
	dates, regimes, counts := make([]float64, last+1), make([]Regime, last+1), make([]Counts, last+1)
	for t := 1; t <= last; t++ {
		if dates[t] = float64(t); t > last*40/100 && t <= last*48/100 {
			regimes[t] = Depression
		}
		counts[t] = counts[t-1].after(regimes[t-1], regimes[t])
	}
	profiles := Profiles{trace("learning", sincePrior, dates, func(t float64) Prices { return e.At(regimes[int(t)], counts[int(t)]) })}
	// The truth may lie outside the priors' bounds, and have no prices.
	if known, err := (KnownRegimes{m.Prefs, m.Regimes, m.Dividend}).Solve(context.Background()); err == nil {
		profiles = append(profiles, trace("known", sincePrior, dates, func(t float64) Prices { return known.At(regimes[int(t)]) }))
	}
	return profiles.Draw("Learning how often depressions come and how long they last: calm, one depression, and calm again",
		PriceDividend, PriceOfRisk, LogPremium, RiskFree)
}
