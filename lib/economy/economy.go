package economy

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
)

// Model is a [LongRunRisk], a [Habit] or a [Markov].
type Model interface {
	Solve(ctx context.Context) (*Economy, error)
}

// Economy is a solved model.
type Economy struct {
	// Name heads tables and figures. It names a preset only if no parameter was changed.
	Name    string
	PerYear int
	// Stability is Λ of eq. 8, which is below 1 if utility and wealth are finite.
	// For long-run risk it ignores the floor of the variance, and for habits it is
	// that of power utility with the implied δ.
	Stability float64
	Warnings  []string

	// Solution and Reference are exported only so that the economy can be saved.
	// Reference is the accurate solution, where Solution is a textbook shortcut.
	Solution, Reference stored
}

// model is what the three kinds of parameters share.
type model interface {
	validate() error
	doubts() []string
	name() string
	settings() []setting
	// solve returns the solution asked for and, if that is a shortcut, the accurate one.
	solve(ctx context.Context) (*Economy, error)
}

// solution is what the solutions of all models share.
type solution interface {
	model() model
	// usual is the state at which summaries quote prices.
	usual() []float64
	// nearest returns the closest state that the solution covers, with a warning if
	// that is another one.
	nearest(state []float64) (covered []float64, warning string)
	quote(covered []float64) quote
	// probes are states that span those covered.
	probes() [][]float64
	sections() []section
	// sampler returns a function that fills a history, and is safe for concurrent use.
	sampler() func(*rand.Rand, *history)
}

// stored holds one solution in a form that gob and JSON can read back.
type stored struct {
	LongRun *longRunSolution `json:",omitempty"`
	Habit   *habitSolution   `json:",omitempty"`
	Coarse  *coarseSolution  `json:",omitempty"`
	Chain   *chainSolution   `json:",omitempty"`
}

// get is nil if nothing is stored.
func (s stored) get() solution {
	switch {
	case s.LongRun != nil:
		return s.LongRun
	case s.Habit != nil:
		return s.Habit
	case s.Coarse != nil:
		return s.Coarse
	case s.Chain != nil:
		return s.Chain
	}
	return nil
}

var errUnsolved = check.BadInput("the economy is empty; get one from a model's Solve")

func (e *Economy) solved() (solution, error) {
	if e == nil || e.Solution.get() == nil {
		return nil, errUnsolved
	}
	return e.Solution.get(), nil
}

// accurate is the solution that takes no shortcut.
func (e *Economy) accurate() stored { return cmp.Or(e.Reference, e.Solution) }

// solve takes the steps that every model's Solve shares.
func solve(ctx context.Context, m model) (*Economy, error) {
	if err := check.First(m.validate(), ctx.Err()); err != nil {
		return nil, err
	}
	doubts := m.doubts()
	e, err := m.solve(ctx)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if err != nil {
		return nil, check.Explained(err, doubts)
	}
	s := e.Solution.get()
	for _, state := range s.probes() {
		if !s.quote(state).usable() {
			return nil, check.Explained(check.NoConvergence("prices at the state %.4g are too large or too small to compute; %s", state, calmer), doubts)
		}
	}
	e.Name = m.name()
	e.Warnings = slices.Concat(doubts, e.Warnings, e.boundaryDoubts(), e.shortcutDoubts())
	return e, nil
}

const calmer = "lower Gamma, or the size or persistence of the shocks"

// boundaryDoubts warns of prices that are close to infinite.
func (e *Economy) boundaryDoubts() []string {
	const usualYears = 300
	s := e.accurate().get()
	q := s.quote(s.usual())
	if years := max(q.wealth, q.ratio) / float64(e.PerYear); years > usualYears {
		return []string{fmt.Sprintf("A claim costs %.0f years of its payments, so the economy is close to having no finite price. "+
			"A small change in a parameter, even its rounding, moves prices a lot.", years)}
	}
	return nil
}

// UsualState is the state at which [Economy.Summary] quotes prices: 0 and Sigma²
// for long-run risk, the steady state s̄ for habits, and a chain's likeliest state.
func (e *Economy) UsualState() []float64 {
	s, err := e.solved()
	if err != nil {
		return nil
	}
	return s.usual()
}

// At gives prices at a state: x and the variance s for long-run risk, log surplus
// consumption for habits, and one of the States of a chain. With no argument it
// takes [Economy.UsualState].
func (e *Economy) At(state ...float64) Prices {
	s, err := e.solved()
	if err != nil {
		return unanswered(err, nil)
	}
	usual := s.usual()
	if len(state) == 0 {
		state = usual
	}
	if len(state) != len(usual) {
		return unanswered(check.BadInput("At was given %d numbers, but this economy's state has %d, such as %.4g", len(state), len(usual), usual), e.Warnings)
	}
	if err := check.Finite("the state", state); err != nil {
		return unanswered(err, e.Warnings)
	}
	covered, warning := s.nearest(state)
	q := s.quote(covered)
	p := Prices{
		WealthConsumption: q.wealth, PriceDividend: q.ratio, RiskFree: q.riskFree, Premium: q.premium,
		PerYear: e.PerYear, Warnings: slices.Clone(e.Warnings),
	}
	if warning != "" {
		p.Outside, p.Warnings = true, append(p.Warnings, warning)
	}
	return p
}
