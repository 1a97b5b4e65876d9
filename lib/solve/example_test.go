package solve_test

import (
	"errors"
	"fmt"
	"log"

	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/solve"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

func Example() {
	growth := process.AR1{Mean: 0.0179, Rho: 0.8, Sigma: 0.0348}
	crra := utility.CRRA{Beta: 0.96, Gamma: 2.5}
	exact, err := solve.Exact(growth, crra)
	if err != nil {
		log.Fatal(err)
	}
	local, err := solve.Perturbation(growth, crra, solve.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("exact %.2f, third order %.2f, its Euler error %.1f\n", exact.At(0.0179), local.At(0.0179), local.EulerError)
	// Output: exact 24.38, third order 19.41, its Euler error 0.2
}

func ExampleRadius() {
	growth := process.AR1{Mean: 0.0179, Rho: 0.9, Sigma: 0.0348}
	crra := utility.CRRA{Beta: 0.96, Gamma: 2.5}
	radius, err := solve.Radius(growth, crra)
	if err != nil {
		log.Fatal(err)
	}
	_, err = solve.Projection(growth, crra, solve.Options{})
	fmt.Printf("radius %.3f, no finite price: %v\n", radius, errors.Is(err, fault.ErrNoFinitePrice))
	// Output: radius 1.071, no finite price: true
}
