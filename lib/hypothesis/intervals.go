package hypothesis

import (
	"fmt"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/report"
)

// Intervals are confidence intervals for named estimates, one at a time.
type Intervals struct {
	Level                  float64
	Names                  []string
	Estimate, Lower, Upper []float64
	Warnings               []string // those of the fit
}

// Summary lists each estimate with its interval.
func (i Intervals) Summary() report.Table {
	table := report.Table{
		Title: fmt.Sprintf("%.4g%% confidence intervals", 100*i.Level), Columns: []string{"", "estimate", "lower", "upper"},
		Warnings: slices.Clone(i.Warnings),
	}
	for j, name := range i.Names {
		table.Add(report.Text(name), report.Number(i.Estimate[j]), report.Number(i.Lower[j]), report.Number(i.Upper[j]))
	}
	return table
}
