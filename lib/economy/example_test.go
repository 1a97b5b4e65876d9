package economy_test

import (
	"context"
	"fmt"
	"log"

	"github.com/pricingkernel/pricingkernel/datasets"
	"github.com/pricingkernel/pricingkernel/lib/economy"
)

func Example() {
	model := economy.BansalKikuYaron()
	for _, model.LogLinear = range []bool{false, true} {
		solved, err := model.Solve(context.Background())
		if err != nil {
			log.Fatal(err)
		}
		p := solved.At(0, model.Sigma*model.Sigma).Annual()
		fmt.Printf("%s: the market costs %.1f years of dividends, and its premium is %.2f%%.\n", solved.Name, p.PriceDividend, 100*p.Premium)
	}
	// Output:
	// Bansal-Kiku-Yaron: the market costs 27.4 years of dividends, and its premium is 5.75%.
	// Bansal-Kiku-Yaron, log-linear: the market costs 23.3 years of dividends, and its premium is 6.42%.
}

func ExampleCompareModels() {
	us := datasets.USAnnual()
	data, err := economy.ObservedSeries(us.ConsumptionGrowth, us.DividendGrowth, us.StockReturn, us.BillReturn, us.PriceDividend)
	if err != nil {
		log.Fatal(err)
	}
	table, err := economy.CompareModels(context.Background(), data, economy.CampbellCochrane(), economy.Barro())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%q\n%v", table.Columns[1:], table.Rows[14])
	// Output:
	// ["Data, 1935 to 2021" "Campbell-Cochrane" "Barro"]
	// [risk-free rate, mean (%) 0.01 0.94 1.06]
}
