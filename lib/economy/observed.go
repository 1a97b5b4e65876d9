package economy

import (
	"fmt"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dated"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

// Observed gives the moments of annual data: the gross real growth of consumption
// and of dividends, the gross real returns of the market and of a bill, and the
// year's last price over its dividends.
func Observed(growth, dividends, stock, bill, ratio []float64) (*Moments, error) {
	rows := dated.Rows{Names: []string{"growth", "dividends", "stock", "bill", "ratio"}, Columns: [][]float64{growth, dividends, stock, bill, ratio}}
	for k, column := range rows.Columns {
		if err := check.SameRows(rows.Names[k], column, "growth", growth); err != nil {
			return nil, err
		}
	}
	return observe("Data", rows)
}

// ObservedSeries is [Observed] for annual series, which it joins by date and converts by their Units.
func ObservedSeries(growth, dividends, stock, bill, ratio series.Series) (*Moments, error) {
	rows, err := dated.Join(dated.Gross(growth), dated.Gross(dividends), dated.Gross(stock), dated.Gross(bill), ratio)
	if err != nil {
		return nil, err
	}
	if frequency := growth.Frequency(); frequency != series.Annual {
		return nil, check.BadInput("the series are %v, but the moments are annual; use datasets.USAnnual, or Aggregate the levels to years", frequency)
	}
	if dated.IsRate(ratio) {
		return nil, check.BadInput("ratio is in %q; the last argument is the price over a year's dividends", ratio.Units)
	}
	return observe("Data, "+dated.Span(rows.Dates), rows)
}

func observe(name string, rows dated.Rows) (*Moments, error) {
	const growth, dividends, stock, bill, ratio = 0, 1, 2, 3, 4
	for k, column := range rows.Columns[:ratio] {
		if err := check.Gross(rows.Names[k], column); err != nil {
			return nil, err
		}
	}
	if err := check.AllPositive(rows.Names[ratio], rows.Columns[ratio]); err != nil {
		return nil, err
	}
	logs := func(k int) []float64 { return sample.Logs(rows.Columns[k]) }
	data, years := annual{logs(growth), logs(dividends), logs(stock), logs(bill), logs(ratio)}, len(rows.Columns[growth])
	m, err := newMoments(name, []tallies{data.tallies()}, years)
	if err != nil {
		return nil, err
	}
	spreads := rows.Spreads()
	m.Warnings = slices.Concat(
		check.GrossDoubts(spreads[growth], check.UsualGrowth), check.GrossDoubts(spreads[dividends], check.UsualReturn),
		check.GrossDoubts(spreads[stock], check.UsualReturn), check.GrossDoubts(spreads[bill], check.UsualGrowth),
		check.Outliers(rows.Dates, spreads[:ratio]...), check.Short(years),
	)
	if typical := sample.Quantile(rows.Columns[ratio], 0.5); typical < 6 || typical > 100 {
		m.Warnings = append(m.Warnings, fmt.Sprintf("%s is typically %.3g. It should be the price over a year's dividends, about 30: not its log, a yield, or a ratio to a quarter's dividends.", rows.Names[ratio], typical))
	}
	if spreads[bill].StdDev > spreads[stock].StdDev {
		m.Warnings = append(m.Warnings, "The bill's return varies more than the market's. The order of the arguments is growth, dividends, stock, bill, ratio.")
	}
	if spreads[growth].StdDev > spreads[dividends].StdDev {
		m.Warnings = append(m.Warnings, "Consumption growth varies more than dividend growth. The order of the arguments is growth, dividends, stock, bill, ratio.")
	}
	if rows.Dates == nil && years > 180 && m.Median.ExcessStdDev < 0.1 {
		m.Warnings = append(m.Warnings, fmt.Sprintf("The %d rows were taken for years, but their returns vary as little as those of quarters or months. Pass annual data.", years))
	}
	return m, nil
}
