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
			race.Warnings = append(race.Warnings, fmt.Sprintf("%s gave no answer: %v", label(method.name), err))
			continue
		}
		race.Entries = append(race.Entries, Entry{
			Method: label(method.name), Assumes: method.assumes, Iterations: iterations(answer),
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
		Title:   r.Title,
		Columns: []string{"method", "given", "iterations", "MSE", "Euler error"},
		Notes: []string{"Euler errors are root mean squares over the sample's range, under the true law of motion. " +
			"Methods that iterate stop at 1e-7, so their errors can exceed those of the studies, which solve PEA exactly.", readingsNote},
		Warnings: slices.Clone(r.Warnings),
	}
	for _, entry := range r.Entries {
		table.Add(report.Text(entry.Method), report.Text(givenText(entry.Assumes)), report.Int(entry.Iterations),
			report.Number(entry.MSE), report.Number(entry.EulerError))
	}
	return table
}

// Figure draws each answer's distance from the truth, on a log scale: one panel for
// the methods given an AR(1), and one for those given the sample. A dip is where an
// answer crosses the truth. To stay legible the panels show PEA of order 1 alone.
func (r Race) Figure() report.Figure {
	figure := r.panels("|error| / true price (log scale)", func(price, truth float64) float64 { return max(math.Abs(price/truth-1), 1e-12) })
	lo, hi := math.Inf(1), math.Inf(-1)
	for _, panel := range figure.Panels {
		for _, line := range panel.Lines {
			for _, y := range line.Y {
				lo, hi = min(lo, y), max(hi, y)
			}
		}
	}
	for i := range figure.Panels {
		if y := &figure.Panels[i].Y; lo < hi {
			y.Log, y.Min, y.Max = true, lo/2, 2*hi
		}
	}
	return figure
}

// PriceFigure draws the answers themselves beside the truth, as the paper's Figures 9 to 11 do.
func (r Race) PriceFigure() report.Figure {
	figure := r.panels("price / dividend", func(price, _ float64) float64 { return price })
	for i := range figure.Panels {
		figure.Panels[i].Lines = append(figure.Panels[i].Lines, report.Line{Name: "true", X: r.States, Y: r.Truth, Style: report.Dashed})
	}
	return figure
}

func (r Race) panels(axis string, show func(price, truth float64) float64) report.Figure {
	figure := report.Figure{Title: r.Title}
	for _, assumes := range []bool{true, false} {
		panel := report.Figure{Title: "Given " + givenText(assumes), Lines: blankLines(len(drawnEntrants))}
		for _, entry := range r.Entries {
			slot := slices.IndexFunc(drawnEntrants, func(name string) bool { return label(name) == entry.Method })
			if entry.Assumes != assumes || slot < 0 {
				continue
			}
			line := report.Line{Name: entry.Method, X: r.States}
			for i, price := range entry.Prices {
				line.Y = append(line.Y, show(price, r.Truth[i]))
			}
			panel.Lines[slot] = line
		}
		figure.Panels = append(figure.Panels, panel.WithAxes("log consumption growth per year", axis))
	}
	return figure.WithWarnings(r.Warnings...)
}

// blankLines draw nothing. A line's colour follows its place, so they let a colour
// keep its meaning from panel to panel.
func blankLines(n int) []report.Line { return slices.Repeat([]report.Line{{Style: report.Points}}, n) }

var drawnEntrants = []string{
	perturbationEntrant, projectionEntrant, discretizationEntrant, improvedPEAEntrant(1),
	peaEntrant(1), twoStageEntrant, defaultEntrant,
}
