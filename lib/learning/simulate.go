package learning

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/parallel"
	"github.com/pricingkernel/pricingkernel/lib/internal/simd"
	"github.com/pricingkernel/pricingkernel/lib/internal/stream"
)

// Simulation says how much to simulate. The zero value is 2,000 paths of 400
// quarters, with seed 1.
type Simulation struct {
	Reps     int // paths; the paper uses 20,000
	Quarters int // of each path
	Skip     int // quarters of learning before each path is recorded
	Seed     uint64
}

func (o Simulation) reps() int     { return cmp.Or(o.Reps, 2000) }
func (o Simulation) quarters() int { return cmp.Or(o.Quarters, 400) }

// Simulator draws histories of an economy, each starting from the prior. Get
// one from an economy's Simulator method. It remembers prices between paths,
// and can be used from several goroutines.
type Simulator struct {
	err      error    // reported by every method
	warnings []string // the economy's, and any about the true process
	title    string
	horizon  int
	market   Dividend
	gearing  float64  // multiplies excess returns
	beliefs  []string // names of what the investor learns
	regimes  bool
	investor func() investor
	sampler  func() investor // if set, a faster investor whose quotes have only what a Sample uses
	nature   func() nature
}

// event is what happens in one quarter.
type event struct {
	growth float64
	noise  float64 // the dividend's own shock, standard normal
	regime Regime  // at the end of the quarter
}

// nature draws the quarters of one history in turn.
type nature func(rng *rand.Rand) event

// investor holds beliefs along one history.
type investor interface {
	// observe updates the beliefs.
	observe(event)
	// quote prices the present state. The result stays valid until the call after the next.
	quote() *quote
	// state gives what the simulator's beliefs name.
	state() []float64
}

// quote is Prices with what a return needs worked out once.
type quote struct {
	Prices
	logPrice, logPayoff, grossRate float64
}

func newQuote(p Prices, drift float64) quote {
	return quote{p, math.Log(p.PriceDividend), logPayoff(drift, p.PriceDividend), math.Exp(p.RiskFree)}
}

// quotes keeps the last two quotes, so that an investor need not allocate them.
type quotes struct {
	held [2]quote
	turn int
}

func (q *quotes) next() *quote {
	q.turn ^= 1
	return &q.held[q.turn]
}

func (q *quotes) hold(p Prices, drift float64) *quote {
	held := q.next()
	*held = newQuote(p, drift)
	return held
}

// logReturn is the market's return before gearing.
func (s *Simulator) logReturn(before, after *quote, happened event) float64 {
	return s.market.leverage()*happened.growth + s.market.Sigma*happened.noise + after.logPayoff - before.logPrice
}

func (s *Simulator) checkLength(name string, quarters int) error {
	switch {
	case s.err != nil:
		return s.err
	case s.investor == nil:
		return check.BadInput("the simulator is empty; get one from an economy's Simulator method")
	case quarters > s.horizon:
		return check.BadInput("%s is %d quarters, beyond the economy's horizon of %d; raise Grid.Horizon", name, quarters, s.horizon)
	}
	return nil
}

func (s *Simulator) check(opts Simulation) error {
	const most = 1_000_000
	err := check.First(check.Count("Reps", opts.reps(), 2, most), check.Count("Quarters", opts.quarters(), 2, most), check.Count("Skip", opts.Skip, 0, most))
	return cmp.Or(err, s.checkLength("Skip + Quarters", opts.Skip+opts.quarters()))
}

// start begins a new history, and shows the investor its skipped quarters.
func (s *Simulator) start(agent investor, rng *rand.Rand, skip int) (nature, Regime) {
	draw, regime := s.nature(), Good
	for range skip {
		happened := draw(rng)
		agent.observe(happened)
		regime = happened.regime
	}
	return draw, regime
}

// Path draws one history. It ignores Reps.
func (s *Simulator) Path(opts Simulation) (*Path, error) {
	opts.Reps = 0
	if err := s.check(opts); err != nil {
		return nil, err
	}
	agent, rng := s.investor(), stream.New(opts.Seed, 0)
	draw, regime := s.start(agent, rng, opts.Skip)
	return s.record(agent, regime, opts.quarters(), func(int) event { return draw(rng) }), nil
}

// Sample draws one history from rng and gives its moments. It ignores Reps and
// Seed. It is the replication of a study; [Pool] combines the results.
func (s *Simulator) Sample(rng *rand.Rand, opts Simulation) (Sample, error) {
	opts.Reps = 0
	if rng == nil {
		return Sample{}, check.BadInput("rng is nil; pass the replication's random stream")
	}
	if err := s.check(opts); err != nil {
		return Sample{}, err
	}
	newInvestor := s.investor
	if s.sampler != nil {
		newInvestor = s.sampler
	}
	agent := newInvestor()
	draw, _ := s.start(agent, rng, opts.Skip)
	return s.measure(agent, draw, rng, opts.quarters()), nil
}

// measure runs an investor through a history, a block of quarters at a time so that exp runs over slices.
func (s *Simulator) measure(agent investor, draw nature, rng *rand.Rand, quarters int) Sample {
	var logs, levels running
	var sample Sample
	var returns, rates [64]float64
	before := agent.quote()
	for ; quarters > 0; quarters -= len(returns) {
		block := returns[:min(quarters, len(returns))]
		for i := range block {
			happened := draw(rng)
			agent.observe(happened)
			after := agent.quote()
			block[i], rates[i] = s.logReturn(before, after, happened), before.grossRate
			logs.add(s.gearing * (block[i] - before.RiskFree))
			sample.RiskFree += before.RiskFree
			sample.PriceOfRisk += before.PriceOfRisk
			if before.Outside {
				sample.Outside++
			}
			before = after
		}
		simd.Exp(block)
		for i, gross := range block {
			levels.add(s.gearing * (gross - rates[i]))
		}
	}
	sample.Premium, sample.Volatility = logs.annual()
	sample.ExcessReturn, sample.ExcessVolatility = levels.annual()
	sample.RiskFree *= 4 / logs.count
	sample.PriceOfRisk *= 2 / logs.count
	return sample
}

// Moments averages the moments of many histories, as Tables 2 and 3 do.
func (s *Simulator) Moments(ctx context.Context, opts Simulation) (*Moments, error) {
	if err := s.check(opts); err != nil {
		return nil, err
	}
	samples := make([]Sample, opts.reps())
	err := parallel.Counted(ctx, parallel.Workers(len(samples)), len(samples), func(_, i int) (err error) {
		samples[i], err = s.Sample(stream.New(opts.Seed, i), opts)
		return err
	})
	if err != nil {
		return nil, err
	}
	moments, err := Pool(samples)
	if err == nil {
		moments.Warnings = append(moments.Warnings, s.warnings...)
	}
	return moments, err
}

// running accumulates a mean and a standard deviation.
type running struct{ count, sum, squares float64 }

func (r *running) add(x float64) { r.count, r.sum, r.squares = r.count+1, r.sum+x, r.squares+x*x }

func (r *running) annual() (mean, stdDev float64) {
	mean = r.sum / r.count
	return 4 * mean, 2 * math.Sqrt(max(r.squares-mean*r.sum, 0)/(r.count-1))
}
