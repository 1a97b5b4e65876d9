package lucas

import (
	"context"
	"fmt"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dated"
	"github.com/pricingkernel/pricingkernel/lib/internal/sketch"
	"github.com/pricingkernel/pricingkernel/lib/report"
	"github.com/pricingkernel/pricingkernel/lib/series"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// Trees holds a price for each of several trees.
type Trees struct {
	// Prices[i] prices tree i. Each takes the outputs of all the trees, in their order.
	Prices   []*Result
	Warnings []string // those of all the prices
}

// FitTrees prices each of several trees, given a column of stationary output for each,
// all in the same units. Consumption C is their sum, and by eq. 4
//
//	pᵢ(Y) = E[β(C′/C)^−γ·(Y′ᵢ + pᵢ(Y′)) | Y].
//
// The options, and so any Prior, serve every tree.
func FitTrees(outputs [][]float64, prefs utility.CRRA, opts Options) (*Trees, error) {
	return fitTrees(dated.Numbered("outputs", outputs), prefs, opts)
}

// FitTreesSeries is [FitTrees] on the dates that the outputs share.
func FitTreesSeries(outputs []series.Series, prefs utility.CRRA, opts Options) (*Trees, error) {
	rows, err := dated.Join(outputs...)
	if err != nil {
		return nil, err
	}
	for k, output := range outputs {
		if dated.IsRate(output) {
			return nil, check.BadInput("%s is in %q, but a tree's output is a level; to price growing dividends use FitDiscountedSeries", rows.Names[k], output.Units)
		}
		if first := outputs[0].Units; output.Units != first && output.Units != "" && first != "" {
			return nil, check.BadInput("%s is in %q but %s is in %q; outputs are added up, so convert them to one unit and say so with Named", rows.Names[k], output.Units, rows.Names[0], first)
		}
	}
	return fitTrees(rows, prefs, opts)
}

func fitTrees(outputs dated.Rows, prefs utility.CRRA, opts Options) (*Trees, error) {
	if opts.Form != Price {
		return nil, check.BadInput("Form has no meaning for several trees, whose outputs are levels; to price growing dividends use FitDiscounted")
	}
	e, err := newEconomy(outputs, prefs, Price)
	if err != nil {
		return nil, err
	}
	trees := &Trees{Warnings: e.warnings}
	for i := range outputs.Columns {
		price, err := e.ofTree(i).fit(context.Background(), outputs, opts)
		if err != nil {
			return nil, fmt.Errorf("pricing %s: %w", outputs.Names[i], err)
		}
		trees.Prices = append(trees.Prices, price)
		for _, warning := range price.Warnings[len(e.warnings):] {
			trees.Warnings = append(trees.Warnings, fmt.Sprintf("Tree %d: %s", i+1, warning))
		}
	}
	return trees, nil
}

// Summary gives each price at low, middling and high output of the first tree.
func (t *Trees) Summary() report.Table {
	const title = "Prices of the trees"
	if len(t.Prices) == 0 {
		return report.Table{Title: title}
	}
	state := t.Prices[0].State
	table := sketch.Quantiles(title, state.Labels.Variables[0]+", with any other output at its median", state.Data)
	for i, price := range t.Prices {
		name := fmt.Sprintf("tree %d", i+1)
		if price.Names != nil {
			name = price.Names[i]
		}
		table.Add(name, false, price)
	}
	table.Warnings = slices.Clone(t.Warnings)
	return table.Table
}

// Figure has a row for each tree, which draws its price against each output.
func (t *Trees) Figure() report.Figure {
	figure := report.Figure{Title: "Prices of the trees", PanelColumns: len(t.Prices)}
	for i, price := range t.Prices {
		row := price.Figure()
		if len(row.Panels) == 0 {
			row.Panels = []report.Figure{row}
		}
		for _, panel := range row.Panels {
			panel.Title, panel.Warnings = fmt.Sprintf("Tree %d", i+1), nil
			figure.Panels = append(figure.Panels, panel)
		}
	}
	return figure.WithWarnings(t.Warnings...)
}
