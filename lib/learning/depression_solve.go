package learning

import (
	"context"
	"math"

	"github.com/pricingkernel/pricingkernel/lib/internal/recursion"
	"github.com/pricingkernel/pricingkernel/lib/learning/internal/conjugate"
	"github.com/pricingkernel/pricingkernel/lib/learning/internal/march"
)

// depressionPricer solves and prices an [UnknownDepression].
//
// A lesson is a quarter whose growth comes from the depression. The state of
// the march is what the investor has on arriving from a lesson, before it is
// known which regime follows: the certainty equivalent of log value, and the
// log of the dividend claim's payoff weighted by the kernel's continuation part.
// Given those, each belief is a two-regime problem.
type depressionPricer struct {
	model *UnknownDepression
	prefs *recursion.Prefs
	prior normalPrior
	known recursion.Pair
}

// The tables of a date: each regime's log value and log payoff, at these plus the regime.
const (
	valueTable  = 0
	payoffTable = 2
	tableCount  = 4
)

func (p *depressionPricer) regimesWith(depression Growth) Regimes {
	known := p.model.Regimes
	known.Depression = depression
	return known
}

func (p *depressionPricer) drift(depressionMean float64) float64 {
	return p.model.Dividend.drift(p.regimesWith(Growth{Mean: depressionMean}).LongRunMean())
}

func (p *depressionPricer) solve(ctx context.Context, options Grid) (beliefTables, []string, error) {
	if err := p.prior.checkBounds(p.prefs); err != nil {
		return beliefTables{}, nil, err
	}
	discount := 0.0
	for _, c := range p.prior.corners() {
		known := p.regimesWith(c.Growth)
		if _, err := known.solve(p.prefs, p.model.Dividend, c.name); err != nil {
			return beliefTables{}, nil, err
		}
		discount = max(discount, p.prefs.Discount(known.adjusted(p.prefs)))
	}
	size, plan, warnings := p.design(options, discount)
	grid := p.prior.grid(p.prefs, options, size, func(g Growth) float64 {
		solution, _ := p.regimesWith(g).solve(p.prefs, Dividend{}, "") // inside the corners, which have solutions
		return solution.Value[Depression]
	})
	terminal, guesses, err := p.terminal(ctx, &grid, plan.End)
	if err != nil {
		return beliefTables{}, nil, err
	}
	plan.Step = p.step(ctx, &grid, guesses)
	history, err := plan.Back(ctx, terminal)
	return beliefTables{Grid: grid, History: history, Horizon: plan.Horizon}, warnings, err
}

// design chooses the grid, the last date and the march's tolerance.
func (p *depressionPricer) design(options Grid, discount float64) (resolution, march.Plan, []string) {
	size, tolerance, folds := resolution{columns: 140 * max(1, min(p.prior.coordinates().Half, 4)), rows: 60}, 1e-6, 8.0
	if !p.prior.mean.known() && !p.prior.variance.known() {
		size, tolerance, folds = resolution{columns: 40, rows: 30}, 1e-4, 2
	}
	end, warnings := options.end(discount, folds, 20_000)
	return size, march.Plan{End: end, Horizon: options.horizon(), Tolerance: tolerance / math.Pow(options.fineness(), 4)}, warnings
}

// terminal is the state at the last date, where the forecast is taken as known.
// It also returns the values there, as guesses for the date before.
func (p *depressionPricer) terminal(ctx context.Context, grid *conjugate.Grid, end int) (state []float64, values [][2]float64, err error) {
	growth, err := terminalGrowth(ctx, grid, end)
	if err != nil {
		return nil, nil, err
	}
	state, values = make([]float64, 2*len(growth)), make([][2]float64, len(growth))
	for node, g := range growth {
		g = p.prior.clamp(g)
		solution, err := p.regimesWith(g).solve(p.prefs, p.model.Dividend, "a depression with "+g.String())
		if err != nil {
			return nil, nil, err
		}
		values[node] = solution.Value
		state[node], state[len(growth)+node] = p.arrive(solution.Value, payoffs(p.drift(g.Mean), solution))
	}
	return state, values, nil
}

func payoffs(drift float64, solution recursion.Solution) [2]float64 {
	return [2]float64{logPayoff(drift, solution.Ratio[Good]), logPayoff(drift, solution.Ratio[Depression])}
}

// arrive gives the state on arriving from a lesson, from each regime's value and log payoff.
func (p *depressionPricer) arrive(values, payoffs [2]float64) (value, payoff float64) {
	if p.model.Regimes.Timing == NewRegime {
		return values[Depression], payoffs[Depression]
	}
	chances := [2]float64{p.known[Depression][Good].Probability, p.known[Depression][Depression].Probability}
	value = recursion.MeanOfTwo(p.prefs.Risk, chances, values)
	for to := range payoffs {
		payoffs[to] += p.prefs.Timing * (values[to] - value)
	}
	return value, recursion.MeanOfTwo(1, chances, payoffs)
}

// pair is the problem at one belief. The lesson has the given certainty
// equivalent and, less the kernel's continuation part at that, log price.
func (p *depressionPricer) pair(drift, certain, logPrice float64) recursion.Pair {
	pair := p.known
	for _, from := range bothRegimes {
		for _, to := range bothRegimes {
			b := &pair[from][to]
			if p.model.Regimes.Timing.driver(from, to) == Good {
				b.Payout += drift
			} else {
				*b = recursion.Branch{Probability: b.Probability, Value: certain, Payout: logPrice - p.prefs.Timing*certain}
			}
		}
	}
	return pair
}

// depressionStep is the recursion of eq. 127 on the grid.
type depressionStep struct {
	*depressionPricer
	grid    *conjugate.Grid
	pairs   []recursion.Pairs // one for each worker
	guesses [][2]float64      // each node's latest values
	tables  [tableCount][]float64

	value, priced []float64 // splines of the state at the next date
	now           []float64
}

func (p *depressionPricer) step(ctx context.Context, grid *conjugate.Grid, guesses [][2]float64) march.Step {
	sweeper, nodes := grid.Sweeper(), grid.Nodes()
	s := depressionStep{depressionPricer: p, grid: grid, pairs: make([]recursion.Pairs, sweeper.Workers()), guesses: guesses}
	for i := range s.tables {
		s.tables[i] = make([]float64, nodes)
	}
	return func(t int, next, now []float64) ([][]float64, error) {
		s.value, s.priced, s.now = grid.Fit(next[:nodes]), grid.Fit(next[nodes:]), now
		for i, v := range s.value {
			s.priced[i] += p.prefs.Timing*v + p.model.Dividend.Sigma*p.model.Dividend.Sigma/2
		}
		err := sweeper.Sweep(ctx, t, s.visit)
		fits := make([][]float64, tableCount)
		for i, table := range s.tables {
			fits[i] = grid.Fit(table)
		}
		return fits, err
	}
}

func (s *depressionStep) visit(worker, first int, f *conjugate.Forecast) error {
	market, pairs := s.model.Dividend, &s.pairs[worker]
	certain, logPrices := s.now[first:][:f.Beliefs()], s.now[s.grid.Nodes()+first:][:f.Beliefs()]
	f.Means(certain, s.prefs.Risk, f.Outcomes(s.grid.Shape, 1, s.value))
	f.Means(logPrices, 1, f.Outcomes(s.grid.Shape, market.leverage()-s.prefs.Gamma, s.priced))
	drifts := s.tables[payoffTable][first:] // until the payoffs take their place
	pairs.Resize(f.Beliefs())
	for i := range certain {
		drifts[i] = s.drift(f.Mean(i))
		pairs.Problems[i], pairs.Solutions[i].Value = s.pair(drifts[i], certain[i], logPrices[i]), s.guesses[first+i]
	}
	if _, err := pairs.Solve(s.prefs, 1e-4); err != nil {
		return explain(err, market, "some beliefs about the depression")
	}
	for i, solution := range pairs.Solutions {
		node, paid := first+i, payoffs(drifts[i], solution)
		for regime := range paid {
			s.tables[valueTable+regime][node], s.tables[payoffTable+regime][node] = solution.Value[regime], paid[regime]
		}
		s.guesses[node] = solution.Value
		certain[i], logPrices[i] = s.arrive(solution.Value, paid)
	}
	return nil
}

// depressionWorkspace holds the lesson at one belief.
type depressionWorkspace struct {
	workspace
	lesson recursion.Lottery // given that there is one
	pairs  recursion.Pairs
	inside bool
	drift  float64
}

// look lists the outcomes of a lesson at a belief.
func (p *depressionPricer) look(w *depressionWorkspace, d *beliefDate, b conjugate.Belief) {
	w.inside = d.look(&w.workspace, b)
	f := &w.forecast
	w.drift = p.drift(f.Mean(0))
	w.lesson.Reset()
	for _, to := range bothRegimes {
		follows := p.known[Depression][to].Probability
		if p.model.Regimes.Timing == NewRegime {
			if follows = 1; to == Good {
				continue
			}
		}
		first := len(w.lesson.Outcomes)
		for i, value := range f.Outcomes(d.Next.Shape, 0, d.next[valueTable+to]) {
			w.lesson.Outcomes = append(w.lesson.Outcomes, recursion.Outcome{Weight: follows * f.Weights[i], Growth: f.Growth[i], Value: value})
		}
		for i, payoff := range f.Outcomes(d.Next.Shape, 0, d.next[payoffTable+to]) {
			w.lesson.Outcomes[first+i].Payoff = payoff
		}
	}
}

// prices gives a regime's prices at the belief last looked at.
func (p *depressionPricer) prices(w *depressionWorkspace, regime Regime) Prices {
	r, market := p.model.Regimes, p.model.Dividend
	lesson := priced(p.prefs, &w.lesson, market).flaggedUnless(w.inside)
	if r.Timing.driver(regime, Good) == Depression {
		return lesson // whatever the next regime
	}
	certain := p.prefs.Certain(lesson.Value)
	pair := p.pair(w.drift, certain, math.Log(lesson.PriceDividend)-p.prefs.LogKernel(0, 0, certain))
	solution, err := w.pairs.SolveOne(p.prefs, pair, lesson.Value, 1e-7)
	if err != nil {
		return unanswered(explain(err, market, "this belief"))
	}
	w.lottery.Reset()
	for _, to := range bothRegimes {
		if r.Timing.driver(regime, to) == Good {
			w.lottery.Add(r.outcome(regime, to, r.exits()[regime], solution.Value[to], solution.Ratio[to], w.drift))
			continue
		}
		for _, o := range w.lesson.Outcomes {
			o.Weight *= p.known[regime][to].Probability
			w.lottery.Add(o)
		}
	}
	return priced(p.prefs, &w.lottery, market).flaggedUnless(w.inside)
}
