package economy_test

import (
	"slices"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/economy"
)

func TestTheChartShowsTheNumbersOfTheTable(t *testing.T) {
	data := &economy.Moments{Name: "Data", Years: 30, Median: economy.Statistics{Excess: 0.07}}
	models := []economy.Model{economy.MehraPrescott(), economy.Barro()}
	table, err := economy.CompareModels(t.Context(), data, models...)
	testkit.NoError(t, err)
	figure, err := economy.ChartModels(t.Context(), data, models...)
	testkit.NoError(t, err)
	for _, panel := range figure.Panels {
		row := table.Only(panel.Title).Rows[0]
		testkit.Near(t, panel.Title, panel.Rules[0].At, row[1].Value, 0)
		for i, name := range panel.Categories {
			testkit.Near(t, name, panel.Lines[1].X[i], row[slices.Index(table.Columns, name)].Value, 0)
		}
	}
	if len(figure.Panels) != 6 {
		t.Errorf("got %d panels", len(figure.Panels))
	}
}
