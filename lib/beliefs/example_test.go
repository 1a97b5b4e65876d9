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

// Investors are right about the mean and the variance of returns, but take them to
// be normal when one month in ten is a crash.
func ExampleResult_SupTest() {
	var data beliefs.Data
	rng := process.Seeded(1)
	for month := range 460 {
		r := 0.015 + 0.015*rng.NormFloat64()
		if month%10 == 0 {
			r -= 0.1
		}
		data.Growth, data.Return = append(data.Growth, math.Exp(0.0015+0.004*rng.NormFloat64())), append(data.Return, math.Exp(r))
	}
	fit, err := beliefs.Fit(data, beliefs.Options{Prefs: utility.CRRA{Beta: 0.997, Gamma: 2}})
	if err != nil {
		panic(err)
	}
	mean, err := fit.Test(context.Background(), beliefs.TestOptions{})
	if err != nil {
		panic(err)
	}
	sup, err := fit.SupTest(context.Background(), beliefs.TestOptions{})
	if err != nil {
		panic(err)
	}
	fmt.Println("rejected by the mean:", mean.PValue < 0.05, "by the distribution:", sup.PValue < 0.05)
	// Output: rejected by the mean: false by the distribution: true
}
