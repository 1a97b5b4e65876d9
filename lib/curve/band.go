package curve

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/report"
)

// Band is an interval around a curve at each of several points.
type Band struct {
	Level    float64
	Uniform  bool // covers all the points at once, not one at a time
	Credible bool // a posterior probability, not a confidence level

	Points              [][]float64 // Points[i] holds the coordinates of point i
	Value, Lower, Upper []float64   // Upper may be +Inf
	Outside             []bool      // the point lies beyond the data
	// Doubtful marks points at which the band is known to cover less than it claims.
	// It is nil for a method that marks none.
	Doubtful []bool

	Warnings []string // those of the fit, and any about the band itself
}

// Name says what kind of band this is, as in "95% uniform credible band".
func (b Band) Name() string {
	scope, kind := "pointwise", "confidence"
	if b.Uniform {
		scope = "uniform"
	}
	if b.Credible {
		kind = "credible"
	}
	return fmt.Sprintf("%.4g%% %s %s band", 100*b.Level, scope, kind)
}

// Summary lists the band point by point.
func (b Band) Summary() report.Table {
	table := report.Table{Title: b.Name(), Columns: []string{"x"}}
	if len(b.Points) > 0 && len(b.Points[0]) > 1 {
		table.Columns = nil
		for k := range b.Points[0] {
			table.Columns = append(table.Columns, fmt.Sprintf("x%d", k+1))
		}
	}
	table.Columns = append(table.Columns, "estimate", "lower", "upper")
	marked := slices.Contains(b.Doubtful, true)
	if marked {
		table.Columns = append(table.Columns, "coverage")
		table.Notes = []string{"At a doubtful point the band can cover much less than it claims."}
	}
	for i, point := range b.Points {
		var row []report.Cell
		for _, v := range append(slices.Clone(point), b.Value[i], b.Lower[i], b.Upper[i]) {
			row = append(row, report.Number(v))
		}
		if marked && b.Doubtful[i] {
			row = append(row, report.Text("doubtful"))
		} else if marked {
			row = append(row, report.Text(""))
		}
		table.Add(row...)
	}
	table.Warnings = b.doubts()
	return table
}

// doubts are the band's warnings, and one for any points outside the data.
func (b Band) doubts() []string {
	outside := 0
	for _, beyond := range b.Outside {
		if beyond {
			outside++
		}
	}
	if outside == 0 {
		return slices.Clone(b.Warnings)
	}
	return append(slices.Clip(b.Warnings), fmt.Sprintf("%d of %d points lie outside the data and repeat the value at its nearest edge.", outside, len(b.Points)))
}

// Figure draws the curve and its band against the state, or against the number
// of the point where there are several state variables.
func (b Band) Figure() report.Figure {
	label := "state"
	x := make([]float64, len(b.Points))
	for i, point := range b.Points {
		x[i] = point[0]
		if len(point) > 1 {
			x[i], label = float64(i), "point"
		}
	}
	figure := report.Lines("Estimate with its "+b.Name(), x, report.Line{Name: "estimate", Y: b.Value})
	figure.Bands = []report.Band{{Name: b.Name(), X: x, Lower: b.Lower, Upper: b.Upper}}
	if slices.Contains(b.Doubtful, true) {
		figure.Bands = append(figure.Bands, b.doubtfulPart(x))
	}
	// An upper edge that is all but infinite would flatten the rest.
	if len(x) > 0 {
		top := floats.Max(b.Value)
		if top += 4 * (top - floats.Min(b.Lower)); floats.Max(b.Upper) > top {
			figure.Y.Min, figure.Y.Max = floats.Min(b.Lower), top
		}
	}
	return figure.WithAxes(label, "value").WithWarnings(b.doubts()...)
}

func (b Band) doubtfulPart(x []float64) report.Band {
	part := report.Band{Name: "where it may cover less", Fade: true, X: x, Lower: slices.Clone(b.Lower), Upper: slices.Clone(b.Upper)}
	for i, doubtful := range b.Doubtful {
		if !doubtful {
			part.Lower[i], part.Upper[i] = b.Value[i], b.Value[i]
		}
	}
	return part
}
