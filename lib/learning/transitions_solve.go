package learning

import (
	"cmp"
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

	goodDrift, driftGap float64 // the dividend's without depressions, and what endless ones add

	aheadExits, aheadGood, aheadDepression, guesses []stencil
	leaveGood, leaveDepression                      [][]exitChances
}

// fill works inwards. Lines along the depression axis whose other two indices have the
// same sum do not depend on each other, so such a diagonal is solved in step.
//
// A diagonal is too little work to share. So the lines are cut into stretches, and the
// cores form a pipeline, in which a stretch waits only for the one further out.
func (t *countTables) fill(ctx context.Context, m UnknownTransitions, prefs *recursion.Prefs) error {
	const mostNodes = 10_000_000 // 320 MB
	exits, goods := len(t.Exits.Counts), len(t.Good.Counts)
	if nodes := t.index(exits, 0, 0); nodes > mostNodes {
		return check.BadInput("the grid would have %d nodes, and %d is the most; lower Grid.Fineness or Beta, or use firmer priors", nodes, mostNodes)
	}
	t.Nodes = make([]recursion.Solution, t.index(exits, 0, 0))
	s := countSolver{t, &m, prefs, m.Regimes.pair(prefs, m.Dividend), m.drift(0, 1), m.drift(1, 0) - m.drift(0, 1),
		t.Exits.ahead(t.Points), t.Good.ahead(t.Points), t.Depression.ahead(t.Points), t.Depression.guesses(),
		m.tabulateExits(Good, t.Good, t.Exits), m.tabulateExits(Depression, t.Depression, t.Exits)}
	diagonals, length := exits+goods-1, len(t.Depression.Counts)
	finished := make([]chan struct{}, min(4, length)) // a signal for each diagonal
	for n := range finished {
		finished[n] = make(chan struct{}, diagonals)
	}
	return parallel.For(ctx, len(finished), func(_, n int) error {
		defer close(finished[n])
		var pairs recursion.Pairs
		from, to := length-(n+1)*length/len(finished), length-n*length/len(finished)
		for sum := diagonals - 1; sum >= 0; sum-- {
			if n > 0 {
				if _, open := <-finished[n-1]; !open {
					return nil // that stretch has the error
				}
			}
			if err := cmp.Or(ctx.Err(), s.diagonal(&pairs, sum, from, to)); err != nil {
				return err
			}
			if finished[n] <- struct{}{}; from == 0 {
				progress.Report(ctx, diagonals-sum, diagonals)
			}
		}
		return nil
	})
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

// diagonal solves a stretch of the lines whose indices of exits and good stays have the given sum.
func (s *countSolver) diagonal(pairs *recursion.Pairs, sum, from, to int) error {
	first := max(0, sum-len(s.Good.Counts)+1)
	lines := min(sum+1, len(s.Exits.Counts)) - first
	pairs.Resize(lines)
	for n := range lines {
		pairs.Problems[n] = s.known
	}
	for k := to - 1; k >= from; k-- {
		for n := range lines {
			s.pose(&pairs.Problems[n], first+n, sum-first-n, k)
			s.guess(&pairs.Solutions[n].Value, first+n, sum-first-n, k)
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
	stay, fall, recovery, linger := &pair[Good][Good], &pair[Good][Depression], &pair[Depression][Good], &pair[Depression][Depression]
	stay.Probability, stay.Payout = 1-good.now, s.known[Good][Good].Payout+s.drift(good.afterStay, depression.now)
	fall.Probability, fall.Payout = good.now, s.known[Good][Depression].Payout+s.drift(good.afterExit, depression.now)
	recovery.Probability, recovery.Payout = depression.now, s.known[Depression][Good].Payout+s.drift(good.afterExit, depression.afterExit)
	linger.Probability, linger.Payout = 1-depression.now, s.known[Depression][Depression].Payout+s.drift(good.afterExit, depression.afterStay)
	s.link(stay, Good, node, s.index(0, 1, 0), &s.aheadGood[j])
	s.link(recovery, Good, node, s.index(1, 0, 0), &s.aheadExits[i])
	s.link(linger, Depression, node, 1, &s.aheadDepression[k])
}

// drift is [UnknownTransitions.drift], which is linear in the long-run share of depressions.
func (s *countSolver) drift(exitGood, exitDepression float64) float64 {
	return s.goodDrift + s.driftGap*exitGood/(exitGood+exitDepression)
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
func (s *countSolver) guess(value *[2]float64, i, j, k int) {
	switch {
	case k < len(s.guesses):
		var good, depression float64
		later, solved := &s.guesses[k], s.Nodes[s.index(i, j, k+1):]
		for n, weight := range later.weights[:later.size] {
			good += weight * solved[n].Value[Good]
			depression += weight * solved[n].Value[Depression]
		}
		value[Good], value[Depression] = good, depression
	case j+1 < len(s.Good.Counts):
		*value = s.Nodes[s.index(i, j+1, k)].Value
	case i+1 < len(s.Exits.Counts):
		*value = s.Nodes[s.index(i+1, j, k)].Value
	}
}
