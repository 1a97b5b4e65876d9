package datasets_test

import (
	"fmt"

	"github.com/pricingkernel/pricingkernel/datasets"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

func ExampleUSQuarterly() {
	us := datasets.USQuarterly()
	growth := us.Consumption.Between(series.Quarter(1947, 1), series.Quarter(2016, 1)).LogDiff()
	fmt.Println(len(growth.Values), growth.Start(), growth.End(), growth.Err())
	// Output: 276 1947Q2 2016Q1 <nil>
}

func ExampleUS_Aligned() {
	for _, us := range []datasets.US{datasets.USMonthly(), datasets.USQuarterly(), datasets.USAnnual()} {
		all := us.Aligned()
		fmt.Println(all.BillReturn.Start(), all.BillReturn.End(), len(all.StockReturn.Values))
	}
	// Output:
	// 1959-02 2022-09 764
	// 1947Q2 2022Q3 302
	// 1935 2021 87
}
