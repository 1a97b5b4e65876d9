package lucas_test

import (
	"fmt"
	"log"
	"math"

	"github.com/pricingkernel/pricingkernel/lib/bayes"
	"github.com/pricingkernel/pricingkernel/lib/lucas"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// levels is a path of output whose log is an AR(1).
func levels() []float64 {
	path, err := process.AR1{Rho: 0.5, Sigma: 0.1}.Simulate(process.Seeded(1), 1001)
	if err != nil {
		log.Fatal(err)
	}
	for i, x := range path {
		path[i] = math.Exp(x)
	}
	return path
}

func ExampleFit() {
	price, err := lucas.Fit(levels(), utility.CRRA{Beta: 0.97, Gamma: 0.3}, lucas.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("p(1) = %.2f with posterior standard deviation %.2f\n", price.At(1), price.StdErr(1))
	// Output: p(1) = 32.50 with posterior standard deviation 0.14
}

// The paper's settings leave the posterior at the prior mean, which is 52 at y = 1.
func ExampleFit_paper() {
	price, err := lucas.Fit(levels(), utility.CRRA{Beta: 0.97, Gamma: 0.3}, lucas.Options{
		Method:    lucas.Tikhonov,
		Alpha:     0.3,
		Bandwidth: []float64{0.1},
		Prior:     bayes.Prior{Mean: bayes.Polynomial(-108, 160), Shape: bayes.Exponential, Variance: 1, Length: []float64{1}},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("p(1) = %.2f\n%.39s\n", price.At(1), price.Warnings[1])
	// Output:
	// p(1) = 51.93
	// The posterior has barely left its prior
}

func ExampleExact() {
	truth, err := lucas.Exact(process.AR1{Rho: 0.5, Sigma: 0.1}, utility.CRRA{Beta: 0.97, Gamma: 0.3}, lucas.Price)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.4f\n", truth.At(1))
	// Output: 32.4381
}
