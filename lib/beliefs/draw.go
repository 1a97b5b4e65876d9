package beliefs

import (
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pricingkernel/pricingkernel/lib/bootstrap"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/euler"
	"github.com/pricingkernel/pricingkernel/lib/internal/parallel"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/internal/stream"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// scheme is the bootstrap that every test shares.
type scheme struct {
	*Result
	fitted *investor // of the sample itself
	block  float64
}

// newScheme allows for clustered volatility if the test is of spread.
func (r *Result) newScheme(block float64, spread bool) (s scheme, err error) {
	s.Result = r
	if s.fitted, err = r.replay(usualRule()); err != nil {
		return s, err
	}
	s.block, err = r.blockLength(block, spread)
	return s, err
}

func (r *Result) blockLength(given float64, spread bool) (block float64, err error) {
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
	case r.System == SystemCR: // beliefs follow the bill's rate
		columns = append(columns, r.Variables[len(r.Variables)-1].Mean)
	case r.Model != nil && r.AboutVariance:
		columns = append(columns, r.Variables[0].StdDev)
	}
	if spread {
		for _, outcomes := range r.History.variables(r.System) {
			columns = append(columns, dense.Squares(sample.Centred(outcomes)))
		}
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

// stretch widens the centred draws for a test of some scores jointly. Blocks keep only
// (1 - 1/b)ᵏ of the autocovariance at lag k, which for overlapping sums of K
// uncorrelated terms is known to be 1 - k/K, and centring loses more. What is left
// has about N/b degrees of freedom, so the statistic is Hotelling's and not a χ².
func (s scheme) stretch(scores int) float64 {
	horizon, n, p, kept := float64(s.fitted.Horizon), float64(s.N), float64(scores), 1.0
	for k := 1.0; k < horizon; k++ {
		kept += 2 * (1 - k/horizon) * math.Pow(1-1/s.block, k)
	}
	share := kept / horizon * (1 - min((2*s.block-1)/n, 0.5))
	degrees := max(n/max(s.block, horizon)-p+1, 2)
	hotelling := p * (degrees + p - 1) / degrees * distuv.F{D1: p, D2: degrees}.Quantile(0.95)
	return math.Sqrt(hotelling / distuv.ChiSquared{K: p}.Quantile(0.95) / share)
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
func (d *drawer) takeHistoryAsExact(fitted *investor) error {
	first := len(d.rows) - d.Window
	if d.estimator == nil { // so the beliefs are the sample's too
		for v, l := range d.laws {
			l.gather(fitted.laws[v], d.rows[first:], first)
		}
		return nil
	}
	for j, forecasts := range d.stationary {
		for t, row := range d.rows[first:] {
			forecasts[t] = fitted.stationary[j][row-first]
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
