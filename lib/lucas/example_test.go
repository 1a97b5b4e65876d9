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

// With a constant expected discount d, the ratio is d/(1 − d) in every state.
func ExampleFitDiscounted() {
	state, rng := levels(), process.Seeded(2)
	var discount []float64
	for range state[1:] {
		discount = append(discount, 0.95+0.01*rng.NormFloat64())
	}
	ratio, err := lucas.FitDiscounted([][]float64{state}, discount, lucas.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.0f\n", ratio.At(1))
	// Output: 19
}

// Under log utility the trees together are worth β/(1 − β) times consumption.
func ExampleFitTrees() {
	output := levels()
	trees, err := lucas.FitTrees([][]float64{output[:500], output[500:1000]}, utility.CRRA{Beta: 0.95, Gamma: 1}, lucas.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f\n", trees.Prices[0].At(1, 1)+trees.Prices[1].At(1, 1))
	// Output: 38.0
}

func ExampleResult_Test() {
	price, err := lucas.Fit(levels(), utility.CRRA{Beta: 0.97, Gamma: 0.3}, lucas.Options{})
	if err != nil {
		log.Fatal(err)
	}
	test, err := price.Test(bayes.Polynomial(0, 0.97/0.03)) // the price under log utility
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("p-value %.3f\n", test.PValue)
	// Output: p-value 0.000
}
