package chart

import (
	"cmp"
	"fmt"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

const (
	mostPanels     = 64
	mostCategories = 40
	mostBins       = 10_000
	mostSize       = 4000 // of Width and Height
)

func validatePage(f report.Figure) error {
	return check.First(
		check.Count("Width", f.Width, 0, mostSize),
		check.Count("Height", f.Height, 0, mostSize),
		check.Count("PanelColumns", f.PanelColumns, 0, mostPanels),
	)
}

// appendPanels adds the figures that hold f's data, so that panels of panels
// join one grid.
func appendPanels(panels []report.Figure, f report.Figure, depth int) ([]report.Figure, error) {
	if len(panels) >= mostPanels || depth > mostPanels {
		return nil, check.BadInput("the figure has more than %d panels; split it into several", mostPanels)
	}
	if len(f.Panels) == 0 {
		return append(panels, f), nil
	}
	if len(f.Lines)+len(f.Bands)+len(f.Histograms)+len(f.Rules)+len(f.Rug) > 0 || f.HeatMap != nil {
		return nil, check.BadInput("figure %q has both Panels and data of its own; put the data in a panel", f.Title)
	}
	for _, panel := range f.Panels {
		panel.X.Label, panel.Y.Label = cmp.Or(panel.X.Label, f.X.Label), cmp.Or(panel.Y.Label, f.Y.Label)
		if depth > 0 && f.Title != "" && panel.Title != "" {
			panel.Title = f.Title + ": " + panel.Title
		} else if depth > 0 {
			panel.Title += f.Title
		}
		var err error
		if panels, err = appendPanels(panels, panel, depth+1); err != nil {
			return nil, err
		}
	}
	return panels, nil
}

func validatePanel(f report.Figure) error {
	var errs []error
	if f.X.Log && f.X.Dates || f.Y.Log && f.Y.Dates {
		errs = append(errs, check.BadInput("an axis has both Log and Dates; choose one"))
	}
	if n := len(f.Categories); n > mostCategories || n > 0 && (f.Y.Log || f.Y.Dates) {
		errs = append(errs, check.BadInput("the figure has %d Categories; give at most %d, on a y axis without Log or Dates", n, mostCategories))
	}
	for i, line := range f.Lines {
		name := describe("Lines", i, line.Name)
		errs = append(errs, check.SameLength("Y of "+name, line.Y, "its X", line.X))
		if n := len(line.Labels); n > 0 && n != len(line.X) {
			errs = append(errs, check.BadInput("%s has %d Labels for %d points; give one for each point, or none", name, n, len(line.X)))
		}
		if line.Style < report.Solid || line.Style > report.Faint {
			errs = append(errs, check.BadInput("%s has Style %d; use report.Solid, Dashed, Points, LinePoints or Faint", name, line.Style))
		}
	}
	for i, band := range f.Bands {
		name := describe("Bands", i, band.Name)
		errs = append(errs, check.SameLength("Lower of "+name, band.Lower, "its X", band.X),
			check.SameLength("Upper of "+name, band.Upper, "its X", band.X))
	}
	for i, histogram := range f.Histograms {
		errs = append(errs, check.Count("Bins of "+describe("Histograms", i, histogram.Name), histogram.Bins, 0, mostBins))
	}
	if m := f.HeatMap; m != nil {
		errs = append(errs, validateGrid("HeatMap.X", m.X, f.X), validateGrid("HeatMap.Y", m.Y, f.Y))
		if len(m.Z) != len(m.Y) {
			errs = append(errs, check.BadInput("HeatMap.Z has %d rows but HeatMap.Y has %d; Z[j][i] is the value at X[i], Y[j]", len(m.Z), len(m.Y)))
		}
		for j, row := range m.Z {
			errs = append(errs, check.SameLength(fmt.Sprintf("HeatMap.Z[%d]", j), row, "HeatMap.X", m.X))
		}
	}
	return check.First(errs...)
}

func describe(field string, i int, name string) string {
	if name == "" {
		return fmt.Sprintf("%s[%d]", field, i)
	}
	return fmt.Sprintf("%s[%d] (%q)", field, i, name)
}

func validateGrid(name string, grid []float64, axis report.Axis) error {
	if err := check.Finite(name, grid); err != nil {
		return err
	}
	for i, v := range grid {
		if axis.Log && v <= 0 {
			return check.BadInput("%s[%d] is %v; on a log axis a heat map's grid must lie above 0", name, i, v)
		}
		if i > 0 && (v == grid[i-1] || v > grid[i-1] != (grid[1] > grid[0])) {
			return check.BadInput("%s[%d] is %v after %v; sort the grid and drop repeats", name, i, v, grid[i-1])
		}
	}
	return nil
}
