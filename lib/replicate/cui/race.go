package cui

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/report"
	"github.com/pricingkernel/pricingkernel/lib/solve"
)

// Race is every method's answer on one sample from an [Economy].
type Race struct {
	Title         string
	States, Truth []float64 // a grid over the middle 98% of the sample, and the true ratio on it
	Entries       []Entry
	Warnings      []string // the methods that gave no answer, and why
}

// Entry is one method's answer in a [Race].
type Entry struct {
	Method     string
	Assumes    bool // it was given an AR(1), and not the sample alone
	Iterations int
	MSE        float64
	// EulerError is the root mean square Euler-equation error over the race's
	// States, under the true law of motion.
	EulerError float64
	Prices     []float64 // at the race's States
}

// Race draws one sample of the given number of periods and prices it by every
// method of Tables 3 and 4, and by our default. Discretization and PEA iterate
// to 1e-7, as in the paper.
func (e Economy) Race(rng *rand.Rand, periods int) (Race, error) {
	truth, err := e.Truth()
	if err != nil {
		return Race{}, err
	}
	assumed, err := e.assumed()
	if err != nil {
		return Race{}, err
	}
	growth, err := simulate(e.Growth, rng, periods)
	if err != nil {
		return Race{}, err
	}
	race := Race{Title: fmt.Sprintf("%s, one sample of T = %d", e.Name, periods), States: middleGrid(growth)}
	race.Truth = tabulate(reader(truth), race.States)
	truePrices := tabulate(reader(truth), growth[:periods])
	for _, method := range e.entrants(assumed, true) {
		answer, err := method.price(growth)
		var eulerErrors []float64
		if err == nil {
			eulerErrors, err = solve.EulerErrors(answer, e.Growth, e.Prefs, race.States)
		}
		if err != nil {
			race.Warnings = append(race.Warnings, fmt.Sprintf("%s gave no answer: %v", method.name, err))
			continue
		}
		race.Entries = append(race.Entries, Entry{
			Method: method.name, Assumes: method.assumes, Iterations: iterations(answer),
			MSE:        meanSquaredError(answer, growth, truePrices),
			EulerError: floats.Norm(eulerErrors, 2) / math.Sqrt(float64(len(eulerErrors))),
			Prices:     tabulate(reader(answer), race.States),
		})
	}
	return race, nil
}

func iterations(answer curve.Curve) int {
	if solution, ok := answer.(*solve.Solution); ok {
		return solution.Iterations
	}
	return 1
}

func givenText(assumes bool) string {
	if assumes {
		return "an AR(1)"
	}
	return "the sample"
}

// Summary is a column of Table 3 or 4, with Euler-equation errors in place of timings.
func (r Race) Summary() report.Table {
	table := report.Table{
		Title:    r.Title,
		Columns:  []string{"method", "given", "iterations", "MSE", "Euler error"},
		Notes:    []string{"Euler errors are root mean squares over the sample's range, under the true law of motion."},
		Warnings: slices.Clone(r.Warnings),
	}
	for _, entry := range r.Entries {
		table.Add(report.Text(entry.Method), report.Text(givenText(entry.Assumes)), report.Int(entry.Iterations),
			report.Number(entry.MSE), report.Number(entry.EulerError))
	}
	return table
}

// Figure draws the answers against the truth, as in the paper's Figures 9 to 11:
// one panel for the methods given an AR(1), and one for those given the sample.
// The panels share a scale. To stay legible they show PEA of order 1 alone.
func (r Race) Figure() report.Figure {
	var panels []report.Figure
	lo, hi := math.Inf(1), math.Inf(-1)
	for _, assumes := range []bool{true, false} {
		lines := []report.Line{{Name: "true", Y: r.Truth}}
		for _, entry := range r.Entries {
			if entry.Assumes == assumes && slices.Contains(drawnEntrants, entry.Method) {
				lines = append(lines, report.Line{Name: entry.Method, Y: entry.Prices, Style: report.Dashed})
			}
		}
		for _, line := range lines {
			for _, price := range line.Y {
				lo, hi = min(lo, price), max(hi, price)
			}
		}
		panels = append(panels, report.Lines("Given "+givenText(assumes), r.States, lines...).WithAxes("log consumption growth per year", "price / dividend"))
	}
	for i := range panels {
		panels[i].Y.Min, panels[i].Y.Max = lo-(hi-lo)/25, hi+(hi-lo)/25
	}
	return report.Panels(r.Title, panels...)
}

var drawnEntrants = []string{
	perturbationEntrant, projectionEntrant, discretizationEntrant, improvedPEAEntrant(1),
	peaEntrant(1), twoStageEntrant, defaultEntrant,
}
