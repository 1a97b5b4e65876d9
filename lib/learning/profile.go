package learning

import (
	"fmt"
	"math"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/parallel"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// Profile holds an economy's prices as time or a belief runs, ready to draw. A state
// that has no price leaves a gap and a warning.
type Profile struct {
	Name  string
	Axis  string        // what runs
	Lines []report.Line // by [Field], in the units of figures
	// Warnings are those of the economy, and of the first state that is out of range.
	Warnings []string
}

// Profiles are economies to be drawn on the same axes.
type Profiles []Profile

const sincePrior = "quarters since the prior"

func newProfile(name, axis string, x []float64, prices []Prices) Profile {
	p := Profile{Name: name, Axis: axis}
	for _, field := range priceFields {
		p.Lines = append(p.Lines, report.Line{Name: name, X: slices.Clone(x), Y: field.annual(prices)})
	}
	flagged := false
	for _, at := range prices {
		if !at.Outside || !flagged {
			p.Warnings = appendNew(p.Warnings, at.Warnings...)
		}
		flagged = flagged || at.Outside
	}
	return p
}

func appendNew(list []string, items ...string) []string {
	for _, item := range items {
		if !slices.Contains(list, item) {
			list = append(list, item)
		}
	}
	return list
}

// trace evaluates at for each x.
func trace(name, axis string, x []float64, at func(x float64) Prices) Profile {
	prices := make([]Prices, len(x))
	parallel.Each(len(x), func(i int) { prices[i] = at(x[i]) })
	return newProfile(name, axis, x, prices)
}

// quarters lists about a hundred whole dates from 0 to last.
func quarters(last int) []float64 {
	var dates []float64
	for t := 0; t <= last; t += max(1, last/100) {
		dates = append(dates, float64(t))
	}
	return dates
}

// Line is one field under the profile's name. It is empty if the profile lacks the field.
func (p Profile) Line(field Field) report.Line {
	if field < 0 || int(field) >= len(p.Lines) {
		return report.Line{}
	}
	line := p.Lines[field]
	line.X, line.Y = slices.Clone(line.X), slices.Clone(line.Y)
	return line
}

// Summary gives each field at both ends.
func (p Profile) Summary() report.Table {
	table := report.Table{Title: p.Name, Columns: []string{"", "first", "last"}, Notes: []string{"Numbers are for a year.", glossary}, Warnings: slices.Clone(p.Warnings)}
	ends := func(name string, values []float64) {
		if len(values) > 0 {
			table.Add(report.Text(name), report.Number(values[0]), report.Number(values[len(values)-1]))
		}
	}
	ends(p.Axis, p.Line(Value).X)
	for field, line := range p.Lines {
		ends(Field(field).info().heading(), line.Y)
	}
	return table
}

// Figure draws the usual fields.
func (p Profile) Figure() report.Figure { return Profiles{p}.Draw(p.Name) }

// Draw gives a panel to each field, with a line for each profile. With no fields it
// draws the price-dividend ratio, the price of risk, the premium and the risk-free rate.
func (ps Profiles) Draw(title string, fields ...Field) report.Figure {
	if len(fields) == 0 {
		fields = []Field{PriceDividend, PriceOfRisk, Premium, RiskFree}
	}
	figure := report.Panels(title, ps.panels(fields)...)
	if len(fields) == 1 {
		figure = figure.Panels[0]
		figure.Title = title
	}
	for _, p := range ps {
		figure.Warnings = appendNew(figure.Warnings, p.Warnings...)
		if p.Axis != ps[0].Axis {
			figure.Warnings = append(figure.Warnings, fmt.Sprintf("%q runs over %s, but the axis shows %s.", p.Name, p.Axis, ps[0].Axis))
		}
	}
	return figure
}

func (ps Profiles) panels(fields []Field) (panels []report.Figure) {
	for _, field := range fields {
		panel := report.Figure{Title: field.String(), Y: report.Axis{Label: field.info().units}}
		for _, p := range ps {
			line := p.Line(field)
			if len(line.X) == 0 {
				panel.Warnings = append(panel.Warnings, fmt.Sprintf("%q has no %v. Only the OverTime of an UnknownMean gives more than Prices holds.", p.Name, field))
			}
			panel.X.Label, panel.Lines = ps[0].Axis, append(panel.Lines, line)
		}
		panels = append(panels, panel)
	}
	return panels
}

// dates spans the paper's century.
func (e iid) dates() []float64 { return quarters(min(400, e.horizon())) }

func (e iid) overTime(name string) Profile {
	return trace(name, sincePrior, e.dates(), func(t float64) Prices { return e.at(int(t), e.prior.mean.Mean, e.prior.variance.Mean) })
}

func (e iid) averaged(name string, truth Growth) Profile {
	return trace(name, sincePrior, e.dates(), func(t float64) Prices {
		average, err := e.average(int(t), truth)
		if err != nil {
			return unanswered(err)
		}
		return average.Prices
	})
}

// OverTime gives prices over a century in which the belief stays at the prior's Mean,
// as in Figures 1 to 3. It also has the [Sensitivity], unless the mean is known, and the
// [YieldSpread] for as long as the bond matures within the horizon.
func (e *MeanEconomy) OverTime(name string) Profile {
	const maturity = 40
	p, m, dates := e.iid().overTime(name), e.Model.Prior.Mean, e.iid().dates()
	sensitivity, spread := make([]float64, len(dates)), make([]float64, len(dates))
	parallel.Each(len(dates), func(i int) {
		// Both calls return NaN with their errors.
		t := int(dates[i])
		if sensitivity[i] = math.NaN(); !e.Model.Prior.known() {
			sensitivity[i], _ = e.Sensitivity(t, m)
		}
		yield, _ := e.Yield(t, m, maturity)
		spread[i] = 400 * (yield - e.At(t, m).RiskFree)
	})
	p.Lines = append(p.Lines, report.Line{Name: name, X: dates, Y: sensitivity}, report.Line{Name: name, X: slices.Clone(dates), Y: spread})
	return p
}

// OverBeliefs gives prices t quarters after the prior, as the belief m runs between the
// prior's bounds, or without any to three of its standard deviations.
func (e *MeanEconomy) OverBeliefs(name string, t int) Profile {
	prior := e.Model.Prior
	lo, hi := prior.support()
	if reach := 3 * e.Model.Sigma * math.Sqrt(prior.A); prior.unbounded() {
		lo, hi = prior.Mean-reach, prior.Mean+reach
	}
	return trace(name, "belief m about mean growth (percent a year)", sample.Grid(400*lo, 400*hi, 101), func(m float64) Prices { return e.At(t, m/400) })
}

// Averaged gives [MeanEconomy.Average] over a century, as in Figure 4.
func (e *MeanEconomy) Averaged(name string, truth Growth) Profile {
	return e.iid().averaged(name, truth)
}

// OverTime gives prices over a century in which beliefs stay at the priors' Means.
func (e *VarianceEconomy) OverTime(name string) Profile { return e.iid().overTime(name) }

// Averaged gives [VarianceEconomy.Average] over a century, as in Figure 4.
func (e *VarianceEconomy) Averaged(name string, truth Growth) Profile {
	return e.iid().averaged(name, truth)
}

// YieldCurve is the real yield in percent a year against maturity in years, up to the given
// number, at date t and the prior's Mean.
func (e *MeanEconomy) YieldCurve(name string, t, years int) (report.Line, error) {
	line := report.Line{Name: name}
	if err := check.Count("years", years, 1, 1000); err != nil {
		return line, err
	}
	for _, maturity := range slices.Compact(append([]float64{1}, quarters(4 * years)[1:]...)) {
		yield, err := e.Yield(t, e.Model.Prior.Mean, int(maturity))
		if err != nil {
			return report.Line{}, err
		}
		line.X, line.Y = append(line.X, maturity/4), append(line.Y, 400*yield)
	}
	return line, nil
}
