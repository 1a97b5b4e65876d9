package economy

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"reflect"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// Markov is an economy whose growth follows a finite chain, as in Mehra and
// Prescott, "The Equity Premium: A Puzzle". With a standard normal shock ε,
//
//	g′  = the next state + Sigma·ε′
//	Δd′ = Leverage·g′
type Markov struct {
	Prefs    utility.EpsteinZin // power utility has Psi = 1/Gamma
	Growth   process.Chain      // of log growth per period, with distinct States
	Sigma    float64
	Leverage float64 // 0 stands for 1
	PerYear  int     // periods in a year
}

// Solve checks that prices are finite, and finds them to rounding error.
func (m Markov) Solve(ctx context.Context) (*Economy, error) { return solve(ctx, m) }

// WithCrash adds a state in which consumption falls by the share size, as in
// Rietz, "The Equity Risk Premium: A Solution". Each other state leads to it with
// the given probability a period, and it leads back to them by their stationary law.
func (m Markov) WithCrash(probability, size float64) (Markov, error) {
	law, err := m.Growth.Stationary()
	if err = check.First(err,
		check.Range("the probability of a crash", probability, 0, 0.5, "give it per period in decimals, such as 0.017"),
		check.Range("the size of a crash", size, 0, 0.99, "give the share of consumption lost in decimals, such as 0.3"),
	); err != nil {
		return Markov{}, err
	}
	crash := process.Chain{States: append(slices.Clone(m.Growth.States), math.Log1p(-size))}
	for _, row := range m.Growth.Transition {
		crash.Transition = append(crash.Transition, append(floats.ScaleTo(make([]float64, len(row)), 1-probability, row), probability))
	}
	crash.Transition = append(crash.Transition, append(law, 0))
	m.Growth = crash
	return m, nil
}

func (m Markov) leverage() float64 { return cmp.Or(m.Leverage, 1) }

// spread describes growth under the stationary law.
func (m Markov) spread() (check.Spread, error) {
	law, err := m.Growth.Stationary()
	if err != nil {
		return check.Spread{}, fmt.Errorf("in Growth: %w", err)
	}
	mean, stdDev := stat.PopMeanStdDev(m.Growth.States, law)
	return check.Spread{Name: "Growth.States", Lo: slices.Min(m.Growth.States), Hi: slices.Max(m.Growth.States), Mean: mean, StdDev: stdDev}, nil
}

func (m Markov) validate() error {
	if err := check.First(
		checkPrefs(m.Prefs), checkPerYear(m.PerYear), checkSigma("Sigma", m.Sigma, 0),
		check.Range("Leverage", m.Leverage, 0, 20, "it multiplies the market's exposure to growth; 0 stands for 1"),
		check.Count("the number of Growth.States", len(m.Growth.States), 1, 500),
	); err != nil {
		return err
	}
	growth, err := m.spread()
	if err != nil {
		return err
	}
	if _, err := check.LogGrowth(growth); err != nil {
		return err
	}
	if len(slices.Compact(sample.Sorted(m.Growth.States))) < len(m.Growth.States) {
		return check.BadInput("two of Growth.States are equal, so At could not tell them apart; merge them, or move one by 1e-8")
	}
	const remedy = "give log growth per period in decimals, such as -0.35 for a fall of 30 percent"
	return check.First(check.Range("the lowest of Growth.States", growth.Lo, -5, 1, remedy), check.Range("the highest of Growth.States", growth.Hi, -5, 1, remedy))
}

func (m Markov) doubts() []string {
	const usualWithDisasters = 0.12
	growth, _ := m.spread() // validated
	year := calendar(m.PerYear)
	return slices.Concat(
		year.rate("the mean of Growth.States", growth.Mean), year.sigma("the spread of Growth.States", growth.StdDev, usualWithDisasters),
		year.slow(growth.Mean), year.sigma("Sigma", m.Sigma, usualSigma), year.prefs(m.Prefs),
	)
}

func (m Markov) name() string {
	switch {
	case reflect.DeepEqual(m, MehraPrescott()):
		return "Mehra-Prescott"
	case reflect.DeepEqual(m, Barro()):
		return "Barro"
	}
	return "Markov chain"
}

func (m Markov) settings() []setting {
	chain := m.Growth.String()
	if len(m.Growth.States) <= 4 {
		chain = fmt.Sprintf("States %.4g", m.Growth.States)
	}
	return []setting{
		{"preferences", m.Prefs.String()},
		{"growth", fmt.Sprintf("%s, Sigma %.6g", chain, m.Sigma)},
		{"dividends", fmt.Sprintf("Leverage %.6g", m.leverage())},
	}
}
