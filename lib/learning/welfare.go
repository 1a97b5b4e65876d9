package learning

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/parallel"
	"github.com/pricingkernel/pricingkernel/lib/internal/quadrature"
	"github.com/pricingkernel/pricingkernel/lib/internal/recursion"
	"github.com/pricingkernel/pricingkernel/lib/report"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// Welfare is the share of wealth that the investor would give up to be sure
// that mean growth equals the hyperparameter m: 1 - V/V(known), as in Table 1.
type Welfare struct {
	Learning float64 // when the mean has to be learned from growth
	Revealed float64 // when it will be revealed next quarter
	Warning  string  // those of the economy and its prices here, a line each
}

// Summary lists the two costs in percent.
func (w Welfare) Summary() report.Table {
	table := report.Table{Title: "Welfare cost of an unknown mean", Columns: []string{"", "% of wealth"}, Warnings: check.Lines(w.Warning)}
	table.Add(report.Text("learned from growth"), report.Number(100*w.Learning).Round(2))
	table.Add(report.Text("revealed next quarter"), report.Number(100*w.Revealed).Round(2))
	return table
}

// Welfare gives the cost of parameter uncertainty at date t and belief m, which
// must lie within the prior's bounds.
func (e *MeanEconomy) Welfare(t int, m float64) (Welfare, error) {
	if err := e.checkInside(t, m); err != nil {
		return Welfare{}, err
	}
	economy, posterior := e.iid(), e.Model.Prior
	posterior.Mean, posterior.A = m, posterior.A/(1+posterior.A*float64(t))
	if lo, hi := posterior.support(); !posterior.unbounded() && (m < lo || m > hi) {
		return Welfare{}, check.BadInput("m is %v; the cost is measured against a known mean of m, so it must lie from %v to %v", m, lo, hi)
	}
	known := economy.knownValue(Growth{m, e.Model.Sigma})
	now := e.At(t, m)
	return Welfare{
		Warning:  check.Text(now.Warnings),
		Learning: -math.Expm1(now.Value - known),
		Revealed: -math.Expm1(economy.revealedValue(posterior, e.Model.Sigma) - known),
	}, nil
}

// revealedValue is the log value if the mean is revealed next quarter.
func (e iid) revealedValue(posterior Normal, sigma float64) float64 {
	prefs := e.prefs
	if prefs.Time != 0 || posterior.known() || math.Abs(prefs.Risk) < recursion.NearZero && !posterior.unbounded() {
		var weights, values []float64
		for _, s := range posterior.scenarios(sigma) {
			weights, values = append(weights, s.Weight), append(values, e.knownValue(Growth{s.Parameters[0], sigma}))
		}
		return revealed(prefs, weights, values)
	}
	// Eq. 87, in which the bracket's log is added. The paper multiplies by a power of it.
	spread := sigma * math.Sqrt(posterior.A)
	tilt := prefs.Risk * spread / (1 - prefs.Beta)
	value := e.knownValue(Growth{posterior.Mean, sigma}) + prefs.Beta/(1-prefs.Beta)*tilt*spread/2
	if posterior.unbounded() {
		return value
	}
	lo, hi := (posterior.Lo-posterior.Mean)/spread, (posterior.Hi-posterior.Mean)/spread
	return value + prefs.Beta/prefs.Risk*(quadrature.LogNormalMass(lo-tilt, hi-tilt)-quadrature.LogNormalMass(lo, hi))
}

// revealed is eq. 97-98. The expectation of next quarter's utility given the
// parameters is the certainty equivalent behind their known-parameter value.
func revealed(prefs *recursion.Prefs, weights, values []float64) float64 {
	certain := make([]float64, len(values))
	for i, value := range values {
		certain[i] = prefs.Certain(value)
	}
	return prefs.Value(recursion.Mean(prefs.Risk, weights, certain))
}

// Revelation is the metric of section 4 (eq. 96-99). It measures how much an
// uncertain parameter matters without solving the learning problem, by
// supposing that the truth is revealed next quarter. If γ is at least 1/ψ, that
// is a lower bound on the cost of having to learn it.
type Revelation struct {
	Prefs utility.EpsteinZin
	Prior []Scenario
	// Value gives today's log value ln(V/C) in your model, under the same Prefs,
	// when the parameters are known. It is called from several goroutines.
	Value func(parameters []float64) (float64, error)
}

// UncertaintyPremium is a solved [Revelation].
type UncertaintyPremium struct {
	// Premium is the share of wealth that the investor would give up to have the
	// parameters set to their prior mean: 1 - exp(Revealed - Known).
	Premium         float64
	Mean            []float64 // of the parameters under the prior
	Known, Revealed float64   // log values: at Mean, and with revelation next quarter
}

// Solve evaluates the model at the prior's mean and in every scenario.
func (r Revelation) Solve(ctx context.Context) (*UncertaintyPremium, error) {
	weights, mean, err := r.weigh()
	if err != nil {
		return nil, err
	}
	prefs, values := recursion.New(r.Prefs), make([]float64, len(weights))
	known, err := r.value(prefs, mean)
	if err != nil {
		return nil, fmt.Errorf("at the prior's mean %.6g: %w", mean, err)
	}
	err = parallel.Counted(ctx, parallel.Workers(len(values)), len(values), func(_, i int) (err error) {
		if values[i] = known; weights[i] > 0 {
			if values[i], err = r.value(prefs, r.Prior[i].Parameters); err != nil {
				return fmt.Errorf("at Prior[%d], with parameters %.6g: %w", i, r.Prior[i].Parameters, err)
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	value := revealed(prefs, weights, values)
	return &UncertaintyPremium{Premium: -math.Expm1(value - known), Mean: mean, Known: known, Revealed: value}, nil
}

// weigh validates the problem, and returns the scenarios' probabilities and their mean.
func (r Revelation) weigh() (weights, mean []float64, err error) {
	if err := checkPrefs(r.Prefs); err != nil {
		return nil, nil, err
	}
	if r.Value == nil || len(r.Prior) == 0 {
		return nil, nil, check.BadInput("Value or Prior is missing; give the known-parameter log value and at least one scenario")
	}
	mean = make([]float64, len(r.Prior[0].Parameters))
	for i, s := range r.Prior {
		name := fmt.Sprintf("Prior[%d]", i)
		err := check.First(check.NonNegative(name+".Weight", s.Weight), check.Finite(name+".Parameters", s.Parameters),
			check.SameLength("Prior[0].Parameters", mean, name+".Parameters", s.Parameters))
		if err != nil {
			return nil, nil, err
		}
		weights = append(weights, s.Weight)
	}
	total := floats.Sum(weights)
	if err := check.Positive("the sum of the Prior's weights", total); err != nil {
		return nil, nil, err
	}
	for i, s := range r.Prior {
		weights[i] /= total
		floats.AddScaled(mean, weights[i], s.Parameters)
	}
	return weights, mean, nil
}

func (r Revelation) value(prefs *recursion.Prefs, parameters []float64) (value float64, err error) {
	if panicked := check.Guard(func() { value, err = r.Value(slices.Clone(parameters)) }); panicked != nil {
		return 0, check.BadInput("Value panicked: %v", panicked)
	}
	if err == nil && !check.IsFinite(prefs.Certain(value)) {
		err = check.BadInput("Value returned %v, which is no log value under these Prefs; it must be ln(V/C), and bounds on the prior must keep it finite", value)
	}
	return value, err
}

// Summary gives the premium and the two log values behind it.
func (u *UncertaintyPremium) Summary() report.Table {
	table := report.Table{Title: "Parameter uncertainty premium", Columns: []string{"", "value"},
		Notes: []string{"V is lifetime utility in units of consumption C."}}
	table.Add(report.Text("premium (% of wealth)"), report.Number(100*u.Premium))
	table.Add(report.Text("utility at the prior's mean, ln(V/C)"), report.Number(u.Known))
	table.Add(report.Text("utility if revealed next quarter, ln(V/C)"), report.Number(u.Revealed))
	return table
}
