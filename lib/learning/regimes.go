package learning

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/recursion"
)

// Regime is a state of the economy, which the investor observes.
type Regime int

// The regimes: the paper's states 1 and 2. Every history starts in Good.
const (
	Good Regime = iota
	Depression
)

var bothRegimes = [2]Regime{Good, Depression}

// String names the regime.
func (r Regime) String() string {
	return check.Enum(r, "good", "depression")
}

func (r Regime) validate(name string) error {
	if r != Good && r != Depression {
		return check.BadInput("%s is %v; it must be Good or Depression", name, r)
	}
	return nil
}

func checkRegimes(regimes []Regime, quarters int) error {
	if len(regimes) != quarters {
		return check.BadInput("regimes has %d rows but growth has %d; give the regime at the end of each quarter", len(regimes), quarters)
	}
	for i, r := range regimes {
		if r.validate("") != nil {
			return r.validate(fmt.Sprintf("regimes[%d]", i))
		}
	}
	return nil
}

// Timing says which regime sets growth over a quarter in which the regime changes.
type Timing int

// The paper prints both timings, and its tables use one each.
const (
	NewRegime Timing = iota // the regime at the quarter's end (eq. 100, Table 3)
	OldRegime               // the regime at its start (eq. 119, Table 2)
)

// Regimes is the true process of consumption: normal growth whose mean and
// standard deviation follow a two-state Markov chain.
type Regimes struct {
	Good, Depression Growth
	// StayGood and StayDepressed are π₁₁ and π₂₂, the probabilities that a
	// regime lasts another quarter.
	StayGood, StayDepressed float64
	Timing                  Timing
}

func (r Regimes) validate() error {
	if r.Timing != NewRegime && r.Timing != OldRegime {
		return check.BadInput("Regimes.Timing is %d; it must be NewRegime or OldRegime", r.Timing)
	}
	const remedy = "it is the probability that the regime lasts another quarter, and neither regime may be certain to"
	return check.First(r.Good.validate("Regimes.Good"), r.Depression.validate("Regimes.Depression"),
		checkRange("Regimes.StayGood", r.StayGood, rareEvent, 1-rareEvent, remedy),
		checkRange("Regimes.StayDepressed", r.StayDepressed, rareEvent, 1-rareEvent, remedy))
}

// rareEvent stands in for a probability of 0.
const rareEvent = 1e-12

// exits are the probabilities of leaving each regime.
func (r Regimes) exits() [2]float64 { return [2]float64{1 - r.StayGood, 1 - r.StayDepressed} }

// chance is the probability of a move, given that of leaving the first regime.
func chance(from, to Regime, exit float64) float64 {
	if from == to {
		return 1 - exit
	}
	return exit
}

// driver is the regime that sets growth on a move.
func (t Timing) driver(from, to Regime) Regime {
	if t == OldRegime {
		return from
	}
	return to
}

func (r Regimes) growth(from, to Regime) Growth {
	if r.Timing.driver(from, to) == Good {
		return r.Good
	}
	return r.Depression
}

// longRunMean is mean growth under the chain's stationary distribution.
func longRunMean(good, depression, exitGood, exitDepression float64) float64 {
	return good + (depression-good)*exitGood/(exitGood+exitDepression)
}

// LongRunMean is mean growth per quarter over a very long history.
func (r Regimes) LongRunMean() float64 {
	return longRunMean(r.Good.Mean, r.Depression.Mean, 1-r.StayGood, 1-r.StayDepressed)
}

// adjusted is long-run growth adjusted for risk: ln(r)/α, where r is the
// spectral radius of Π·diag(E exp(αΔc)). It plays the part that μ + ασ²/2 has
// under i.i.d. growth.
func (r Regimes) adjusted(prefs *recursion.Prefs) float64 {
	good, bad := prefs.Adjusted(r.Good.Mean, r.Good.Sigma), prefs.Adjusted(r.Depression.Mean, r.Depression.Sigma)
	exits := r.exits()
	if math.Abs(prefs.Risk) < 1e-7 {
		return longRunMean(good, bad, exits[Good], exits[Depression])
	}
	top := max(prefs.Risk*good, prefs.Risk*bad)
	k1, k2 := math.Exp(prefs.Risk*good-top), math.Exp(prefs.Risk*bad-top)
	a, d := r.StayGood*k1, r.StayDepressed*k2
	return (top + math.Log((a+d+math.Sqrt((a-d)*(a-d)+4*exits[Good]*exits[Depression]*k1*k2))/2)) / prefs.Risk
}

// pair is the problem of an investor who knows the process. Payouts lack the dividend's drift.
func (r Regimes) pair(prefs *recursion.Prefs, market Dividend) (pair recursion.Pair) {
	for _, from := range bothRegimes {
		for _, to := range bothRegimes {
			g := r.growth(from, to)
			pair[from][to] = recursion.Branch{
				Probability: chance(from, to, r.exits()[from]), Link: 1,
				Growth: prefs.Adjusted(g.Mean, g.Sigma), Payout: market.payout(prefs, g),
			}
		}
	}
	return pair
}

// solve solves the economy in which the process is known. Where names the
// parameters to blame if it has no equilibrium.
func (r Regimes) solve(prefs *recursion.Prefs, market Dividend, where string) (recursion.Solution, error) {
	adjusted := r.adjusted(prefs)
	if err := checkSteady(prefs, adjusted, where); err != nil {
		return recursion.Solution{}, err
	}
	pair := r.pair(prefs, market)
	for from := range pair {
		for to := range pair[from] {
			pair[from][to].Payout += market.drift(r.LongRunMean())
		}
	}
	solution, err := new(recursion.Pairs).SolveOne(prefs, pair, prefs.Steady(adjusted), 1e-8)
	return solution, explain(err, market, where)
}

// explain puts the failure of a pair in the user's terms.
func explain(err error, market Dividend, where string) error {
	switch {
	case errors.Is(err, recursion.ErrDividend):
		return market.noPrice(where)
	case err != nil:
		return check.NoConvergence("Newton's method found %v at %s; the economy is close to having no equilibrium, so lower Beta", err, where)
	}
	return nil
}

// outcome is a move on which growth teaches nothing, to a state with the given
// log value, price-dividend ratio and dividend drift.
func (r Regimes) outcome(from, to Regime, exit, value, ratio, drift float64) recursion.Outcome {
	g := r.growth(from, to)
	return recursion.Outcome{Weight: chance(from, to, exit), Growth: g.Mean, Sigma: g.Sigma, Value: value, Payoff: logPayoff(drift, ratio)}
}

func (r Regimes) nature() nature {
	regime, exits, timing, laws := Good, r.exits(), r.Timing, [2]Growth{r.Good, r.Depression}
	return func(rng *rand.Rand) event {
		from := regime
		if rng.Float64() < exits[from] {
			regime = 1 - from
		}
		g := &laws[timing.driver(from, regime)]
		return event{growth: g.Mean + g.Sigma*rng.NormFloat64(), noise: rng.NormFloat64(), regime: regime}
	}
}

func (r Regimes) simulator(market Dividend, horizon int, warnings, beliefs []string, investor func() investor) *Simulator {
	return &Simulator{
		title: "A history with depressions", horizon: horizon, market: market, gearing: 1, warnings: warnings,
		beliefs: beliefs, regimes: true, investor: investor, nature: r.nature,
	}
}

func (r Regimes) settings(prefs fmt.Stringer, market Dividend) []setting {
	timing := "the new regime's"
	if r.Timing == OldRegime {
		timing = "the old regime's"
	}
	return []setting{
		{"preferences", prefs.String()},
		{"good regime", fmt.Sprintf("%v, stays %.6g", r.Good, r.StayGood)},
		{"depression", fmt.Sprintf("%v, stays %.6g", r.Depression, r.StayDepressed)},
		{"growth at a switch", timing},
		{"dividend", market.String()},
	}
}
