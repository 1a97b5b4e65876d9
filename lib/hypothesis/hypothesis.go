package hypothesis

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// Test is the outcome of a chi-squared test, or of an F test if DenominatorDF is set.
type Test struct {
	Name          string
	Null          string // the hypothesis, in words
	Statistic     float64
	DF            int // degrees of freedom
	PValue        float64
	DenominatorDF int
	// Warning holds the warnings of the fit that was tested, a line each.
	Warning string
}

// Summary states the null, the statistic and its p-value.
func (t Test) Summary() report.Table {
	table := report.Table{Title: t.Name, Columns: []string{"", "value"}, Notes: []string{"Null: " + t.Null + "."}, Warnings: check.Lines(t.Warning)}
	name, freedom := "chi-squared statistic", report.Int(t.DF)
	if t.DenominatorDF > 0 {
		name, freedom = "F statistic", report.Text(fmt.Sprintf("%d and %d", t.DF, t.DenominatorDF))
	}
	table.Add(report.Text(name), report.Number(t.Statistic))
	table.Add(report.Text("degrees of freedom"), freedom)
	table.Add(report.Text("p-value"), report.Number(t.PValue))
	return table
}

// Restriction says that a weighted sum of named parameters equals Value.
type Restriction struct {
	Weights map[string]float64
	Value   float64
}

// Equal restricts one parameter to a value.
func Equal(name string, value float64) Restriction {
	return Restriction{Weights: map[string]float64{name: 1}, Value: value}
}

// String writes the restriction as an equation.
func (r Restriction) String() string {
	var terms []string
	for _, name := range slices.Sorted(maps.Keys(r.Weights)) {
		switch weight := r.Weights[name]; weight {
		case 1:
			terms = append(terms, name)
		case -1:
			terms = append(terms, "-"+name)
		default:
			terms = append(terms, fmt.Sprintf("%g %s", weight, name))
		}
	}
	return fmt.Sprintf("%s = %g", strings.ReplaceAll(strings.Join(terms, " + "), "+ -", "- "), r.Value)
}

// Wald tests restrictions jointly, given named estimates and their covariance.
// The results of packages regress and gmm have a Wald method that calls it.
func Wald(names []string, estimate []float64, cov [][]float64, restrictions ...Restriction) (Test, error) {
	k, q := len(names), len(restrictions)
	if k == 0 || len(estimate) != k {
		return Test{}, check.BadInput("there are %d names and %d estimates; give one name for each, and at least one", k, len(estimate))
	}
	v, err := check.Symmetric("cov", cov, k)
	if err = check.First(err, check.Finite("estimate", estimate), check.Count("the number of restrictions", q, 1, k)); err != nil {
		return Test{}, err
	}
	weights, gaps, nulls := dense.New(q, k), make([]float64, q), make([]string, q)
	for i, restriction := range restrictions {
		if err := restriction.fill(weights.Row(i), names); err != nil {
			return Test{}, err
		}
		gaps[i] = floats.Dot(weights.Row(i), estimate) - restriction.Value
		nulls[i] = restriction.String()
	}
	factor := dense.NewCholesky(q)
	if dependent := factor.Factor(dense.Sandwich(weights, v)); dependent >= 0 {
		return Test{}, check.NotIdentified("the restriction %q follows from the earlier ones or has no positive variance; leave it out", nulls[dependent])
	}
	statistic := factor.Quadratic(gaps)
	if !check.IsFinite(statistic) {
		return Test{}, check.BadInput("the Wald statistic overflows; rescale the restrictions")
	}
	return Test{
		Name: "Wald test", Null: strings.Join(nulls, ", "), Statistic: statistic, DF: q,
		PValue: distuv.ChiSquared{K: float64(q)}.Survival(math.Max(statistic, 0)),
	}, nil
}

// fill writes the weights in the order of names.
func (r Restriction) fill(row []float64, names []string) error {
	for _, name := range slices.Sorted(maps.Keys(r.Weights)) {
		j := slices.Index(names, name)
		if j < 0 {
			return check.BadInput("a restriction names %q; the parameters are %s", name, strings.Join(names, ", "))
		}
		row[j] = r.Weights[name]
		if err := check.Number("the weight on "+name, row[j]); err != nil {
			return err
		}
	}
	return check.Number("the Value of a restriction", r.Value)
}
