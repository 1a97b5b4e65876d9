package economy

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/progress"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// Compare sets moments side by side, under their Names. A model's column holds the
// median across samples, and beneath it the 5th and 95th percentiles.
func Compare(all ...*Moments) report.Table {
	table := report.Table{Title: "Annual moments", Columns: []string{""}}
	var shown []*Moments
	for i, m := range all {
		if m == nil || m.Years == 0 {
			table.Warnings = append(table.Warnings, fmt.Sprintf("Argument %d of Compare holds no moments, and is left out. Check the error of the call that made it.", i))
			continue
		}
		name := m.Name
		for n := 2; slices.Contains(table.Columns, name); n++ {
			name = fmt.Sprintf("%s (%d)", m.Name, n)
		}
		shown, table.Columns = append(shown, m), append(table.Columns, name)
		for _, warning := range m.Warnings {
			table.Warnings = append(table.Warnings, name+": "+warning)
		}
		if !slices.Contains(table.Notes, m.describe()) {
			table.Notes = append(table.Notes, m.describe())
		}
	}
	simulated := slices.ContainsFunc(shown, func(m *Moments) bool { return m.Reps > 0 })
	for _, s := range statistics {
		medians, spreads := []report.Cell{report.Text(s.name)}, []report.Cell{{}}
		for _, m := range shown {
			var spread report.Cell
			if m.Reps > 0 {
				spread = report.Text(fmt.Sprintf("[%v, %v]", s.cell(m.Low), s.cell(m.High)))
			}
			medians, spreads = append(medians, s.cell(m.Median)), append(spreads, spread)
		}
		if table.Add(medians...); simulated {
			table.Add(spreads...)
		}
	}
	if simulated {
		table.Notes = append(table.Notes, "A model's number is the median across samples, with the 5th and 95th percentiles in brackets.")
		if slices.ContainsFunc(shown, func(m *Moments) bool { return m.Years != shown[0].Years }) {
			table.Warnings = append(table.Warnings, "The samples differ in length, on which medians and spreads depend. Give every Simulation the Years of the data.")
		}
	}
	table.Notes = append(table.Notes, logsNote)
	return table
}

// CompareModels solves each model, simulates 1,000 samples as long as the data,
// and gives the table of [Compare].
func CompareModels(ctx context.Context, data *Moments, models ...Model) (report.Table, error) {
	simulated, err := simulateLike(ctx, data, models)
	if err != nil {
		return report.Table{}, err
	}
	return Compare(append([]*Moments{data}, simulated...)...), nil
}

// ChartModels is [CompareModels] as a picture of six main moments. Each model has
// its median and the range that holds nine samples in ten, and the data have a line.
func ChartModels(ctx context.Context, data *Moments, models ...Model) (report.Figure, error) {
	simulated, err := simulateLike(ctx, data, models)
	if err != nil {
		return report.Figure{}, err
	}
	figure := report.Panels(fmt.Sprintf("Annual moments in samples of %d years", data.Years)).WithWarnings(Compare(append(simulated, data)...).Warnings...)
	figure.PanelColumns, figure.Height = 2, 420+60*len(models)
	for _, s := range statistics {
		if !s.charted {
			continue
		}
		ranges, medians := report.Line{Name: "nine samples in ten"}, report.Line{Name: "median", Style: report.Points}
		panel := report.Figure{Title: s.name}.WithRules(report.Rule{Name: data.Name, At: s.cell(data.Median).Value, Vertical: true})
		for _, m := range slices.Backward(simulated) {
			panel.Categories = append(panel.Categories, m.Name)
			height := float64(len(panel.Categories))
			medians.Add(s.cell(m.Median).Value, height)
			for _, x := range []float64{s.cell(m.Low).Value, s.cell(m.High).Value, math.NaN()} {
				ranges.Add(x, height)
			}
		}
		figure.Panels = append(figure.Panels, panel.WithLines(ranges, medians))
	}
	return figure, nil
}

func simulateLike(ctx context.Context, data *Moments, models []Model) ([]*Moments, error) {
	if data == nil || data.Years == 0 || slices.Contains(models, nil) {
		return nil, check.BadInput("the data or a model is missing; pass the result of Observed, and then models such as BansalYaron()")
	}
	var all []*Moments
	quiet := progress.With(ctx, nil)
	for i, model := range models {
		e, err := model.Solve(quiet)
		if err != nil {
			return nil, fmt.Errorf("models[%d]: %w", i, err)
		}
		m, err := e.Moments(quiet, Simulation{Years: data.Years})
		if err != nil {
			return nil, fmt.Errorf("models[%d]: %w", i, err)
		}
		all = append(all, m)
		progress.Report(ctx, i+1, len(models))
	}
	return all, nil
}
