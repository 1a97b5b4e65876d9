package learning

import (
	"math"
	"sync"

	"github.com/pricingkernel/pricingkernel/lib/learning/internal/conjugate"
	"github.com/pricingkernel/pricingkernel/lib/learning/internal/spline"
)

// Simulator draws histories from the model's Regimes.
func (e *DepressionEconomy) Simulator() *Simulator {
	if !e.Tables.solved() {
		return &Simulator{err: errUnsolved}
	}
	p := e.pricer()
	start := depressionInvestor{pricer: p, calendar: e.Tables.calendar(), learner: p.prior.learner(&e.Tables.Grid)}
	first := start
	start.latest = first.quote()
	s := e.Model.Regimes.simulator(e.Model.Dividend, e.Tables.Horizon, e.Warnings, []string{"depression mean m", "depression variance"},
		func() investor { return new(start) })

	// Nearly all of a large simulation's depression quarters fall on these dates.
	const busyDates = 80
	hasty := start
	for t := range min(busyDates, e.Tables.Horizon) {
		hasty.boards = append(hasty.boards, sync.OnceValue(func() *quoteBoard { return p.board(start.calendar(t)) }))
	}
	s.sampler = func() investor { return new(hasty) }
	return s
}

// depressionInvestor learns from depression quarters. In other quarters nothing
// changes, so the latest quote serves again.
type depressionInvestor struct {
	learner
	quotes
	pricer   *depressionPricer
	calendar func(t int) *beliefDate
	boards   []func() *quoteBoard // by date; none if quotes must be complete
	work     depressionWorkspace
	regime   Regime
	latest   *quote
}

func (i *depressionInvestor) observe(happened event) {
	if i.pricer.model.Regimes.Timing.driver(i.regime, happened.regime) == Depression {
		i.learn(happened.growth)
		i.latest = nil
	}
	if happened.regime != i.regime {
		i.regime, i.latest = happened.regime, nil
	}
}

func (i *depressionInvestor) quote() *quote {
	if i.latest != nil {
		return i.latest
	}
	if i.count > 0 && i.count < len(i.boards) {
		i.latest = i.next()
		i.boards[i.count]().read(i.latest, i.regime, i.belief)
	} else {
		i.pricer.look(&i.work, i.calendar(i.count), i.belief)
		i.latest = i.hold(i.pricer.prices(&i.work, i.regime), i.work.drift)
	}
	return i.latest
}

// quoteBoard holds splines, over one date's beliefs, of the parts of a quote
// that a [Sample] uses. Reading them is much faster than pricing afresh.
type quoteBoard struct {
	layer   *conjugate.Layer
	splines [2][4][]float64 // by regime: log price, log payoff, risk-free rate, log price of risk
}

func (p *depressionPricer) board(d *beliefDate) *quoteBoard {
	var values [2][4][]float64
	var w depressionWorkspace
	for _, b := range d.Now.Beliefs() {
		p.look(&w, d, b)
		for _, regime := range bothRegimes {
			q := newQuote(p.prices(&w, regime), w.drift)
			for part, value := range [4]float64{q.logPrice, q.logPayoff, q.RiskFree, math.Log(q.PriceOfRisk + math.SmallestNonzeroFloat32)} {
				values[regime][part] = append(values[regime][part], value)
			}
		}
	}
	board := &quoteBoard{layer: d.Now}
	for regime := range values {
		for part := range values[regime] {
			board.splines[regime][part] = d.Now.Fit(values[regime][part])
		}
	}
	return board
}

func (b *quoteBoard) read(q *quote, regime Regime, belief conjugate.Belief) {
	var point [1]spline.Point
	var parts [4]float64
	inside := b.layer.Place(&point[0], belief)
	for part, fit := range b.splines[regime] {
		b.layer.Read(parts[part:], fit, point[:])
	}
	*q = quote{Prices{RiskFree: parts[2], PriceOfRisk: math.Exp(parts[3]), Outside: !inside}, parts[0], parts[1], math.Exp(parts[2])}
}
