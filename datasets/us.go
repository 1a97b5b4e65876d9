package datasets

import (
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/report"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

// US is the U.S. economy at one frequency. Each series runs over all the dates
// that its sources allow; [US.Aligned] cuts the derived ones to common dates.
// Flows are at annual rates and seasonally adjusted.
type US struct {
	Frequency series.Frequency

	Consumption         series.Series // real, per head, all goods and services
	NondurablesServices series.Series // real, per head; in the bundled data, deflated by ConsumptionPrices
	NominalConsumption  series.Series
	NominalNondurables  series.Series
	NominalServices     series.Series
	ConsumptionPrices   series.Series // the price index of all consumption
	Population          series.Series
	CPI                 series.Series // the period's mean
	BillRate            series.Series // three-month discount rate, the period's mean

	// The sources of the returns, which stay monthly.
	Stocks          Stocks
	MonthlyBillRate series.Series

	// The derived series; the package comment defines them.
	ConsumptionGrowth series.Series // gross, of Consumption
	StockReturn       series.Series // gross, real, with dividends
	DividendGrowth    series.Series // gross, real
	PriceDividend     series.Series // to twelve months' dividends
	BillReturn        series.Series // gross, real
}

// USQuarterly returns quarterly data. Consumption runs from 1947Q1 to 2022Q3.
func USQuarterly() US { return readUS("us/us_quarterly.csv", series.Quarterly) }

// USMonthly returns monthly data. Consumption runs from 1959-01 to 2022-09.
func USMonthly() US { return readUS("us/us_monthly.csv", series.Monthly) }

// USAnnual returns annual data. Consumption runs from 1929 to 2021, and bill
// returns start in 1935.
func USAnnual() US { return readUS("us/us_annual.csv", series.Annual) }

// Postwar returns the sample of the tutorials: quarterly from 1947Q2 to 2019Q4, with
// nondurables and services as consumption. It ends before the pandemic.
func Postwar() Aligned {
	us := USQuarterly()
	return us.WithConsumption(us.NondurablesServices).Aligned().Between(series.Quarter(1947, 2), series.Quarter(2019, 4))
}

const (
	agencies     = "U.S. Bureau of Economic Analysis, Bureau of Labor Statistics, Census Bureau and Federal Reserve Board, via FRED"
	fredVintage  = "October 2022"
	billName     = "Three-month bill rate"
	billUnits    = "percent a year, discount basis"
	flowUnits    = "billions of dollars a year"
	perHeadUnits = "2012 dollars a head, a year"
)

func readUS(path string, f series.Frequency) US {
	t := readTable(files, path, f, agencies, fredVintage)
	rates := readTable(files, "us/us_rates_monthly.csv", series.Monthly, agencies, fredVintage)
	us := US{
		Frequency:          f,
		Consumption:        t.column("cons_pc", "Real consumption per head", perHeadUnits),
		NominalConsumption: t.column("pce", "Nominal consumption", flowUnits),
		NominalNondurables: t.column("pce_nondur", "Nominal nondurables", flowUnits),
		NominalServices:    t.column("pce_serv", "Nominal services", flowUnits),
		Population:         t.column("pop", "Population", "thousands", "Population is spliced before 1959 and estimated before 1952."),
		BillRate:           t.column("tbill", billName, billUnits),
		MonthlyBillRate:    rates.column("tbill", billName, billUnits),
		Stocks:             SP500(),
	}
	const pricesName, pricesUnits, nondurablesName = "Consumption prices", "2012 = 100", "Real nondurables and services per head"
	if f == series.Annual {
		us.CPI = t.column("cpi_nsa", "CPI", "1982-84 = 100")
		us.ConsumptionPrices = us.NominalConsumption.Over(t.column("pce_real", "", "")).Scale(100).Named(pricesName, pricesUnits)
		const billionsPerThousand = 1e6
		us.NondurablesServices = us.NominalNondurables.Plus(us.NominalServices).Deflate(us.ConsumptionPrices).
			Over(us.Population).Scale(billionsPerThousand).Named(nondurablesName, perHeadUnits)
	} else {
		us.CPI = t.column("cpi", "CPI", "1982-84 = 100")
		us.ConsumptionPrices = t.column("pce_price", pricesName, pricesUnits)
		us.NondurablesServices = t.column("nds_pc", nondurablesName, perHeadUnits)
	}
	if us.Stocks.CPI.Failure != "" {
		us.Stocks.CPI = rates.column("cpi_nsa", "CPI", "1982-84 = 100, not seasonally adjusted")
	}
	return us.derive()
}

func (us US) derive() US {
	f := us.Frequency
	us.ConsumptionGrowth = growth(us.Consumption).Named("Real consumption growth", grossRate(f))
	us.StockReturn = us.Stocks.Return(f)
	us.DividendGrowth = us.Stocks.DividendGrowth(f)
	us.PriceDividend = us.Stocks.PriceDividend(f)
	us.BillReturn = billReturn(us.MonthlyBillRate, us.Stocks.CPI, f)
	return us
}

// WithConsumption returns the data with another measure of real consumption per
// head, such as us.NondurablesServices or FRED's A794RX0Q048SBEA, and with the
// derived series made anew. Finer data are averaged.
func (us US) WithConsumption(levels series.Series) US {
	us.Consumption = levels.Aggregate(us.Frequency, series.Mean)
	return us.derive()
}

// WithStocks returns the data with another stock index, and with the derived
// series made anew. The index's CPI deflates the bill return too.
func (us US) WithStocks(stocks Stocks) US {
	us.Stocks = stocks
	return us.derive()
}

// WithBillRate returns the data with another monthly or daily three-month
// discount rate in percent a year, such as FRED's TB3MS, and with the derived
// series made anew.
func (us US) WithBillRate(rate series.Series) US {
	us.MonthlyBillRate = inPercent(rate.Aggregate(series.Monthly, series.Mean))
	us.BillRate = us.MonthlyBillRate.Aggregate(us.Frequency, series.Mean)
	return us.derive()
}

// Aligned returns the derived series on the dates that all of them cover.
func (us US) Aligned() Aligned {
	return Aligned{us.ConsumptionGrowth, us.StockReturn, us.DividendGrowth, us.PriceDividend, us.BillReturn}.rejoin()
}

// Summary gives the moments of the aligned series.
func (us US) Summary() report.Table { return us.Aligned().Summary() }

// Figure draws the aligned series.
func (us US) Figure() report.Figure { return us.Aligned().Figure() }

// Aligned holds the derived series of [US] on the same dates.
type Aligned struct {
	ConsumptionGrowth series.Series
	StockReturn       series.Series
	DividendGrowth    series.Series
	PriceDividend     series.Series
	BillReturn        series.Series
}

func (a Aligned) columns() []series.Series {
	return []series.Series{a.ConsumptionGrowth, a.StockReturn, a.DividendGrowth, a.PriceDividend, a.BillReturn}
}

func (a Aligned) frame() series.Frame { return series.Frame{Columns: a.columns()} }

func alignedOf(frame series.Frame) Aligned {
	c := frame.Columns
	return Aligned{c[0], c[1], c[2], c[3], c[4]}
}

func (a Aligned) rejoin() Aligned { return alignedOf(series.Join(a.columns()...)) }

// Between returns the periods from one date to another, both included.
func (a Aligned) Between(from, to series.Period) Aligned {
	return alignedOf(a.frame().Between(from, to))
}

// Err returns why the series cannot be used, or nil if they can.
func (a Aligned) Err() error { return a.frame().Err() }

// Summary gives the units and moments of each series, and warns if the sample
// holds the pandemic.
func (a Aligned) Summary() report.Table {
	table := a.frame().Summary()
	table.Title = "U.S. data: " + table.Title
	growth := a.ConsumptionGrowth
	if growth.Frequency() != series.Annual && slices.Contains(growth.Dates, series.Month(2020, 4).In(growth.Frequency())) {
		table.Warnings = append(table.Warnings, "The sample holds 2020, when consumption growth in two quarters lay beyond ten ordinary standard deviations. End it in 2019 to leave them out.")
	}
	return table
}

// Figure draws each series in a panel.
func (a Aligned) Figure() report.Figure { return a.frame().Figure() }
