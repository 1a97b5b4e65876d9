package learning

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/krylov"
	"github.com/pricingkernel/pricingkernel/lib/internal/parallel"
	"github.com/pricingkernel/pricingkernel/lib/internal/quadrature"
	"github.com/pricingkernel/pricingkernel/lib/internal/recursion"
	"github.com/pricingkernel/pricingkernel/lib/internal/simd"
	"github.com/pricingkernel/pricingkernel/lib/learning/internal/spline"
	"github.com/pricingkernel/pricingkernel/lib/progress"
)

// modelTables holds splines over x (rows) and the log odds (columns). Where one
// model is certain there is a single column.
type modelTables struct {
	spline.Shape
	Trend, Odds  float64 // the grid reaches this far on either side of 0
	Value, Ratio []float64
}

// modelPricer solves and prices an [UnknownModel].
type modelPricer struct {
	model *UnknownModel
	prefs *recursion.Prefs
	rule  quadrature.Rule // for the shock of each model
}

func newModelPricer(m *UnknownModel, grid Grid) *modelPricer {
	tilt := min(m.Prefs.Gamma*m.longRunSigma(), 5)
	return &modelPricer{m, recursion.New(m.Prefs), quadrature.Normal(grid.points(6 + 3*tilt))}
}

func (p *modelPricer) drift() float64 { return p.model.Dividend.drift(p.model.Growth.Mean) }

// trendSpread is the standard deviation of x under long-run risk.
func (m *UnknownModel) trendSpread() float64 {
	return m.Loading * m.Growth.Sigma / math.Sqrt(1-m.Persistence*m.Persistence)
}

// longRunSigma is a shock's lasting effect on log consumption under long-run risk.
func (m *UnknownModel) longRunSigma() float64 {
	return m.Growth.Sigma * (1 + m.Loading/(1-m.Persistence))
}

// solve works from the two certain models, which must have finite prices, to doubt between them.
func (m UnknownModel) solve(ctx context.Context, grid Grid) (*ModelEconomy, error) {
	e := &ModelEconomy{Model: m}
	e.Model.Grid = grid
	p := e.pricer()
	names := [2]string{fmt.Sprintf("i.i.d. growth with %v", m.Growth), fmt.Sprintf("long-run risk with Persistence = %.4g and Loading = %.4g", m.Persistence, m.Loading)}
	adjusted := [2]float64{p.prefs.Adjusted(m.Growth.Mean, m.Growth.Sigma), p.prefs.Adjusted(m.Growth.Mean, m.longRunSigma())}
	if err := check.First(checkSteady(p.prefs, adjusted[IID], names[IID]), checkSteady(p.prefs, adjusted[LongRunRisk], names[LongRunRisk])); err != nil {
		return nil, err
	}
	// Risk aversion shifts the shock's mean, and x moves with it.
	shift := m.Prefs.Gamma * m.longRunSigma() * m.Loading * m.Growth.Sigma / (1 - m.Persistence)
	reach := 6*m.trendSpread() + shift
	shape := spline.Shape{Rows: grid.points(min(4*reach/m.trendSpread(), 64)), Columns: 1}
	var values [2][]float64
	for model, odds := range [2]float64{math.Inf(-1), math.Inf(1)} {
		e.Certain[model] = modelTables{Shape: shape, Trend: reach}
		values[model] = slices.Repeat([]float64{p.prefs.Steady(adjusted[model])}, shape.Rows)
		if err := p.fill(progress.With(ctx, nil), &e.Certain[model], []float64{odds}, values[model], names[model]); err != nil {
			return nil, err
		}
	}
	odds, guess := p.layOut(&e.Doubt, e.Certain[IID], values)
	if err := p.fill(ctx, &e.Doubt, odds, guess, "some beliefs about "+names[LongRunRisk]); err != nil {
		return nil, err
	}
	if err := usable(e.At(m.Probability, 0)); err != nil {
		return nil, err
	}
	return e, nil
}

// layOut chooses the columns, and guesses the values as if the truth were about
// to be revealed. Risk aversion adds α times the gap between the two models'
// values to the log odds, so they have to reach far.
func (p *modelPricer) layOut(t *modelTables, certain modelTables, values [2][]float64) (odds, guess []float64) {
	gap := math.Abs(p.prefs.Risk * (values[IID][certain.Rows/2] - values[LongRunRisk][certain.Rows/2]))
	grid := p.model.Grid
	*t = modelTables{Shape: certain.Shape, Trend: certain.Trend, Odds: min(25+gap, 60) * math.Sqrt(grid.fineness())}
	t.Columns = grid.points(4 * t.Odds)
	odds = floats.Span(make([]float64, t.Columns), -t.Odds, t.Odds)
	for row := range t.Rows {
		for _, l := range odds {
			weights := [2]float64{modelBelief{odds: -l}.probability(), modelBelief{odds: l}.probability()}
			guess = append(guess, recursion.MeanOfTwo(p.prefs.Risk, weights, [2]float64{values[IID][row], values[LongRunRisk][row]}))
		}
	}
	return odds, guess
}

// modelWorkspace holds forecasts end to end, all of one length.
type modelWorkspace struct {
	growth, weights []float64
	points          []spline.Point
	first, second   []float64
	lottery         recursion.Lottery
}

func (w *modelWorkspace) reset() {
	w.growth, w.weights, w.points = w.growth[:0], w.weights[:0], w.points[:0]
}

// read gives two splines at the forecasts' nodes.
func (w *modelWorkspace) read(t *modelTables, first, second []float64) (_, _ []float64) {
	w.first, w.second = simd.Resized(w.first, len(w.points)), simd.Resized(w.second, len(w.points))
	t.Read(w.first, first, w.points)
	t.Read(w.second, second, w.points)
	return w.first, w.second
}

// forecast appends the law of growth at a belief. It is a mixture of the two
// models' normals, not the single normal of the printed eq. 139.
func (p *modelPricer) forecast(w *modelWorkspace, t *modelTables, b modelBelief) {
	m := p.model
	for model, odds := range [2]float64{-b.odds, b.odds} {
		probability := modelBelief{odds: odds}.probability()
		for i, z := range p.rule.Nodes {
			growth := m.Growth.Mean + float64(model)*b.trend + m.Growth.Sigma*z
			after := m.update(b, growth)
			var point spline.Point
			t.Locate(&point, (after.trend/t.Trend+1)/2*float64(t.Rows-1), (after.odds/t.Odds+1)/2*float64(t.Columns-1))
			w.growth, w.weights, w.points = append(w.growth, growth), append(w.weights, probability*p.rule.Weights[i]), append(w.points, point)
		}
	}
}

// modelSystem is eq. 138 and 143 at every node of a table.
type modelSystem struct {
	*modelPricer
	modelWorkspace
	tables  *modelTables
	size    int       // of each node's forecast
	certain []float64 // by node
	next    []float64 // next quarter's value, by outcome
	loads   []float64 // weight of each outcome in the linear system being solved
}

// fill solves one table, from a guess of the values that it overwrites.
func (p *modelPricer) fill(ctx context.Context, t *modelTables, odds, values []float64, where string) error {
	s := modelSystem{modelPricer: p, tables: t, size: 2 * len(p.rule.Nodes), certain: make([]float64, t.Nodes())}
	for _, x := range floats.Span(make([]float64, t.Rows), -t.Trend, t.Trend) {
		for _, l := range odds {
			p.forecast(&s.modelWorkspace, t, modelBelief{l, x})
		}
	}
	s.next, s.loads, s.first = make([]float64, len(s.points)), make([]float64, len(s.points)), make([]float64, len(s.points))
	if err := s.solveValues(ctx, values, where); err != nil {
		return err
	}
	ratios, err := s.solveRatios(ctx, where)
	if err != nil {
		return err
	}
	t.Value, t.Ratio = t.Fit(values), t.Fit(ratios)
	progress.Report(ctx, 1, 1)
	return nil
}

// solveValues is Newton's method.
func (s *modelSystem) solveValues(ctx context.Context, values []float64, where string) error {
	const usualSteps = 8
	for iteration := range 60 {
		residual := s.linearize(values)
		if floats.Norm(residual, math.Inf(1)) < 1e-11 {
			return nil
		}
		step, err := krylov.FixedPoint(ctx, s.product, residual, 1e-3)
		if err != nil {
			return err
		}
		floats.AddScaled(values, 1/max(1, floats.Norm(step, math.Inf(1))), step)
		progress.Report(ctx, min(iteration+1, usualSteps), usualSteps+2)
	}
	return explain(recursion.ErrValue, s.model.Dividend, where)
}

// linearize returns what one step of the recursion adds to the values, and sets
// the loads to its derivatives.
func (s *modelSystem) linearize(values []float64) (residual []float64) {
	s.tables.Read(s.next, s.tables.Fit(values), s.points)
	residual = make([]float64, len(values))
	for node := range values {
		from, to := node*s.size, (node+1)*s.size
		s.certain[node] = recursion.Mean(s.prefs.Risk, s.weights[from:to], floats.AddTo(s.loads[from:to], s.next[from:to], s.growth[from:to]))
		value := s.prefs.Value(s.certain[node])
		residual[node] = value - values[node]
		for i := from; i < to; i++ {
			s.loads[i] = s.prefs.LogBeta + s.prefs.Time*(s.certain[node]-value) + s.prefs.Risk*(s.next[i]+s.growth[i]-s.certain[node])
		}
	}
	s.weigh()
	return residual
}

// weigh turns the loads from logs per unit of probability into weights.
func (s *modelSystem) weigh() {
	simd.Exp(s.loads)
	floats.Mul(s.loads, s.weights)
}

// solveRatios solves PD = E[M·exp(Δd)·(1 + PD')]; the printed eq. 143 has 1 - PD'.
// The solution is positive just when the discounted dividends sum.
func (s *modelSystem) solveRatios(ctx context.Context, where string) ([]float64, error) {
	market := s.model.Dividend
	for i, growth := range s.growth {
		s.loads[i] = s.prefs.LogKernel(growth, s.next[i], s.certain[i/s.size]) + market.leverage()*growth + s.drift() + market.Sigma*market.Sigma/2
	}
	s.weigh()
	firstDividend := make([]float64, len(s.certain))
	for node := range firstDividend {
		firstDividend[node] = floats.Sum(s.loads[node*s.size : (node+1)*s.size])
	}
	ratios, err := krylov.FixedPoint(ctx, s.product, firstDividend, 1e-10)
	if err == nil && slices.Min(ratios) <= 0 {
		err = market.noPrice(where)
	}
	return ratios, err
}

// product interpolates x at every outcome and sums over each node's, weighted by the loads.
func (s *modelSystem) product(dst, x []float64) {
	fit, columns := s.tables.Fit(x), s.tables.Columns
	row := func(_, row int) error {
		for node := row * columns; node < (row+1)*columns; node++ {
			from, to := node*s.size, (node+1)*s.size
			s.tables.Read(s.first[from:to], fit, s.points[from:to])
			dst[node] = floats.Dot(s.first[from:to], s.loads[from:to])
		}
		return nil
	}
	// The rows cannot fail, and are too brief to be worth cancelling.
	_ = parallel.ForWorkers(context.Background(), parallel.Workers(columns), s.tables.Rows, row)
}
