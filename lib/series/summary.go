package series

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/report"
)

var statisticNames = []string{"Mean", "Std. dev.", "Minimum", "Maximum", "Autocorrelation"}

// statistics returns the cells for statisticNames, leaving gaps out.
func (s Series) statistics() []report.Cell {
	known := slices.DeleteFunc(slices.Clone(s.Values), math.IsNaN)
	if len(known) == 0 {
		known = []float64{math.NaN()}
	}
	mean, stdDev := stat.MeanStdDev(known, nil)
	cells := []report.Cell{report.Number(mean), report.Number(stdDev), report.Number(slices.Min(known)), report.Number(slices.Max(known))}
	if math.Abs(mean-1) < 0.5 { // four digits of a gross rate would leave one of the rate
		for i := range cells {
			cells[i] = cells[i].Round(5)
		}
	}
	return append(cells, report.Number(autocorrelation(s.Values, mean, 1)).Round(2))
}

// Summary gives the span, units, moments and source, and warns of gaps.
func (s Series) Summary() report.Table {
	table := report.Table{Title: s.label(), Columns: []string{"", "Value"}}
	if err := s.Err(); err != nil {
		table.Warnings = []string{err.Error()}
		return table
	}
	gaps := s.Gaps()
	table.Add(report.Text("Dates"), report.Text(s.span()))
	if s.Units != "" {
		table.Add(report.Text("Units"), report.Text(s.Units))
	}
	table.Add(report.Text("Observations"), report.Int(len(s.Values)-len(gaps)))
	for i, cell := range s.statistics() {
		table.Add(report.Text(statisticNames[i]), cell)
	}
	table.Notes = appendNew(slices.Clone(s.Notes), s.credit())
	if len(gaps) > 0 {
		table.Warnings = []string{fmt.Sprintf("No value at %s.", listDates(gaps))}
	}
	return withRateWarning(table)
}

// withRateWarning raises the note on interpolated returns to a warning.
func withRateWarning(table report.Table) report.Table {
	if i := slices.Index(table.Notes, inventedRates); i >= 0 {
		table.Notes, table.Warnings = slices.Delete(table.Notes, i, i+1), append(table.Warnings, inventedRates)
	}
	return table
}

func (s Series) credit() string {
	switch {
	case s.Source == "":
		return ""
	case s.Vintage == "":
		return fmt.Sprintf("Source: %s.", s.Source)
	default:
		return fmt.Sprintf("Source: %s (%s).", s.Source, s.Vintage)
	}
}

// Figure draws the series against time.
func (s Series) Figure() report.Figure {
	figure := report.Figure{Title: s.label(), X: report.Axis{Label: "Date", Dates: true}, Y: report.Axis{Label: s.Units}}
	if s.Units == "" {
		figure.Y.Label = s.label()
	}
	if err := s.Err(); err != nil {
		figure.Title = err.Error()
		return figure
	}
	figure.Lines = []report.Line{{X: s.Years(), Y: slices.Clone(s.Values)}}
	return figure
}

// Lines draws series against time on one pair of axes, each over its own dates and
// under its own name. It warns if their Units differ, and passes on the warnings of
// a fit that made one.
func Lines(title string, columns ...Series) report.Figure {
	figure := report.Figure{Title: title, X: report.Axis{Label: "Date", Dates: true}}
	var units []string
	for _, s := range columns {
		if err := s.Err(); err != nil {
			figure.Warnings = appendNew(figure.Warnings, err.Error())
			continue
		}
		figure.Lines = append(figure.Lines, report.Line{Name: s.label(), X: s.Years(), Y: slices.Clone(s.Values)})
		units = appendNew(units, s.Units)
		for _, note := range s.Notes {
			if warning, found := strings.CutPrefix(note, "Warning: "); found {
				figure.Warnings = appendNew(figure.Warnings, warning)
			}
		}
	}
	figure.Y.Label = strings.Join(units, "; ")
	if len(units) > 1 {
		figure.Warnings = append(figure.Warnings, fmt.Sprintf("The series share an axis, but their units differ: %q.", units))
	}
	return figure
}

// Summary gives the units and moments of each column.
func (f Frame) Summary() report.Table {
	table := report.Table{Title: "Joined series", Columns: slices.Concat([]string{"Series", "Units"}, statisticNames)}
	if err := f.Err(); err != nil {
		table.Warnings = []string{err.Error()}
		return table
	}
	table.Title = f.title()
	var all Series
	for _, column := range f.Columns {
		table.Add(append([]report.Cell{report.Text(column.label()), report.Text(column.Units)}, column.statistics()...)...)
		table.Notes = appendNew(table.Notes, column.Notes...)
		all.Source, all.Vintage = bothTexts(all.Source, column.Source), bothTexts(all.Vintage, column.Vintage)
	}
	table.Notes = appendNew(table.Notes, all.credit())
	return withRateWarning(table)
}

// Figure draws each column in a panel of its own, since units differ.
func (f Frame) Figure() report.Figure {
	if err := f.Err(); err != nil {
		return report.Figure{Title: err.Error()}
	}
	figure := report.Panels(f.title())
	for _, column := range f.Columns {
		figure.Panels = append(figure.Panels, column.Figure())
	}
	return figure
}

func (f Frame) title() string {
	s := f.Columns[0]
	return fmt.Sprintf("%d %v observations, %v to %v", len(s.Values), s.Frequency(), s.Start(), s.End())
}
