package beliefs_test

import (
	"context"
	"fmt"
	"math"

	"github.com/pricingkernel/pricingkernel/lib/beliefs"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// Investors with γ = 2 and β = 0.997 expect returns of about 0.6% a month, but
// get about -0.4%.
func Example() {
	var data beliefs.Data
	rng := process.Seeded(1)
	for range 460 {
		data.Growth = append(data.Growth, math.Exp(0.0015+0.004*rng.NormFloat64()))
		data.Return = append(data.Return, math.Exp(-0.004+0.035*rng.NormFloat64()))
	}
	for _, opts := range []beliefs.Options{{Prefs: utility.CRRA{Beta: 0.997, Gamma: 2}}, {Method: beliefs.Paper}} {
		fit, err := beliefs.Fit(data, opts)
		if err != nil {
			panic(err)
		}
		test, err := fit.Test(context.Background(), beliefs.TestOptions{})
		if err != nil {
			panic(err)
		}
		fmt.Printf("%v: rejected %v\n", fit.Method, test.PValue < 0.05)
	}
	// Output:
	// given: rejected true
	// the window (the paper): rejected false
}
