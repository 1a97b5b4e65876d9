package learning

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/recursion"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/report"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// UnknownModel is the economy of section 7. The investor knows two models of
// growth, and learns which is true:
//
//	i.i.d.          Δc' = μ + σε
//	long-run risk   Δc' = μ + x + σε,   x' = Persistence·x + Loading·σε
//
// One shock drives both growth and x, so x can be computed from past growth
// whichever model is true.
type UnknownModel struct {
	Prefs       utility.EpsteinZin
	Growth      Growth  // μ and σ, the same in both models
	Persistence float64 // ρ, per quarter
	Loading     float64 // φ
	Probability float64 // of the long-run risk model, before any data; x starts at 0
	Dividend    Dividend
	Grid        Grid // the economy does not age, so Horizon has no effect
}

// GrowthModel is one of the two models of an [UnknownModel].
type GrowthModel int

// The models: the paper's M = 0 and M = 1.
const (
	IID GrowthModel = iota
	LongRunRisk
)

// ModelEconomy is a solved [UnknownModel].
type ModelEconomy struct {
	Model UnknownModel
	// Doubt and Certain are exported only so that the economy can be saved.
	Doubt   modelTables
	Certain [2]modelTables
}

// Solve checks that an equilibrium exists and finds it.
func (m UnknownModel) Solve(ctx context.Context) (*ModelEconomy, error) {
	err := check.First(checkPrefs(m.Prefs), m.Growth.validate("Growth"), m.Dividend.validate(), m.Grid.validate(),
		checkRange("Persistence", m.Persistence, 0, 0.995, "it is the autocorrelation of x per quarter, such as 0.94"),
		checkRange("Loading", m.Loading, 1e-6, 0.5, "it is the share of a surprise in growth that persists, such as 0.08"),
		checkRange("Probability", m.Probability, 0, 1, "it is the prior probability of long-run risk"))
	if err != nil {
		return nil, err
	}
	return m.solve(ctx, m.Grid)
}

// modelBelief is the state: the log odds of long-run risk, and x.
type modelBelief struct{ odds, trend float64 }

func logOdds(p float64) float64 { return math.Log(p) - math.Log1p(-p) }

func (b modelBelief) probability() float64 { return 1 / (1 + math.Exp(-b.odds)) }

// update is Bayes' rule (eq. 141) and the law of x. The printed eq. 140 has φx for φσ.
func (m *UnknownModel) update(b modelBelief, growth float64) modelBelief {
	excess := growth - m.Growth.Mean
	return modelBelief{
		odds:  b.odds + b.trend*(excess-b.trend/2)/(m.Growth.Sigma*m.Growth.Sigma),
		trend: m.Persistence*b.trend + m.Loading*(excess-b.trend),
	}
}

func (e *ModelEconomy) solved() bool { return len(e.Doubt.Value) > 0 }

// At gives prices when long-run risk has probability p, and would add x to expected growth.
func (e *ModelEconomy) At(p, x float64) Prices {
	if !e.solved() {
		return unanswered(errUnsolved)
	}
	if err := check.First(checkRange("p", p, 0, 1, "it is the probability of long-run risk"), checkRate("x", x)); err != nil {
		return unanswered(err)
	}
	return e.prices(e.pricer(), new(modelWorkspace), modelBelief{logOdds(p), x}).noting(e.Model.doubts())
}

func (m *UnknownModel) doubts() []string {
	warnings := m.Growth.doubts("Growth")
	if m.Grid.Horizon != 0 {
		warnings = append(warnings, check.Ignored("Grid.Horizon", "an economy that does not age"))
	}
	return warnings
}

func (e *ModelEconomy) pricer() *modelPricer { return newModelPricer(&e.Model, e.Model.Grid) }

func (e *ModelEconomy) prices(p *modelPricer, w *modelWorkspace, b modelBelief) Prices {
	// Beyond the last column, certainty is closer than that column is.
	tables := &e.Doubt
	if b.odds > tables.Odds {
		tables = &e.Certain[LongRunRisk]
	} else if b.odds < -tables.Odds {
		tables = &e.Certain[IID]
	}
	nearest := min(max(b.trend, -tables.Trend), tables.Trend)
	w.reset()
	p.forecast(w, tables, modelBelief{b.odds, nearest})
	values, ratios := w.read(tables, tables.Value, tables.Ratio)
	w.lottery.Reset()
	for i, growth := range w.growth {
		w.lottery.Add(recursion.Outcome{Weight: w.weights[i], Growth: growth, Value: values[i], Payoff: logPayoff(p.drift(), ratios[i])})
	}
	return priced(p.prefs, &w.lottery, p.model.Dividend).flaggedUnless(nearest == b.trend)
}

// Simulator draws histories from one of the models.
func (e *ModelEconomy) Simulator(truth GrowthModel) *Simulator {
	if !e.solved() {
		return &Simulator{err: errUnsolved}
	}
	if truth != IID && truth != LongRunRisk {
		return &Simulator{err: check.BadInput("truth is %d; it must be IID or LongRunRisk", truth)}
	}
	m, pricer := &e.Model, e.pricer()
	return &Simulator{
		title: "A history of learning which model is true", horizon: math.MaxInt, market: m.Dividend, gearing: 1, warnings: m.doubts(),
		beliefs: []string{"probability of long-run risk", "persistent growth x"},
		investor: func() investor {
			return &doubtingInvestor{economy: e, pricer: pricer, belief: modelBelief{odds: logOdds(m.Probability)}}
		},
		nature: func() nature {
			var state modelBelief
			return func(rng *rand.Rand) event {
				growth := m.Growth.Mean + float64(truth)*state.trend + m.Growth.Sigma*rng.NormFloat64()
				state = m.update(state, growth)
				return event{growth: growth, noise: rng.NormFloat64()}
			}
		},
	}
}

// Follow feeds a history of quarterly log consumption growth to the investor.
func (e *ModelEconomy) Follow(growth []float64) (*Path, error) {
	return e.Simulator(IID).follow(growth, nil)
}

// Accuracy estimates the numerical error by solving again on a finer grid.
func (e *ModelEconomy) Accuracy(ctx context.Context) (Accuracy, error) {
	return refine(ctx, e, e.solved(), e.Model.Grid, e.Model.solve)
}

func (e *ModelEconomy) probes() (likely, atBounds []Prices) { //nolint:unparam // as every economy has it
	for _, p := range []float64{0, 1e-4, 0.01, 0.5, 0.99, 1} {
		for _, z := range []float64{-2, 0, 2} {
			likely = append(likely, e.At(p, z*e.Model.trendSpread()))
		}
	}
	return likely, nil
}

// Summary gives the model and its prices at the prior.
func (e *ModelEconomy) Summary() report.Table {
	m := e.Model
	return summary("Learning whether growth has long-run risk", "at the prior", e.At(m.Probability, 0),
		setting{"preferences", m.Prefs.String()}, setting{"growth", m.Growth.String()},
		setting{"long-run risk", fmt.Sprintf("ρ = %.4g, φ = %.4g, probability %.4g", m.Persistence, m.Loading, m.Probability)},
		setting{"dividend", m.Dividend.String()},
		setting{"grid", fmt.Sprintf("%d values of x × %d odds", e.Doubt.Rows, e.Doubt.Columns)})
}

// Figure draws prices against the probability of long-run risk, with x at its
// mean and two standard deviations to either side.
func (e *ModelEconomy) Figure() report.Figure {
	probabilities := sample.Grid(0, 1, 201)
	var profiles Profiles
	for i, name := range []string{"x low", "x = 0", "x high"} {
		x := 2 * float64(i-1) * e.Model.trendSpread()
		profiles = append(profiles, trace(name, "probability of long-run risk", probabilities, func(p float64) Prices { return e.At(p, x) }))
	}
	return profiles.Draw("Learning whether growth has long-run risk")
}

// doubtingInvestor learns which model is true.
type doubtingInvestor struct {
	quotes
	economy *ModelEconomy
	pricer  *modelPricer
	work    modelWorkspace
	belief  modelBelief
}

func (i *doubtingInvestor) observe(happened event) {
	i.belief = i.economy.Model.update(i.belief, happened.growth)
}

func (i *doubtingInvestor) quote() *quote {
	return i.hold(i.economy.prices(i.pricer, &i.work, i.belief), i.pricer.drift())
}

func (i *doubtingInvestor) state() []float64 {
	return []float64{i.belief.probability(), i.belief.trend}
}
