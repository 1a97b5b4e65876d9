package cui_test

import (
	"fmt"
	"log"

	"github.com/pricingkernel/pricingkernel/datasets"
	"github.com/pricingkernel/pricingkernel/lib/regress"
	"github.com/pricingkernel/pricingkernel/lib/replicate/cui"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

func ExampleApply() {
	app, err := cui.Apply(datasets.USQuarterly(), cui.ApplicationOptions{Fit: cui.PaperFit()})
	if err != nil {
		log.Fatal(err)
	}
	forecast, err := app.Forecast(cui.ExcessReturn, series.Year(1962), series.Year(1990))
	if err != nil {
		log.Fatal(err)
	}
	// Table 5, model 2, a year ahead.
	fit, err := forecast.Regress(2, 4, regress.NeweyWest)
	if err != nil {
		log.Fatal(err)
	}
	for k, name := range fit.Names[1:] {
		fmt.Printf("%s: %.3f (%.3f)\n", name, fit.Coef[k+1], fit.StdErr[k+1])
	}
	// Output:
	// dividend yield: 0.535 (0.148)
	// bill rate: -3.319 (1.093)
}
