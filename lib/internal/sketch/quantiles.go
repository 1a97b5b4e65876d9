package sketch

import (
	"fmt"

	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// QuantileTable sets curves of one sample side by side.
type QuantileTable struct {
	report.Table
	points [][]float64
}

// Quantiles starts a table at the 10%, 50% and 90% quantiles of the first state, which
// has the given name, and at the median of any other.
func Quantiles(title, name string, states [][]float64) *QuantileTable {
	t := &QuantileTable{Table: report.Table{
		Title: title, Columns: []string{""},
		Notes: []string{fmt.Sprintf("The columns are the 10%%, 50%% and 90%% quantiles of %s. Standard errors are in parentheses.", name)},
	}}
	for _, p := range []float64{0.1, 0.5, 0.9} {
		point := Medians(states)
		point[0] = sample.Quantile(states[0], p)
		t.points, t.Columns = append(t.points, point), append(t.Columns, fmt.Sprintf("at %.3g", point[0]))
	}
	return t
}

// Add gives a curve a row.
func (t *QuantileTable) Add(name string, inPercent bool, c curve.Estimate) {
	unit := 1.0
	if inPercent {
		unit, name = 100, name+", %"
	}
	row := []report.Cell{report.Text(name)}
	for _, point := range t.points {
		row = append(row, report.Estimate(unit*c.At(point...), unit*c.StdErr(point...)))
	}
	t.Table.Add(row...)
}

// Medians returns that of each column.
func Medians(columns [][]float64) (point []float64) {
	for _, column := range columns {
		point = append(point, sample.Quantile(column, 0.5))
	}
	return point
}
