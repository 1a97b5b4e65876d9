package collindufresne

import (
	"context"
	"fmt"
	"strings"

	"github.com/pricingkernel/pricingkernel/lib/learning"
)

// The size of the paper's simulations.
const reps, quarters = 20_000, 400

// column is one column of Table 2 or 3.
type column struct {
	name string
	// published holds the premium, volatility, Sharpe ratio, risk-free rate and,
	// in Table 3, price of risk, as printed.
	published string
	why       string // what is known of a gap
	solve     func(context.Context) (*learning.Simulator, error)
}

func (c column) figures() []string { return strings.Fields(c.published) }

// simulatorOf defers solving a model until its simulator is wanted.
func simulatorOf[E interface{ Simulator() *learning.Simulator }](solve func(context.Context) (E, error)) func(context.Context) (*learning.Simulator, error) {
	return func(ctx context.Context) (*learning.Simulator, error) {
		economy, err := solve(ctx)
		if err != nil {
			return nil, err
		}
		return economy.Simulator(), nil
	}
}

const (
	whyInferred = "The appendix does not give every setting of this table, and ours are inferred."
	whyDiffuse  = "The cause is unknown. The gap is largest at γ = 5 with the 100-year prior, and neither the other timing " +
		"nor other bounds on the depression's mean close it."
)

func table2Columns() []column {
	var columns []column
	add := func(panel Panel, gamma float64, published ...string) {
		for i, figures := range published {
			years := 100 * float64(i+1)
			c := column{fmt.Sprintf("γ=%v, %s, %v years", gamma, panelNames[panel], years), figures, whyInferred, simulatorOf(Depression(panel, gamma, years).Solve)}
			switch panel {
			case Known:
				m := Depression(panel, gamma, years)
				c.name = fmt.Sprintf("γ=%v, known", gamma)
				c.solve = simulatorOf(learning.KnownRegimes{Prefs: m.Prefs, Regimes: m.Regimes, Dividend: m.Dividend}.Solve)
			case PanelA, PanelC:
				c.why = whyDiffuse
			}
			columns = append(columns, c)
		}
	}
	const known39, known5 = "1.05 14.94 0.14 2.98", "2.74 15.41 0.24 2.60"
	add(Known, 3.9, known39)
	add(PanelA, 3.9, "1.80 15.84 0.19 2.75", "1.45 15.50 0.17 2.89", "1.33 15.36 0.16 2.92")
	add(PanelB, 3.9, known39, known39, known39)
	add(PanelC, 3.9, "1.83 15.83 0.19 2.68", "1.45 15.48 0.17 2.87", "1.33 15.35 0.16 2.92")
	add(Known, 5, known5)
	add(PanelA, 5, "4.95 15.98 0.37 1.61", "3.92 15.78 0.31 2.15", "3.57 15.69 0.29 2.31")
	add(PanelB, 5, known5, known5, known5)
	add(PanelC, 5, "5.13 15.97 0.38 1.35", "3.94 15.77 0.31 2.11", "3.57 15.68 0.29 2.30")
	return columns
}

var panelNames = [...]string{PanelA: "mean", PanelB: "variance", PanelC: "both"}

func table3Columns() []column {
	var columns []column
	add := func(gamma, beta float64, unknown, known string) {
		name := fmt.Sprintf("γ=%v, β=%v, ", gamma, beta)
		columns = append(columns,
			column{name + "learned", unknown, whyInferred, simulatorOf(Transitions(gamma, beta).Solve)},
			column{name + "known", known, whyInferred, simulatorOf(KnownTransitions(gamma, beta).Solve)})
	}
	add(4, 0.994, "5.64 18.0 0.37 0.80 1.12", "0.88 17.3 0.14 2.92 0.27")
	add(4, 0.99, "3.46 18.1 0.26 3.54 0.71", "0.56 16.7 0.12 4.61 0.23")
	add(5, 0.99, "5.51 17.2 0.39 2.68 1.19", "1.75 17.1 0.18 4.34 0.41")
	return columns
}
