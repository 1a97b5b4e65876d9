package nb_test

import (
	"errors"

	"github.com/pricingkernel/pricingkernel/datasets"
	"github.com/pricingkernel/pricingkernel/kernel/nb"
	"github.com/pricingkernel/pricingkernel/lib/pspline"
	"github.com/pricingkernel/pricingkernel/lib/series"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// Outside a kernel, as here, Show prints text.
func Example() {
	growth := datasets.USQuarterly().Consumption.Between(series.Quarter(1947, 1), series.Quarter(2016, 1)).LogDiff()
	fit := nb.Must(pspline.Fit(growth.Values, utility.CRRA{Beta: 0.96, Gamma: 2.5}, pspline.Options{}))
	nb.Show("At growth of half a percent:", fit.At(0.005), errors.New("shown, and the cell goes on"))
	// Output:
	// At growth of half a percent:
	// 20.1385
	// Error: shown, and the cell goes on
}
