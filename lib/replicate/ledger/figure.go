package ledger

import (
	"slices"
	"strings"

	"github.com/pricingkernel/pricingkernel/lib/report"
)

// Figure sets our values against the published ones, with a panel for each table
// or section. It leaves out rows for which the paper prints no number, and those of
// the design, such as sample sizes, which would set the scale.
func (l Ledger) Figure() report.Figure {
	const title = "Published numbers and ours"
	printed := slices.DeleteFunc(slices.Clone(l), func(row Row) bool { return row.Published == nil || row.Uncounted == Design })
	if len(printed) == 0 {
		return report.Figure{Title: title}.WithWarnings("None of these rows has a published result to draw.")
	}
	source := func(row Row) string {
		table, _, _ := strings.Cut(row.Item, ",")
		return row.Paper + ": " + table
	}
	var panels []report.Figure
	for _, rows := range groupBy(printed, source) {
		panels = append(panels, agreement(source(rows[0]), rows))
	}
	return report.Panels(title, panels...).WithAxes("published", "ours")
}

// agreement is on log scales where the values are positive and span a factor of 50.
func agreement(title string, rows Ledger) report.Figure {
	figure := report.Figure{Title: title}
	var all []float64
	for _, status := range []Status{Close, Differs, Reproduces} { // in the order of blue, red and green
		cloud := report.Line{Name: string(status), Style: report.Points}
		for _, row := range rows.WithStatus(status) {
			cloud.X, cloud.Y = append(cloud.X, *row.Published), append(cloud.Y, row.Ours)
			all = append(all, *row.Published, row.Ours)
		}
		figure.Lines = append(figure.Lines, cloud)
	}
	if len(all) == 0 {
		return figure
	}
	ends := []float64{slices.Min(all), slices.Max(all)}
	figure.Lines = append(figure.Lines, report.Line{Name: "equal", X: ends, Y: slices.Clone(ends), Style: report.Faint})
	figure.X.Log = ends[0] > 0 && ends[1] > 50*ends[0]
	figure.Y.Log = figure.X.Log
	return figure
}
