package datafile

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/pricingkernel/pricingkernel/datasets"
	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/layout"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

// Stocks returns the stock index in one of Shiller's workbooks, in a copy of
// their columns such as DataHub's, or in Goyal and Welch's workbook. Pass it to
// datasets.US.WithStocks to replace the bundled index.
//
// A zero stands for a missing value in such files, and becomes one. Shiller's
// annual workbook has January's price and CPI, which become the end of the year
// before. Goyal and Welch's CPI is built up from their inflation rate.
func (f *File) Stocks() (datasets.Stocks, error) {
	if f.Frequency().PerYear() == 0 {
		return datasets.Stocks{}, refuse(f.Name, fmt.Errorf("it is %v; stock data must be monthly, quarterly or annual", f.Frequency()))
	}
	var stocks datasets.Stocks
	var errPrice, errDividend, errCPI error
	stocks.Price, errPrice = f.level("S&P price", "index points", "P", "SP500", "S&P 500", "Index", "Price")
	stocks.Dividend, errDividend = f.level("S&P dividend", "index points a year", "D", "D12", "Dividend", "Dividends")
	stocks.CPI, errCPI = f.level("CPI", "index", "CPI", "Consumer Price Index")
	if inflation, ok := f.firstOf("infl"); ok && errCPI != nil {
		stocks.CPI, errCPI = f.priceLevel(inflation)
	}
	if err := errors.Join(errPrice, errDividend, errCPI); err != nil {
		return datasets.Stocks{}, err
	}
	// These two are optional, and stay empty if the file lacks them.
	stocks.Earnings, _ = f.withoutZeros("S&P earnings", "index points a year", "E", "E12", "Earnings")
	stocks.LongRate, _ = f.withoutZeros("Long interest rate", "percent a year", "Rate GS10", "GS10", "Long Interest Rate", "RLONG")
	if _, isShillers := f.firstOf("RLONG"); isShillers && f.Frequency() == series.Annual {
		stocks.Price, stocks.CPI = stocks.Price.Lag(-1), stocks.CPI.Lag(-1)
		stocks.Price.Notes = append(stocks.Price.Notes, "A year's closing price and CPI are those of the January after it.")
	}
	return stocks, nil
}

func (f *File) firstOf(names ...string) (Column, bool) {
	for _, name := range names {
		if k := slices.IndexFunc(f.Columns, func(c Column) bool { return layout.Fold(c.Name) == layout.Fold(name) }); k >= 0 {
			return f.Columns[k], true
		}
	}
	return Column{}, false
}

func (f *File) withoutZeros(name, units string, headers ...string) (series.Series, error) {
	column, ok := f.firstOf(headers...)
	if !ok {
		_, _, err := f.column(headers[0])
		return series.Series{}, fmt.Errorf("%w; the %s must be headed %s, or else fill a datasets.Stocks yourself", err, name, layout.QuoteAll(headers, len(headers)))
	}
	zeros := 0
	column.Values = slices.Clone(column.Values)
	for i, v := range column.Values {
		if v == 0 {
			column.Values[i], zeros = math.NaN(), zeros+1
		}
	}
	s, err := f.series(column)
	s.Name, s.Units = name, units
	s.Notes = slices.DeleteFunc(s.Notes, layout.IsZerosWarning)
	if zeros > 0 {
		s.Notes = append(s.Notes, fmt.Sprintf("%s: %d zeros were taken as missing.", name, zeros))
	}
	return s, err
}

func (f *File) level(name, units string, headers ...string) (series.Series, error) {
	s, err := f.withoutZeros(name, units, headers...)
	if i := slices.IndexFunc(s.Values, func(v float64) bool { return v < 0 }); i >= 0 {
		err = refuse(f.Name, fmt.Errorf("the %s at %v is %v; it must be a level above 0", name, s.Dates[i], s.Values[i]))
	}
	return s, err
}

// priceLevel compounds net inflation into an index that ends at 100.
func (f *File) priceLevel(inflation Column) (series.Series, error) {
	rates, err := f.series(inflation)
	if err != nil {
		return rates, err
	}
	levels := make([]float64, len(rates.Values)+1)
	levels[len(rates.Values)] = 100
	for i, rate := range slices.Backward(rates.Values) {
		if !(math.Abs(rate) < 1) {
			return series.Series{}, refuse(f.Name, fmt.Errorf("inflation at %v is %v; it must be a net rate such as 0.002, without gaps", rates.Dates[i], rate))
		}
		levels[i] = levels[i+1] / (1 + rate)
	}
	cpi := series.New("CPI", rates.Start().Add(-1), levels)
	cpi.Units, cpi.Source = fmt.Sprintf("%v = 100", rates.End()), f.Name
	return cpi, cpi.Err()
}
