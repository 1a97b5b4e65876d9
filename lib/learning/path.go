package learning

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/report"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

// Path is one history of an economy. Prices, Regimes and each of the Beliefs
// have an entry for the start and one for the end of each quarter. Growth and
// ExcessReturns have one for each quarter: entry t leads from date t to t+1.
type Path struct {
	Title   string
	Dates   []series.Period // of the Prices, from the quarter before growth begins; set by FollowSeries
	Growth  []float64       // of log consumption
	Regimes []Regime        // empty in an economy without them
	Beliefs []Belief
	Prices  []Prices // per quarter
	// ExcessReturns are the market's, in logs. A followed history does not include
	// the dividend's own shock, which is then taken to be 0.
	ExcessReturns []float64
	Warnings      []string
}

// Belief is the history of one of the numbers that an economy's At takes.
type Belief struct {
	Name   string
	Values []float64
}

// record runs an investor through the given number of quarters.
func (s *Simulator) record(agent investor, regime Regime, quarters int, next func(quarter int) event) *Path {
	path := &Path{Title: s.title}
	for _, name := range s.beliefs {
		path.Beliefs = append(path.Beliefs, Belief{Name: name})
	}
	var outside []int
	note := func(now *quote, regime Regime) {
		if len(now.Warnings) > 0 {
			outside = append(outside, len(path.Prices))
		}
		path.Prices = append(path.Prices, now.Prices)
		for i, value := range agent.state() {
			path.Beliefs[i].Values = append(path.Beliefs[i].Values, value)
		}
		if s.regimes {
			path.Regimes = append(path.Regimes, regime)
		}
	}
	before := agent.quote()
	note(before, regime)
	for quarter := range quarters {
		happened := next(quarter)
		agent.observe(happened)
		after := agent.quote()
		note(after, happened.regime)
		path.Growth = append(path.Growth, happened.growth)
		path.ExcessReturns = append(path.ExcessReturns, s.gearing*(s.logReturn(before, after, happened)-before.RiskFree))
		before = after
	}
	if len(outside) > 0 {
		path.Warnings = []string{fmt.Sprintf("%d dates are flagged, the first being date %d. %s", len(outside), outside[0], path.Prices[outside[0]].Warnings[0])}
	}
	path.Warnings = append(path.Warnings, s.warnings...)
	return path
}

// follow records a given history. Regimes is nil in an economy without them.
func (s *Simulator) follow(growth []float64, regimes []Regime) (*Path, error) {
	return s.followDates(nil, growth, regimes)
}

// followDates is follow with the dates of growth, if it has any.
func (s *Simulator) followDates(dates []series.Period, growth []float64, regimes []Regime) (*Path, error) {
	if err := check.First(s.checkLength("growth", len(growth)), check.Rows("growth", growth, 1), check.Finite("growth", growth)); err != nil {
		return nil, err
	}
	spread := check.Describe("growth", growth)
	warnings, err := check.LogGrowth(spread)
	if err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(growth, func(g float64) bool { return math.Abs(g) > 0.5 }); i >= 0 {
		return nil, check.BadInput("growth[%d] is %v; give log growth per quarter in decimals, not levels, gross rates or percentages", i, growth[i])
	}
	if s.regimes {
		if err := checkRegimes(regimes, len(growth)); err != nil {
			return nil, err
		}
	}
	path := s.record(s.investor(), Good, len(growth), func(quarter int) event {
		happened := event{growth: growth[quarter]}
		if s.regimes {
			happened.regime = regimes[quarter]
		}
		return happened
	})
	path.Warnings = slices.Concat(warnings, check.Outliers(dates, spread), path.Warnings)
	if dates != nil {
		path.Dates = slices.Concat([]series.Period{dates[0].Add(-1)}, dates)
	}
	return path, nil
}

// Annual gives any function of the annualized prices at every date. For one of their
// numbers, with its dates, use [Path.Series]. An example is
//
//	path.Annual(func(p learning.Prices) float64 { return p.PriceOfRisk })
func (p *Path) Annual(of func(Prices) float64) []float64 {
	if of == nil {
		return nil
	}
	values := make([]float64, len(p.Prices))
	for t, prices := range p.Prices {
		values[t] = of(prices.Annual())
	}
	return values
}

// Summary compares the first date with the last.
func (p *Path) Summary() report.Table {
	table := report.Table{Title: p.Title, Columns: []string{"", "start", fmt.Sprintf("after %d quarters", len(p.Growth))}, Warnings: slices.Clone(p.Warnings)}
	if len(p.Prices) == 0 {
		return table
	}
	if len(p.Dates) > 0 {
		table.Columns = []string{"", p.Dates[0].String(), p.Dates[len(p.Dates)-1].String()}
	}
	for _, b := range p.Beliefs {
		table.Add(report.Text(b.Name), report.Number(b.Values[0]), report.Number(b.Values[len(b.Values)-1]))
	}
	first, last := p.Prices[0].Annual().Summary(), p.Prices[len(p.Prices)-1].Annual().Summary()
	for i, row := range first.Rows {
		table.Add(row[0], row[1], last.Rows[i][1])
	}
	table.Notes = []string{first.Notes[0] + " Beliefs are per quarter.", glossary}
	return table
}

// Figure draws the beliefs and the prices against time.
func (p *Path) Figure() report.Figure {
	dates, axis := make([]float64, len(p.Prices)), report.Axis{Label: "quarter"}
	for t := range dates {
		if dates[t] = float64(t); len(p.Dates) == len(dates) {
			dates[t], axis = p.Dates[t].Years(), report.Axis{Label: "year", Dates: true}
		}
	}
	var figures []report.Figure
	for _, b := range p.Beliefs {
		if len(b.Values) > 0 && slices.Min(b.Values) < slices.Max(b.Values) {
			figures = append(figures, report.Lines("belief", dates, report.Line{Y: b.Values}).WithAxes("", b.Name))
		}
	}
	fields := []Field{PriceDividend, KernelVolatility, RiskFree}
	if len(figures)%2 == 0 {
		fields = append(fields, Premium)
	}
	figures = append(figures, Profiles{newProfile("", "", dates, p.Prices)}.panels(fields)...)
	for i := range figures {
		figures[i].X = axis
	}
	return report.Panels(p.Title, figures...).WithWarnings(p.Warnings...)
}

// iidInvestor learns from i.i.d. growth.
type iidInvestor struct {
	learner
	quotes
	workspace
	date func(t int) iidDate
}

func (i *iidInvestor) observe(happened event) { i.learn(happened.growth) }

func (i *iidInvestor) quote() *quote {
	return i.hold(i.date(i.count).prices(&i.workspace, i.belief), 0)
}

func (e iid) simulator(truth Growth) *Simulator {
	if !e.solved() {
		return &Simulator{err: errUnsolved}
	}
	date := e.date
	if !e.exact() {
		calendar := e.tables.calendar()
		date = func(t int) iidDate { return iidDate{e, t, calendar(t)} }
	}
	return &Simulator{
		err: truth.validate("truth"), title: "A history of learning from i.i.d. growth",
		warnings: slices.Concat(truth.doubts("truth"), e.warnings),
		horizon:  e.horizon(), gearing: e.leverage, beliefs: []string{"mean m", "variance"},
		investor: func() investor { return &iidInvestor{learner: e.prior.learner(&e.tables.Grid), date: date} },
		nature: func() nature {
			return func(rng *rand.Rand) event { return event{growth: truth.Mean + truth.Sigma*rng.NormFloat64()} }
		},
	}
}

// follower is the simulator for a given history, which needs no true process.
func (e iid) follower() *Simulator {
	s := e.simulator(e.prior.centre())
	s.warnings = e.warnings
	return s
}
