package beliefs

import (
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pricingkernel/pricingkernel/lib/bootstrap"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/euler"
	"github.com/pricingkernel/pricingkernel/lib/internal/parallel"
	"github.com/pricingkernel/pricingkernel/lib/internal/stream"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// scheme is the bootstrap that every test shares.
type scheme struct {
	*Result
	sample *investor
	block  float64
}

func (r *Result) newScheme(block float64) (s scheme, err error) {
	s.Result = r
	if s.sample, err = r.replay(usualRule()); err != nil {
		return s, err
	}
	s.block, err = r.blockLength(block)
	return s, err
}

func (r *Result) blockLength(given float64) (block float64, err error) {
	shorter := float64(min(r.Window, r.N-r.Window))
	if given != 0 {
		if !(given >= 1 && given < shorter) {
			return 0, check.BadInput("Block is %v; it must be at least 1, and below the %v rows of the window or of the rows before it", given, shorter)
		}
		return given, nil
	}
	columns := append(r.History.returns(), r.History.Growth)
	switch {
	case r.beliefsGiven():
		columns = append(columns, r.Belief)
	case r.System == SystemCR: // beliefs follow the bill's rate, or whatever else a Model prices
		columns = append(columns, r.Variables[len(r.Variables)-1].Mean)
	case r.Model != nil && r.AboutVariance:
		columns = append(columns, r.Variables[0].StdDev)
	}
	for _, column := range columns {
		if check.Varies("", column) != nil {
			continue
		}
		length, err := bootstrap.BlockLength(column, bootstrap.Stationary)
		if err != nil {
			return 0, err
		}
		block = max(block, length)
	}
	// A block as long as the window would only rotate it, and its mean would not vary.
	return min(block, shorter/3), nil
}

// stretch widens the draws of overlapping sums. Blocks keep only (1 - 1/b)ᵏ of the
// autocovariance at lag k, which for sums of K uncorrelated terms is known to be
// 1 - k/K, and centring loses more. What is left has about N/b degrees of freedom.
func (s scheme) stretch() float64 {
	if s.Horizon <= 1 {
		return 1
	}
	horizon, n, kept := float64(s.Horizon), float64(s.N), 1.0
	for k := 1.0; k < horizon; k++ {
		kept += 2 * (1 - k/horizon) * math.Pow(1-1/s.block, k)
	}
	share := kept / horizon * (1 - min((2*s.block-1)/n, 0.5))
	student := distuv.StudentsT{Sigma: 1, Nu: n / max(s.block, horizon)}
	return student.Quantile(0.975) / distuv.UnitNormal.Quantile(0.975) / math.Sqrt(share)
}

// drawer holds one goroutine's copy of the history, and the estimators that
// look at it.
type drawer struct {
	*investor
	block     float64
	to, from  [][]float64
	rows      []int
	weights   []float64 // each row's share of the draw
	estimator *twoStep
	prefs     utility.CRRA
}

// run makes the draws. Each goroutine calls newScorer once, and what it returns
// after each draw, with the error of a draw that failed.
func (s scheme) run(ctx context.Context, count int, seed uint64, newScorer func(*drawer) func(draw int, err error)) error {
	drawers := make([]*drawer, parallel.Workers(count))
	scorers := make([]func(int, error), len(drawers))
	for w := range drawers {
		drawn := s.History.clone()
		agent, err := newInvestor(drawn, s.Options, usualRule())
		if err != nil {
			return err
		}
		d := &drawer{
			investor: agent, block: s.block, to: drawn.columns(), from: s.History.columns(),
			rows: make([]int, s.N), weights: make([]float64, s.N), prefs: s.Prefs,
		}
		if !s.beliefsGiven() {
			d.estimator = newTwoStep(drawn, s.Options)
		}
		drawers[w], scorers[w] = d, newScorer(d)
	}
	return parallel.Counted(ctx, len(drawers), count, func(w, i int) error {
		scorers[w](i, drawers[w].draw(stream.New(seed, i)))
		return nil
	})
}

// draw redoes the whole fit. The window and the earlier rows are redrawn apart:
// mixing them would erase the very difference that the score measures.
func (d *drawer) draw(rng *rand.Rand) error {
	first := len(d.rows) - d.Window
	stream.Stationary(rng, d.rows[:first], 0, d.block)
	stream.Stationary(rng, d.rows[first:], first, d.block)
	stream.Gather(d.to, d.from, d.rows)

	clear(d.weights)
	share := 1 / float64(len(d.rows))
	for _, row := range d.rows {
		d.weights[row] += share
	}
	d.prefs = d.Prefs
	err := d.learn()
	if err == nil && d.estimator != nil {
		d.prefs, err = d.estimator.fit()
	}
	if err != nil {
		return err
	}
	return d.believe(d.prefs)
}

func (d *drawer) atBound() bool {
	return d.estimator != nil && math.Abs(d.prefs.Gamma) >= euler.DefaultMaxGamma
}

// takeHistoryAsExact replaces the draw's beliefs by those under the sample's own
// stationary measure.
func (d *drawer) takeHistoryAsExact(sample *investor) error {
	first := len(d.rows) - d.Window
	if d.estimator == nil { // so the beliefs are the sample's too
		for v, l := range d.laws {
			l.gather(sample.laws[v], d.rows[first:], first)
		}
		return nil
	}
	for j, forecasts := range d.stationary {
		for t, row := range d.rows[first:] {
			forecasts[t] = sample.stationary[j][row-first]
		}
	}
	return d.believe(d.prefs)
}

// failures refuses a bootstrap in which most draws failed, and warns of any.
func failures(failed, draws int) ([]string, error) {
	if failed > draws/2 {
		return nil, check.NotIdentified("%d of %d bootstrap draws failed or overflowed; use a longer Window or fewer InstrumentLags, or give Prefs", failed, draws)
	}
	var d doubts
	d.add(failed > 0, "%d of %d draws failed or overflowed. They count as larger than the sample's statistic, which raises the p-values.", failed, draws)
	return d, nil
}
