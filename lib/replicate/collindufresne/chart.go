package collindufresne

import (
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/report"
	"github.com/pricingkernel/pricingkernel/lib/study"
)

// Chart draws a result of [Table2] or [Table3], with a panel for each moment and a row
// for each economy. Our values stand beside the published ones.
func Chart(result study.Result) (report.Figure, error) {
	table := result.Summary()
	figure := report.Figure{Title: table.Title, PanelColumns: 2, Warnings: slices.Clone(table.Warnings)}
	for k, heading := range table.Columns {
		if k == 0 || heading != publishedHeading {
			continue
		}
		panel := report.Figure{Title: table.Columns[k-1]}
		ours, published := report.Line{Name: "ours", Style: report.Points}, report.Line{Name: "published", Style: report.Points}
		for _, row := range slices.Backward(table.Rows) {
			panel.Categories = append(panel.Categories, row[0].Text)
			// A little apart, since the two mostly coincide.
			height := float64(len(panel.Categories))
			ours.Add(row[k-1].Value, height+0.15)
			published.Add(row[k].Value, height-0.15)
		}
		figure.Panels = append(figure.Panels, panel.WithLines(ours, published))
	}
	if len(figure.Panels) == 0 {
		return report.Figure{}, check.BadInput("the study %q has no published values; pass the result of Table2 or Table3", result.Name)
	}
	figure.Height = (len(figure.Panels) + 1) / 2 * (90 + 20*len(table.Rows))
	return figure, nil
}

const publishedHeading = "paper"
