package cui

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pricingkernel/pricingkernel/lib/progress"
	"github.com/pricingkernel/pricingkernel/lib/pspline"
	"github.com/pricingkernel/pricingkernel/lib/report"
	"github.com/pricingkernel/pricingkernel/lib/study"
)

// Comparison is two of the paper's simulation tables, cut to one short table and
// one chart in which the published values stand beside ours.
type Comparison struct {
	Table report.Table
	Chart report.Figure
}

// Summary is the table.
func (c Comparison) Summary() report.Table { return c.Table }

// Figure is the chart.
func (c Comparison) Figure() report.Figure { return c.Chart }

// number reads a published number, and is NaN for none.
func number(printed string) float64 {
	value, err := strconv.ParseFloat(printed, 64)
	if err != nil {
		return math.NaN()
	}
	return value
}

// CompareDesigns runs the designs of Tables 1 and 2 with the basis of Figures 1 to 8,
// quadratic splines on 50 intervals. Zero replications mean the paper's 400.
func CompareDesigns(ctx context.Context, reps int) (Comparison, error) {
	// The palette gives each of the first two lines and its published points kindred colours.
	fits := []namedFit{penalizedFit, unpenalizedFit, defaultFit, {"two-stage", pspline.Options{Method: pspline.TwoStage, PenaltyOrder: 1}}}
	b, designs := len(designBases)-1, Designs()
	table := report.Table{
		Title:   "Tables 1 and 2: integrated mean squared error, with quadratic splines on 50 intervals",
		Columns: []string{"design", "T", "published, unpenalized", "unpenalized", "published, penalized", "structural GCV", "two-stage GCV", "our default"},
		Notes:   []string{readingsNote, "The paper does not give its noise. Ours was fitted to these tables, so agreement in level is weak evidence."},
	}
	chart := report.Figure{Title: table.Title, PanelColumns: 4}
	for i, d := range designs {
		result, err := d.studyOn(designBases[b:], fits).Run(progress.With(ctx, nil), study.Options{Reps: reps})
		if err != nil {
			return Comparison{}, err
		}
		var lines []report.Line
		for _, f := range fits {
			lines = append(lines, report.Line{Name: f.label()})
		}
		lines = append(lines, report.Line{Name: "published, unpenalized", Style: report.Points}, report.Line{Name: "published, penalized", Style: report.Points})
		var sizes []float64
		for size, periods := range designSizes {
			var values []float64
			for _, f := range fits {
				values = append(values, result.Outcome(cell{periods, designBases[b]}.outcome(f.name)).Mean)
			}
			printed := publishedDesigns[d.Name][b][size]
			values, sizes = append(values, number(printed[0]), number(printed[1])), append(sizes, float64(periods))
			cells := []report.Cell{report.Text(d.Name), report.Int(periods)}
			for _, k := range []int{4, 1, 5, 0, 3, 2} { // the lines, in the order of the columns
				lines[k].Y, cells = append(lines[k].Y, values[k]), append(cells, report.Number(values[k]).Round(4))
			}
			table.Add(cells...)
		}
		panel := report.Lines(d.Name, sizes, lines...)
		panel.X.Min, panel.X.Max, panel.Y.Log = 200, 550, true
		chart.Panels = append(chart.Panels, panel)
		table.Warnings = append(table.Warnings, failures(d.Name, result)...)
		reps = len(result.Values)
		progress.Report(ctx, i+1, len(designs))
	}
	table.Warnings = append(table.Warnings, fmt.Sprintf("Ours are means of %d samples, and one wild fit can move a mean. Design.Study gives their standard errors.", reps))
	return Comparison{table, chart.WithAxes("periods T", "error (log scale)").WithWarnings(table.Warnings...)}, nil
}

// failures counts the samples that gave no answer. The study's other warnings, one
// for each unsteady mean, would bury the table.
func failures(design string, r study.Result) []string {
	var counts []string
	for _, name := range r.Outcomes {
		if o := r.Outcome(name); o.Failed > 0 {
			counts = append(counts, fmt.Sprintf("%d at %s", o.Failed, strings.Replace(name, twoStageEntrant, label(twoStageEntrant), 1)))
		}
	}
	if counts == nil {
		return nil
	}
	return []string{fmt.Sprintf("%s: of %d samples, those that gave no answer are left out: %s.", design, len(r.Values), strings.Join(counts, "; "))}
}

// CompareRaces runs the economies of Tables 3 and 4 at the paper's sample sizes, with
// PEA of order 1 alone. Zero replications mean 400.
func CompareRaces(ctx context.Context, reps int) (Comparison, error) {
	table := report.Table{
		Title:   "Tables 3 and 4: mean squared error",
		Columns: []string{"economy", "method", "published, T=250", "ours, T=250", "published, larger T", "ours, larger T"},
		Notes: []string{"The larger T is 1000, and 5000 in B.2. The paper seems to print one sample's errors; ours are medians.",
			"The paper omits the solvers' settings, and no reading of B.2 that we tried gives its errors. Two-stage GCV is our reading of its GCV."},
	}
	chart, races := report.Figure{Title: table.Title + ", at two sample sizes"}, publishedRaces()
	for i, p := range races {
		result, err := contest{economy: p.economy, sizes: p.sizes[:], only: drawnEntrants, score: meanSquaredError}.study().
			Run(progress.With(ctx, nil), study.Options{Reps: reps})
		if err != nil {
			return Comparison{}, err
		}
		panel := report.Figure{Title: p.economy.Name, X: report.Axis{Log: true}, Y: report.Axis{Log: true}}
		var published []float64
		for _, method := range drawnEntrants {
			cells, points := []report.Cell{report.Text(p.economy.Name), report.Text(label(method))}, report.Line{Name: label(method), Style: report.Points}
			row := slices.IndexFunc(p.rows, func(r publishedSolver) bool { return r.method == method })
			for size, periods := range p.sizes {
				o := result.Outcome(raceOutcome(periods, method))
				if row < 0 {
					cells = append(cells, report.Text(""), report.Number(o.Median))
					continue
				}
				x := number(p.rows[row].mse[size])
				cells, published = append(cells, report.Number(x), report.Number(o.Median)), append(published, x)
				points.X, points.Y = append(points.X, x), append(points.Y, o.Median)
			}
			if table.Add(cells...); row >= 0 {
				panel.Lines = append(panel.Lines, points)
			}
		}
		ends := []float64{slices.Min(published), slices.Max(published)}
		panel.Lines = append(panel.Lines, report.Line{Name: "equal", X: ends, Y: slices.Clone(ends), Style: report.Faint})
		chart.Panels = append(chart.Panels, panel)
		table.Warnings = append(table.Warnings, failures(p.economy.Name, result)...)
		progress.Report(ctx, i+1, len(races))
	}
	return Comparison{table, chart.WithAxes("published error", "our median error").WithWarnings(table.Warnings...)}, nil
}
