package series

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pricingkernel/pricingkernel/lib/report"
)

// Overlay draws the columns on one pair of axes, under their names. It warns if their
// Units differ, and passes on the warnings in their Notes.
func (f Frame) Overlay(title string) report.Figure {
	if err := f.Err(); err != nil {
		return report.Figure{Title: err.Error()}
	}
	first := f.Columns[0]
	figure := report.Figure{Title: title, X: report.Axis{Label: "Date", Dates: true}, Y: report.Axis{Label: first.Units}}
	for _, column := range f.Columns {
		figure.Lines = append(figure.Lines, report.Line{Name: column.label(), X: column.Years(), Y: slices.Clone(column.Values)})
		if column.Units != first.Units {
			figure.Warnings = append(figure.Warnings, fmt.Sprintf("The Units of %s are %q, and those of the axis %q. If they are the same, say so with Named.",
				column.label(), column.Units, first.Units))
		}
		for _, note := range column.Notes {
			if warning, found := strings.CutPrefix(note, "Warning: "); found {
				figure.Warnings = appendNew(figure.Warnings, warning)
			}
		}
	}
	return figure
}
