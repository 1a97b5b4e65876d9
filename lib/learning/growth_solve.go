package learning

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/parallel"
	"github.com/pricingkernel/pricingkernel/lib/internal/recursion"
	"github.com/pricingkernel/pricingkernel/lib/learning/internal/anderson"
	"github.com/pricingkernel/pricingkernel/lib/learning/internal/conjugate"
	"github.com/pricingkernel/pricingkernel/lib/learning/internal/spline"
	"github.com/pricingkernel/pricingkernel/lib/progress"
)

// growthPricer solves and prices an [UnknownGrowth].
type growthPricer struct {
	model  *UnknownGrowth
	prefs  *recursion.Prefs
	priors [2]normalPrior
}

func (e *GrowthEconomy) pricer() *growthPricer {
	return &growthPricer{&e.Model, recursion.New(e.Model.Prefs), e.Model.priors()}
}

func (p *growthPricer) regimesWith(growth [2]Growth) Regimes {
	known := p.model.Regimes
	known.Good, known.Depression = growth[Good], growth[Depression]
	return known
}

// drift is the dividend's, given the posterior means of growth.
func (p *growthPricer) drift(good, depression float64) float64 {
	r := &p.model.Regimes
	return p.model.Dividend.drift(longRunMean(good, depression, 1-r.StayGood, 1-r.StayDepressed))
}

// checkExistence solves the known economies at the corners of the priors'
// support (section 5.3). It returns the largest of their discount factors.
func (p *growthPricer) checkExistence() (discount float64, err error) {
	if err := check.First(p.priors[Good].checkBounds(p.prefs), p.priors[Depression].checkBounds(p.prefs)); err != nil {
		return 0, err
	}
	for _, good := range p.priors[Good].corners() {
		for _, depression := range p.priors[Depression].corners() {
			known := p.regimesWith([2]Growth{good.Growth, depression.Growth})
			if _, err := known.solve(p.prefs, p.model.Dividend, good.name+", with "+depression.name); err != nil {
				return 0, err
			}
			discount = max(discount, p.prefs.Discount(known.adjusted(p.prefs)))
		}
	}
	return discount, nil
}

func (p *growthPricer) solve(ctx context.Context, options Grid) (growthTables, []string, error) {
	discount, err := p.checkExistence()
	if err != nil {
		return growthTables{}, nil, err
	}
	end, warnings := options.end(discount, 6, 20_000)
	s := growthSolver{growthPricer: p, tolerance: 1e-3 / math.Pow(options.fineness(), 2), growthTables: growthTables{Horizon: options.horizon()}}
	for _, about := range bothRegimes {
		s.Axes[about] = p.layOut(about, options, end)
	}
	const mostNodes = 2e8 // some ten minutes of a processor
	good, depression := &s.Axes[Good], &s.Axes[Depression]
	if nodes := float64(good.Shape.Nodes()*len(good.Dates.Counts)) * float64(depression.Shape.Nodes()*len(depression.Dates.Counts)); nodes > mostNodes {
		return growthTables{}, nil, check.BadInput("the grid would have %.2g nodes, and %.2g is the most; lower Grid.Fineness or Gamma, "+
			"use firmer priors, or leave a Variance empty to make it known", nodes, mostNodes)
	}
	for _, about := range bothRegimes {
		if s.lessons[about], err = s.prepare(ctx, about); err != nil {
			return growthTables{}, nil, err
		}
	}
	err = s.fill(ctx)
	return s.growthTables, warnings, err
}

// layOut chooses the grid of beliefs about one regime.
func (p *growthPricer) layOut(about Regime, options Grid, end int) beliefAxis {
	prior := p.priors[about]
	value := func(g Growth) float64 {
		growth := [2]Growth{p.priors[Good].centre(), p.priors[Depression].centre()}
		growth[about] = g
		solution, _ := p.regimesWith(growth).solve(p.prefs, Dividend{}, "") // inside the corners, which have solutions
		return solution.Value[about]
	}
	a := beliefAxis{Dates: axis{Offset: 1, Counts: []float64{0}}, Forecasts: prior.grid(p.prefs, options, resolution{columns: 60, rows: 40}, value)}
	g := &a.Forecasts
	if a.Shape = g.Shape; prior.known() {
		return a
	}
	a.Dates.Offset = min(cmp.Or(g.Count, g.DF), cmp.Or(g.DF, g.Count))
	size := resolution{columns: 32, rows: 20}
	if g.Count == 0 || g.DF == 0 {
		size = resolution{columns: 40, rows: 30}
	} else if a.Dates.Offset >= 200 {
		size = resolution{columns: 18, rows: 10}
	}
	a.Shape = prior.grid(p.prefs, options, size, value).Shape
	for t := 0.0; t < float64(end); {
		step := 0.2 / options.fineness() * (a.Dates.Offset + t)
		if g.Count > 0 {
			// The sweeps converge fast only if a step moves the mean by about a cell at most,
			// through chance and through the tilt of risk aversion.
			n := g.Count + t
			cell := (2*g.Half*math.Sqrt(n) + 16) / float64(a.Shape.Columns-1) // in posterior standard deviations
			step = min(step, n/(3/(cell*cell)+g.Slope/math.Sqrt(n)/cell))
		}
		t += max(1, math.Floor(step))
		a.Dates.Counts = append(a.Dates.Counts, t)
	}
	return a
}

// lesson is a quarter of one regime's growth, seen from each belief of a date.
type lesson struct {
	forecast  conjugate.Forecast
	ahead     stencil   // of the date one later
	now, next []float64 // posterior means of growth, on the grids of this date and the next
	known     []Growth  // at the last date only, where the forecast is taken as known
}

// prepare lists the lessons of a regime's dates.
func (s *growthSolver) prepare(ctx context.Context, about Regime) ([]lesson, error) {
	a := &s.Axes[about]
	if err := a.Forecasts.Tabulate(ctx, int(a.Dates.last())+2); err != nil {
		return nil, err
	}
	means := func(f *conjugate.Forecast, t int) []float64 {
		a.Forecasts.Forecaster(t, 1).Forecast(f, a.layer(t).Beliefs()...)
		means := make([]float64, f.Beliefs())
		for i := range means {
			means[i] = f.Mean(i)
		}
		return means
	}
	lessons, ahead := make([]lesson, len(a.Dates.Counts)), a.Dates.ahead(undampedPoints)
	return lessons, parallel.For(ctx, len(lessons), func(_, i int) error {
		l, t := &lessons[i], int(a.Dates.Counts[i])
		l.ahead, l.next = ahead[i], means(&l.forecast, t+1)
		l.now = means(&l.forecast, t)
		a.layer(t + 1).Relocate(&l.forecast)
		if i == len(lessons)-1 {
			for belief := range l.now {
				mean, sigma := l.forecast.Moments(belief)
				l.known = append(l.known, s.priors[about].clamp(Growth{mean, sigma}))
			}
		}
		return nil
	})
}

// growthSolver fills the tables (eq. 127). Both dates only rise, so it works inwards
// over pairs of dates as [countSolver] does, and each pair has a table over both beliefs.
//
// A quarter teaches about one regime only, so its expectation runs along one side of
// that table. It is taken at the latest guess, and stands in for the known regime's
// growth in a two-regime problem at each belief. A few such sweeps reach the fixed point.
type growthSolver struct {
	*growthPricer
	growthTables
	lessons   [2][]lesson
	solved    map[[2]int]jointTable // the pairs of dates that are still needed
	workers   []growthWorker
	mixer     anderson.Mixer
	tolerance float64 // of a sweep. It binds at the far corners, and is met by a wide margin at likely beliefs.

	// These belong to the pair of dates in hand. Beliefs about the depression vary fastest.
	lesson [2]*lesson
	table  jointTable
	step   jointTable    // that a sweep asks for
	later  [2]jointTable // the part of each regime's next date that is solved already
	taught [2][]taught
}

// jointTable holds four numbers at each pair of beliefs: both regimes' log values, then their
// price-dividend ratios in hundreds, so that all are of a size.
type jointTable []float64

const ratioUnit = 100

func (t jointTable) at(node int) recursion.Solution {
	x := t[4*node:][:4]
	return recursion.Solution{Value: [2]float64{x[0], x[1]}, Ratio: [2]float64{ratioUnit * x[2], ratioUnit * x[3]}}
}

func (t jointTable) set(node int, s recursion.Solution) {
	x := t[4*node:][:4]
	x[0], x[1], x[2], x[3] = s.Value[0], s.Value[1], s.Ratio[0]*(1.0/ratioUnit), s.Ratio[1]*(1.0/ratioUnit)
}

// taught is what a lesson adds to the value and to the dividend's price, as in a [recursion.Branch].
type taught struct{ growth, payout float64 }

type growthWorker struct {
	forecast conjugate.Forecast
	pairs    recursion.Pairs
	lines    [4][]float64
	change   float64
}

func (s *growthSolver) fill(ctx context.Context) error {
	shapes := [2]spline.Shape{s.Axes[Good].Shape, s.Axes[Depression].Shape}
	beliefs, goods, depressions := shapes[Good].Nodes()*shapes[Depression].Nodes(), len(s.lessons[Good]), len(s.lessons[Depression])
	s.solved, s.workers = map[[2]int]jointTable{}, make([]growthWorker, parallel.Workers(beliefs/1000))
	s.step = make(jointTable, 4*beliefs)
	for about := range s.Axes {
		s.later[about], s.taught[about] = make(jointTable, 4*beliefs), make([]taught, beliefs)
		// Keep the dates that interpolation within the horizon reads.
		dates := &s.Axes[about].Dates
		within, _ := slices.BinarySearch(dates.Counts, float64(s.Horizon+1))
		dates.Counts = dates.Counts[:min(len(dates.Counts), within+stencilPoints/2)]
	}
	s.Nodes = make([][][tableCount]products, len(s.Axes[Good].Dates.Counts))
	for i := range s.Nodes {
		s.Nodes[i] = make([][tableCount]products, len(s.Axes[Depression].Dates.Counts))
	}
	for done := range goods * depressions {
		i, j := goods-1-done%goods, depressions-1-done/goods
		if err := s.converge(ctx, i, j); err != nil {
			return err
		}
		if i < len(s.Nodes) && j < len(s.Nodes[i]) {
			parallel.Each(tableCount, func(table int) { s.Nodes[i][j][table] = separate(s.values(table), shapes[Good], shapes[Depression]) })
		}
		delete(s.solved, [2]int{i, j + undampedPoints - 1})
		progress.Report(ctx, done+1, goods*depressions)
	}
	return nil
}

// values lists one of the tables that are kept.
func (s *growthSolver) values(table int) []float64 {
	values := make([]float64, 0, len(s.table)/4)
	for _, good := range s.lesson[Good].now {
		for _, depression := range s.lesson[Depression].now {
			if at := s.table.at(len(values)); table < payoffTable {
				values = append(values, at.Value[table-valueTable])
			} else {
				values = append(values, logPayoff(s.drift(good, depression), at.Ratio[table-payoffTable]))
			}
		}
	}
	return values
}

// converge solves one pair of dates.
func (s *growthSolver) converge(ctx context.Context, i, j int) error {
	s.lesson = [2]*lesson{&s.lessons[Good][i], &s.lessons[Depression][j]}
	s.table = s.guess(i, j)
	last := s.table == nil
	if last {
		s.table = make(jointTable, len(s.step))
	}
	s.solved[[2]int{i, j}] = s.table
	for about, l := range s.lesson {
		clear(s.later[about])
		for n := 1; n < l.ahead.size; n++ {
			dates := [2]int{i, j}
			dates[about] += n
			floats.AddScaled(s.later[about], l.ahead.weights[n], s.solved[dates])
		}
	}
	goods, depressions := len(s.lesson[Good].now), len(s.lesson[Depression].now)

	s.mixer.Reset()
	for range 100 {
		err := parallel.ForWorkers(ctx, len(s.workers), goods+depressions, func(worker, line int) error {
			if line < goods {
				s.teach(&s.workers[worker], Depression, line, line*depressions, 1)
			} else {
				s.teach(&s.workers[worker], Good, line-goods, line-goods, depressions)
			}
			return nil
		})
		if err != nil {
			return err
		}
		err = parallel.ForWorkers(ctx, len(s.workers), goods, func(worker, row int) error { return s.improve(&s.workers[worker], row) })
		change := 0.0
		for w := range s.workers {
			change, s.workers[w].change = max(change, s.workers[w].change), 0
		}
		if err != nil {
			return err
		}
		if last { // both forecasts are taken as known, so one sweep is exact
			copy(s.table, s.step)
			return nil
		}
		if s.mixer.Move(s.table, s.step); change < s.tolerance {
			return nil
		}
	}
	return errCoarse
}

var errCoarse = check.NoConvergence("the recursion does not settle on this grid; raise Grid.Fineness, narrow the priors' bounds, or lower Gamma")

// guess supposes that the two dates act apart, which they nearly do.
func (s *growthSolver) guess(i, j int) jointTable {
	good, depression := s.solved[[2]int{i + 1, j}], s.solved[[2]int{i, j + 1}]
	if good == nil || depression == nil {
		return slices.Concat(good, depression)
	}
	table := floats.AddTo(make(jointTable, len(good)), good, depression)
	floats.Sub(table, s.solved[[2]int{i + 1, j + 1}])
	return table
}

// teach takes a regime's lesson along one line of the table, on which the belief about the other is fixed.
func (s *growthSolver) teach(w *growthWorker, about Regime, other, first, stride int) {
	l, market, shape := s.lesson[about], s.model.Dividend, s.Axes[about].Shape
	var means [2]float64
	means[1-about] = s.lesson[1-about].now[other]
	if l.known != nil {
		for n, g := range l.known {
			means[about] = l.now[n]
			s.taught[about][first+n*stride] = taught{s.prefs.Adjusted(g.Mean, g.Sigma), market.payout(s.prefs, g) + s.drift(means[Good], means[Depression])}
		}
		return
	}
	for n := range w.lines {
		w.lines[n] = slices.Grow(w.lines[n][:0], len(l.now))[:len(l.now)]
	}
	values, prices, certain, expected := w.lines[0], w.lines[1], w.lines[2], w.lines[3]
	for n := range values {
		node := first + n*stride
		next, now := s.later[about].at(node), s.table.at(node)
		for to := range bothRegimes {
			next.Value[to] += l.ahead.weights[0] * now.Value[to]
			next.Ratio[to] += l.ahead.weights[0] * now.Ratio[to]
		}
		values[n], prices[n] = s.arrive(about, &next)
		means[about] = l.next[n]
		expected[n] = prices[n] + s.drift(means[Good], means[Depression])
	}
	f := &w.forecast
	f.Share(&l.forecast)
	f.Means(certain, s.prefs.Risk, f.Outcomes(shape, 1, shape.Fit(values)))
	f.Means(expected, 1, f.Outcomes(shape, market.leverage()-s.prefs.Gamma, shape.Fit(expected)))
	for n := range values {
		s.taught[about][first+n*stride] = taught{certain[n] - values[n], expected[n] - prices[n] + market.Sigma*market.Sigma/2}
	}
}

// arrive gives what the investor has after a lesson, before it is known which regime follows: the
// certainty equivalent of log value, and the log of 1 + PD weighted by the kernel's continuation part.
func (s *growthSolver) arrive(about Regime, next *recursion.Solution) (value, price float64) {
	value, payoff := next.Value[about], 1+next.Ratio[about]
	price = s.prefs.Timing * value
	if r := &s.model.Regimes; r.Timing == OldRegime {
		exit, other := r.exits()[about], next.Value[1-about]
		payoff = (1-exit)*payoff + exit*math.Exp(s.prefs.Timing*(other-value))*(1+next.Ratio[1-about])
		value = recursion.MeanOfTwo(s.prefs.Risk, [2]float64{1 - exit, exit}, [2]float64{value, other})
	}
	return value, price + math.Log(payoff)
}

// improve solves the two-regime problems of one belief about the good regime, and sets the step to their solutions.
func (s *growthSolver) improve(w *growthWorker, row int) error {
	width, timing, exits := len(s.lesson[Depression].now), s.model.Regimes.Timing, s.model.Regimes.exits()
	w.pairs.Resize(width)
	for n := range width {
		node := row*width + n
		w.pairs.Solutions[n] = s.table.at(node)
		later := [2]recursion.Solution{s.later[Good].at(node), s.later[Depression].at(node)}
		for _, from := range bothRegimes {
			for _, to := range bothRegimes {
				about, b := timing.driver(from, to), &w.pairs.Problems[n][from][to]
				b.Probability, b.Link = chance(from, to, exits[from]), s.lesson[about].ahead.weights[0]
				b.Value, b.Ratio = later[about].Value[to], later[about].Ratio[to]
				b.Growth, b.Payout = s.taught[about][node].growth, s.taught[about][node].payout
			}
		}
	}
	if _, err := w.pairs.Solve(s.prefs, 1e-3); err != nil {
		return errCoarse // since prices are finite at the corners
	}
	for n, step := range w.pairs.Solutions {
		old := s.table.at(row*width + n)
		for regime := range bothRegimes {
			w.change = max(w.change, math.Abs(step.Value[regime]-old.Value[regime]), math.Abs(1-old.Ratio[regime]/step.Ratio[regime]))
			step.Value[regime] -= old.Value[regime]
			step.Ratio[regime] -= old.Ratio[regime]
		}
		s.step.set(row*width+n, step)
	}
	return nil
}
