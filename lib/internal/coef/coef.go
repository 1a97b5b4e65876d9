// Package coef presents named estimates with standard errors, alike for
// regressions and GMM.
package coef

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pricingkernel/pricingkernel/lib/hypothesis"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// Estimates are asymptotically normal, or follow Student's t if DF is above 0.
type Estimates struct {
	Names          []string
	Values, StdErr []float64
	Cov            [][]float64
	DF             int
	Warnings       []string
}

func (e Estimates) law() interface {
	CDF(float64) float64
	Quantile(float64) float64
} {
	if e.DF > 0 {
		return distuv.StudentsT{Sigma: 1, Nu: float64(e.DF)}
	}
	return distuv.UnitNormal
}

// PValue is that of the two-sided test that estimate j is zero.
func (e Estimates) PValue(j int) float64 {
	if e.Values[j] == 0 {
		return 1
	}
	return 2 * e.law().CDF(-min(math.Abs(e.Values[j])/e.StdErr[j], 1e100))
}

// Table gives each estimate's t statistic and p-value.
func (e Estimates) Table(title, note string) report.Table {
	table := report.Table{
		Title: title, Columns: []string{"", "coefficient", "standard error", "t", "p-value"},
		Notes: []string{note}, Warnings: slices.Clone(e.Warnings),
	}
	for j, name := range e.Names {
		table.Add(report.Text(name), report.Number(e.Values[j]), report.Number(e.StdErr[j]),
			report.Number(e.Values[j]/e.StdErr[j]).Round(2), report.Number(e.PValue(j)).Round(4))
	}
	return table
}

// Intervals are each estimate plus and minus a multiple of its standard error.
func (e Estimates) Intervals(level float64) (hypothesis.Intervals, error) {
	if err := check.Level(level); err != nil {
		return hypothesis.Intervals{}, err
	}
	reach := -e.law().Quantile((1 - level) / 2)
	return hypothesis.Intervals{
		Level: level, Names: slices.Clone(e.Names), Estimate: slices.Clone(e.Values), Warnings: slices.Clone(e.Warnings),
		Lower: floats.AddScaledTo(make([]float64, len(e.Values)), e.Values, -reach, e.StdErr),
		Upper: floats.AddScaledTo(make([]float64, len(e.Values)), e.Values, reach, e.StdErr),
	}, nil
}

// Wald tests linear restrictions.
func (e Estimates) Wald(restrictions []hypothesis.Restriction) (hypothesis.Test, error) {
	test, err := hypothesis.Wald(e.Names, e.Values, e.Cov, restrictions...)
	if err == nil {
		test.Warning = check.Text(e.Warnings)
	}
	return test, err
}
