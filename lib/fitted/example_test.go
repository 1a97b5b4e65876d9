package fitted_test

import (
	"fmt"
	"log"

	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/pspline"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// With independent growth, the risk-free rate is −ln β + γμ − γ²σ²/2 = 0.0880, and the premium γσ² = 0.00225.
func Example() {
	growth, err := process.AR1{Mean: 0.02, Sigma: 0.03}.Simulate(process.Seeded(1), 100_000)
	if err != nil {
		log.Fatal(err)
	}
	fit, err := pspline.Fit(growth, utility.CRRA{Beta: 0.96, Gamma: 2.5}, pspline.Options{})
	if err != nil {
		log.Fatal(err)
	}
	rates, err := fit.Rates()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f %.3f\n", rates.RiskFree.At(0.02), rates.Premium.At(0.02))
	// Output: 0.088 0.002
}
