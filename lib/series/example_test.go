package series_test

import (
	"fmt"

	"github.com/pricingkernel/pricingkernel/lib/series"
)

func ExampleJoin() {
	prices := series.New("Prices", series.Month(1999, 10), []float64{98, 99, 100, 101, 102, 103, 104, 105, 106})
	spending := series.New("Spending", series.Quarter(2000, 1), []float64{204, 231, 240})

	quarterlyPrices := prices.Aggregate(series.Quarterly, series.Mean)
	both := series.Join(spending.Deflate(quarterlyPrices), quarterlyPrices.Lag(1))
	for _, column := range both.Columns {
		fmt.Println(column.Name, column.Dates, column.Values)
	}
	// Output:
	// Real spending [2000Q1 2000Q2] [200 220]
	// Prices [2000Q1 2000Q2] [99 102]
}

func ExampleSeries_Err() {
	dividends := series.New("Dividends", series.Year(2020), []float64{58, 60, 0})
	growth := dividends.LogDiff().Scale(100)
	fmt.Println(growth.Values)
	fmt.Println(growth.Err())
	// Output:
	// [NaN]
	// bad input: Dividends: its value at 2022 is 0, but this needs levels above 0; choose a window without it, and use levels, not rates of change
}
