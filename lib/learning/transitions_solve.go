package learning

import (
	"context"
	"math"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/parallel"
	"github.com/pricingkernel/pricingkernel/lib/internal/recursion"
	"github.com/pricingkernel/pricingkernel/lib/progress"
)

// countTables is an economy solved over the three counts.
type countTables struct {
	Exits, Good, Depression axis
	Nodes                   []recursion.Solution // by exits, then good stays, then depression stays
	Points                  int                  // of the stencils that look ahead
	// Horizon and Recoveries are the largest counts at which answers are accurate.
	Horizon, Recoveries int
}

func (t *countTables) solved() bool { return len(t.Nodes) > 0 }

func (t *countTables) index(exits, good, depression int) int {
	return (exits*len(t.Good.Counts)+good)*len(t.Depression.Counts) + depression
}

// layOut chooses the axes. Each reaches far enough beyond the horizon for the
// error of stopping its count to be discounted away.
func (m UnknownTransitions) layOut(grid Grid, discount float64) (countTables, []string) {
	end, warnings := grid.end(discount, 8, 1e6)
	exits := m.exits(Good, Counts{})
	cycles := 1 / (1/exits[Good] + 1/exits[Depression]) // per quarter
	still := axis{Offset: 1, Counts: []float64{0}}
	t := countTables{Exits: still, Good: still, Depression: still, Horizon: grid.horizon(), Recoveries: math.MaxInt32}
	// A step along the axes spans a share of the quarters seen, and is damped by the discount over those.
	seen := m.StayGood.Stays + m.StayGood.Exits + m.StayDepressed.Stays + m.StayDepressed.Exits
	if t.Points = aheadPoints; 1-discount < min(0.0015, 0.2/seen)*grid.fineness() {
		t.Points = undampedPoints
		warnings = append(warnings, "The future is hardly discounted, so a steadier but less accurate scheme was used. Check the economy's Accuracy.")
	}
	weakest := math.Inf(1)
	lay := func(prior Beta, stays *axis) {
		if !prior.known() {
			*stays = newAxis(prior.Stays+prior.Exits, float64(end), 0.13, grid.fineness())
			weakest = min(weakest, prior.Exits)
		}
	}
	lay(m.StayGood, &t.Good)
	lay(m.StayDepressed, &t.Depression)
	if !math.IsInf(weakest, 1) {
		t.Recoveries = 10 + int(4*cycles*float64(t.Horizon))
		t.Exits = newAxis(weakest, (40+4*cycles*float64(end))*grid.fineness(), 0.14, grid.fineness())
	}
	return t, warnings
}

// at interpolates a regime's log value and price-dividend ratio.
func (t *countTables) at(regime Regime, c Counts) (value, ratio float64) {
	exits, good, depression := t.Exits.around(float64(c.Recoveries)), t.Good.around(float64(c.GoodStays)), t.Depression.around(float64(c.DepressionStays))
	for i := range exits.size {
		for j := range good.size {
			line := t.Nodes[t.index(exits.first+i, good.first+j, depression.first):]
			for k := range depression.size {
				weight := exits.weights[i] * good.weights[j] * depression.weights[k]
				value += weight * line[k].Value[regime]
				ratio += weight * line[k].Ratio[regime]
			}
		}
	}
	return value, ratio
}

// countSolver fills the tables. Every count only rises, so a node depends on
// itself and on nodes further out, and is a two-regime problem once those are solved.
type countSolver struct {
	*countTables
	model *UnknownTransitions
	prefs *recursion.Prefs
	known recursion.Pair

	aheadExits, aheadGood, aheadDepression, guesses []stencil
	leaveGood, leaveDepression                      [][]exitChances
}

// fill works inwards. Lines along the depression axis whose other two indices
// have the same sum do not depend on each other, so they are solved side by side.
func (t *countTables) fill(ctx context.Context, m UnknownTransitions, prefs *recursion.Prefs) error {
	const (
		batch     = 12         // lines
		mostNodes = 10_000_000 // 320 MB
	)
	exits, goods := len(t.Exits.Counts), len(t.Good.Counts)
	if nodes := t.index(exits, 0, 0); nodes > mostNodes {
		return check.BadInput("the grid would have %d nodes, and %d is the most; lower Grid.Fineness or Beta, or use firmer priors", nodes, mostNodes)
	}
	t.Nodes = make([]recursion.Solution, t.index(exits, 0, 0))
	s := countSolver{t, &m, prefs, m.Regimes.pair(prefs, m.Dividend), t.Exits.ahead(t.Points), t.Good.ahead(t.Points), t.Depression.ahead(t.Points), t.Depression.guesses(),
		m.tabulateExits(Good, t.Good, t.Exits), m.tabulateExits(Depression, t.Depression, t.Exits)}
	pairs := make([]recursion.Pairs, parallel.Workers(exits))
	for sum := exits + goods - 2; sum >= 0; sum-- {
		first, last := max(0, sum-goods+1), min(sum, exits-1)
		err := parallel.ForWorkers(ctx, len(pairs), (last-first)/batch+1, func(worker, n int) error {
			return s.lines(&pairs[worker], sum, first+n*batch, min(batch, last+1-first-n*batch))
		})
		if err != nil {
			return err
		}
		progress.Report(ctx, exits+goods-1-sum, exits+goods-1)
	}
	return nil
}

// exitChances are the believed probabilities of leaving a regime: now, after
// one more stay, and after one more exit.
type exitChances struct{ now, afterStay, afterExit float64 }

// tabulateExits gives the chances by exits, then stays. Where a count has stopped, so has the belief.
func (m *UnknownTransitions) tabulateExits(regime Regime, stays, exits axis) [][]exitChances {
	table := make([][]exitChances, len(exits.Counts))
	for i, k := range exits.Counts {
		table[i] = make([]exitChances, len(stays.Counts))
		for j, n := range stays.Counts {
			table[i][j] = exitChances{m.exit(regime, n, k), m.exit(regime, min(n+1, stays.last()), k), m.exit(regime, n, min(k+1, exits.last()))}
		}
	}
	return table
}

// lines solves the lines at exit indices from first on, whose good indices make up the sum.
func (s *countSolver) lines(pairs *recursion.Pairs, sum, first, lines int) error {
	pairs.Resize(lines)
	for n := range lines {
		pairs.Problems[n] = s.known
	}
	for k := len(s.Depression.Counts) - 1; k >= 0; k-- {
		for n := range lines {
			s.pose(&pairs.Problems[n], first+n, sum-first-n, k)
			pairs.Solutions[n].Value = s.guess(first+n, sum-first-n, k)
		}
		if n, err := pairs.Solve(s.prefs, 1e-4); err != nil {
			failed := pairs.Problems[n]
			return explain(err, s.model.Dividend, stayingAt(failed[Good][Good].Probability, failed[Depression][Depression].Probability))
		}
		for n := range lines {
			s.Nodes[s.index(first+n, sum-first-n, k)] = pairs.Solutions[n]
		}
	}
	return nil
}

// pose turns the problem of known parameters into that of a node.
func (s *countSolver) pose(pair *recursion.Pair, i, j, k int) {
	node, good, depression := s.index(i, j, k), &s.leaveGood[i][j], &s.leaveDepression[i][k]
	set := func(from, to Regime, exit, nextGood, nextDepression float64) *recursion.Branch {
		b := &pair[from][to]
		b.Probability, b.Payout = chance(from, to, exit), s.known[from][to].Payout+s.model.drift(nextGood, nextDepression)
		return b
	}
	set(Good, Depression, good.now, good.afterExit, depression.now)
	s.link(set(Good, Good, good.now, good.afterStay, depression.now), Good, node, s.index(0, 1, 0), &s.aheadGood[j])
	s.link(set(Depression, Good, depression.now, good.afterExit, depression.afterExit), Good, node, s.index(1, 0, 0), &s.aheadExits[i])
	s.link(set(Depression, Depression, depression.now, good.afterExit, depression.afterStay), Depression, node, 1, &s.aheadDepression[k])
}

// link points a branch at the count one higher along an axis with the given stride.
func (s *countSolver) link(b *recursion.Branch, to Regime, node, stride int, ahead *stencil) {
	var value, ratio float64
	for _, weight := range ahead.weights[1:ahead.size] {
		node += stride
		value += weight * s.Nodes[node].Value[to]
		ratio += weight * s.Nodes[node].Ratio[to]
	}
	b.Link, b.Value, b.Ratio = ahead.weights[0], value, ratio
}

// guess extrapolates along the line, or at its end copies a solved neighbour.
func (s *countSolver) guess(i, j, k int) (value [2]float64) {
	switch {
	case k < len(s.guesses):
		later := &s.guesses[k]
		for n, solved := range s.Nodes[s.index(i, j, k+1):][:later.size] {
			value[Good] += later.weights[n] * solved.Value[Good]
			value[Depression] += later.weights[n] * solved.Value[Depression]
		}
	case j+1 < len(s.Good.Counts):
		return s.Nodes[s.index(i, j+1, k)].Value
	case i+1 < len(s.Exits.Counts):
		return s.Nodes[s.index(i+1, j, k)].Value
	}
	return value
}
