package recursive

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dated"
	"github.com/pricingkernel/pricingkernel/lib/internal/penalized"
	"github.com/pricingkernel/pricingkernel/lib/internal/stack"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

// Data holds columns of the same dates, in consecutive periods.
type Data struct {
	Growth    []float64   // log consumption growth, such as 0.005
	Dividends []float64   // log dividend growth; nil means Growth
	States    [][]float64 // one or two columns, in any units; nil means Growth

	// Dates and Names, of the states, are set by [DataFrom].
	Dates []series.Period
	Names []string
	// Warnings, also set by DataFrom, pass to the result.
	Warnings []string
}

// DataFrom joins series on the dates that they all cover, and takes the two rates of growth
// to logs by their Units. For the claim to consumption, pass series.Series{} as dividends.
// Without states, the state is log growth.
func DataFrom(growth, dividends series.Series, states ...series.Series) (Data, error) {
	rates := []series.Series{dated.Log(growth)}
	if dividends.Values != nil || dividends.Name != "" {
		rates = append(rates, dated.Log(dividends))
	}
	rows, err := dated.Join(slices.Concat(rates, states)...)
	if err != nil {
		return Data{}, err
	}
	data := Data{Growth: rows.Columns[0], Dates: rows.Dates, Warnings: rows.Inherited}
	if len(rates) == 2 {
		data.Dividends = rows.Columns[1]
	}
	if len(states) > 0 {
		data.States, data.Names = rows.Columns[len(rates):], rows.Names[len(rates):]
	}
	return data, nil
}

// checked is a sample that can be fitted.
type checked struct {
	growth, gap []float64 // g′ and z, by period
	states      []check.Spread
	labels      stack.Labels
	warnings    []string
}

func (d Data) check() (c checked, err error) {
	rates, states := dated.Rows{}.After("Growth", d.Growth), dated.Numbered("States", d.States)
	if d.Dividends != nil {
		rates.Names, rates.Columns = append(rates.Names, "Dividends"), append(rates.Columns, d.Dividends)
	}
	c.labels.Variables = slices.Clone(states.Names)
	if len(d.States) == 0 {
		states, c.labels = dated.Rows{}.After("Growth", d.Growth), stack.Labels{Variables: []string{"log consumption growth per period"}, Growth: true}
	}
	if len(d.Dates) > 0 && len(d.Dates) != len(d.Growth) || len(d.Names) > 0 && len(d.Names) != len(d.States) {
		return c, check.BadInput("Dates and Names no longer match Growth and States; cut or add the series themselves, and call DataFrom again")
	}
	if len(d.Names) > 0 {
		states.Names, c.labels.Variables = d.Names, slices.Clone(d.Names)
	}
	if c.states, err = penalized.Describe(states.Names, states.Columns); err != nil {
		return c, err
	}
	var columns []check.Spread
	for k, name := range rates.Names {
		column := rates.Columns[k]
		if err := check.First(check.SameRows(name, column, states.Names[0], states.Columns[0]), check.Finite(name, column)); err != nil {
			return c, err
		}
		columns = append(columns, rates.Spread(k))
		doubts, err := check.LogGrowth(columns[k])
		if c.warnings = append(c.warnings, doubts...); err != nil {
			return c, err
		}
	}
	if len(d.States) > 0 {
		columns = append(columns, c.states...)
		c.labels.Growth = slices.Equal(d.States[0], d.Growth)
	}
	c.warnings = slices.Concat(c.warnings, check.Outliers(d.Dates, columns...), check.Short(len(d.Growth)-1))
	c.growth, c.gap = d.Growth[1:], make([]float64, len(d.Growth)-1)
	if d.Dividends != nil {
		floats.SubTo(c.gap, d.Dividends[1:], c.growth)
	}
	return c, nil
}
