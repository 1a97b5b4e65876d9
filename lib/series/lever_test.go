package series_test

import (
	"fmt"
	"math"

	"github.com/pricingkernel/pricingkernel/lib/series"
)

func ExampleSeries_Lever() {
	growth := series.New("growth", series.Year(2000), []float64{1, math.NaN(), 2, 6})
	fmt.Println(growth.Lever(3).Values)
	// Output: [-3 NaN 0 12]
}
