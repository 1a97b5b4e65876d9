package process_test

import (
	"fmt"
	"log"

	"github.com/pricingkernel/pricingkernel/lib/process"
)

func Example() {
	growth := process.AR1{Mean: 0.02, Rho: 0.8, Sigma: 0.01}
	path, err := growth.Simulate(process.Seeded(1), 100_000)
	if err != nil {
		log.Fatal(err)
	}
	fit, err := process.FitAR1(path)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("mean %.3f, persistence %.2f, shock %.3f\n", fit.Mean, fit.Rho, fit.Sigma)
	// Output: mean 0.020, persistence 0.80, shock 0.010
}

func ExampleAR1_Rouwenhorst() {
	chain, err := process.AR1{Rho: 0.6, Sigma: 0.8}.Rouwenhorst(3)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f\n%.2f\n", chain.States, chain.Transition)
	// Output:
	// [-1.414 0.000 1.414]
	// [[0.64 0.32 0.04] [0.16 0.68 0.16] [0.04 0.32 0.64]]
}
