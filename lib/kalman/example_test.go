package kalman_test

import (
	"fmt"
	"log"

	"github.com/pricingkernel/pricingkernel/datasets"
	"github.com/pricingkernel/pricingkernel/lib/kalman"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

func usGrowth() series.Series {
	return datasets.USQuarterly().NondurablesServices.LogDiff().Until(series.Year(2019))
}

func ExampleFitSeries() {
	filter, err := kalman.FitSeries(usGrowth(), kalman.Options{})
	if err != nil {
		log.Fatal(err)
	}
	expected, err := filter.ExpectedSeries().At(series.Quarter(2019, 4))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("persistence %.2f (%.2f); growth expected for 2020Q1 %.4f\n", filter.Model.Rho, filter.RhoStdErr, expected)
	// Output: persistence 0.74 (0.11); growth expected for 2020Q1 0.0049
}
