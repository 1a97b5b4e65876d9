package datasets

import (
	"io/fs"

	"github.com/pricingkernel/pricingkernel/lib/report"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

// Stocks is a stock index with what is needed to make its returns real. All its
// series have one frequency.
type Stocks struct {
	Price    series.Series // nominal
	Dividend series.Series // nominal, the total of the last twelve months
	Earnings series.Series // nominal, the total of the last twelve months; optional
	CPI      series.Series
	LongRate series.Series // percent a year; optional
}

// SP500 returns the S&P composite, monthly from January 1871 to March 2023, as
// compiled by Robert Shiller. These data are outside this module's licence.
func SP500() Stocks { return readStocks(files) }

func readStocks(folder fs.FS) Stocks {
	const totals = "Dividends and earnings are four-quarter totals, interpolated to months."
	t := readTable(folder, "sp500/sp500_monthly.csv", series.Monthly, "Robert Shiller and S&P Dow Jones Indices", "June 2023")
	return Stocks{
		Price:    t.column("price", "S&P price", "index points", "Stock prices are monthly averages of daily closes, which makes returns autocorrelated."),
		Dividend: t.column("dividend", "S&P dividend", "index points a year", totals),
		Earnings: t.column("earnings", "S&P earnings", "index points a year", totals),
		CPI:      t.column("cpi", "CPI", "1982-84 = 100, not seasonally adjusted"),
		LongRate: t.column("gs10", "Long interest rate", "percent a year"),
	}
}

// RealPrice returns the deflated price at the end of each period.
func (s Stocks) RealPrice(f series.Frequency) series.Series {
	return atEnd(s.Price.Deflate(s.CPI), f)
}

// RealDividend returns the deflated twelve-month dividend at the end of each period.
func (s Stocks) RealDividend(f series.Frequency) series.Series {
	return atEnd(s.Dividend.Deflate(s.CPI), f)
}

// Return returns the gross real total return over each period, with dividends
// reinvested as often as the data allow.
func (s Stocks) Return(f series.Frequency) series.Series {
	paid := s.Dividend.Scale(1 / float64(s.Price.Frequency().PerYear()))
	nominal := s.Price.Plus(paid).Over(s.Price.Lag(1)).Aggregate(f, series.Product)
	return inRealTerms(nominal, s.CPI).Named("Real stock return", grossRate(f))
}

// DividendGrowth returns the gross growth of [Stocks.RealDividend].
func (s Stocks) DividendGrowth(f series.Frequency) series.Series {
	return growth(s.RealDividend(f)).Named("Real dividend growth", grossRate(f))
}

// PriceDividend returns the price at the end of each period over the dividends
// of the last twelve months. For a ratio to one quarter's dividend, scale it by 4.
func (s Stocks) PriceDividend(f series.Frequency) series.Series {
	return atEnd(s.Price.Over(s.Dividend), f).Named("Price-dividend ratio", "years of dividends")
}

// Summary gives the moments of the real price and dividend, and of the series
// derived from them.
func (s Stocks) Summary() report.Table {
	f := s.Price.Frequency()
	return series.Join(s.RealPrice(f), s.RealDividend(f), s.Return(f), s.DividendGrowth(f), s.PriceDividend(f)).Summary()
}

// Figure draws the real price and dividend on log scales, and their ratio.
func (s Stocks) Figure() report.Figure {
	f := s.Price.Frequency()
	price, dividend := s.RealPrice(f).Figure(), s.RealDividend(f).Figure()
	price.Y.Log, dividend.Y.Log = true, true
	return report.Panels("Stock prices and dividends", price, dividend, s.PriceDividend(f).Figure())
}
