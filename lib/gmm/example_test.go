package gmm_test

import (
	"context"
	"fmt"
	"math"

	"github.com/pricingkernel/pricingkernel/lib/gmm"
	"github.com/pricingkernel/pricingkernel/lib/process"
)

// lognormal simulates growth and a return priced with γ = 3 and β = 0.98.
func lognormal() (growth, returns []float64) {
	rng, c := process.Seeded(1), 0.02
	for range 2000 {
		c = 0.01 + 0.5*c + 0.02*rng.NormFloat64()
		surprise := math.Exp(0.05*rng.NormFloat64() - 0.05*0.05/2)
		growth, returns = append(growth, math.Exp(c)), append(returns, math.Exp(3*c)/0.98*surprise)
	}
	return growth, returns
}

func ExampleEuler() {
	grossGrowth, grossReturn := lognormal()
	est, err := gmm.Euler(grossGrowth, grossReturn, gmm.EulerOptions{Lags: 2, Weighting: gmm.Iterated})
	if err != nil {
		panic(err)
	}
	fmt.Printf("γ = %.0f, β = %.2f, J on %d degrees of freedom\n", est.Gamma, est.Beta, est.DF)
	// Output: γ = 3, β = 0.98, J on 3 degrees of freedom
}

func ExampleEulerResult_SSet() {
	grossGrowth, grossReturn := lognormal()
	est, err := gmm.Euler(grossGrowth, grossReturn, gmm.EulerOptions{})
	if err != nil {
		panic(err)
	}
	set, err := est.SSet(context.Background(), gmm.SSetOptions{Level: 0.99})
	if err != nil {
		panic(err)
	}
	fmt.Println(set.Contains(3), set.Contains(10))
	// Output: true false
}

func ExampleFit() {
	x := []float64{2, 4, 4, 4, 5, 5, 7, 9}
	fit, err := gmm.Fit(gmm.Model{
		Names: []string{"mean", "variance"}, Start: []float64{0, 1}, Rows: len(x),
		Moments: func(theta []float64, t int) []float64 {
			gap := x[t] - theta[0]
			return []float64{gap, gap*gap - theta[1]}
		},
	}, gmm.Options{})
	if err != nil {
		panic(err)
	}
	fmt.Printf("%.4f\n", fit.Theta)
	// Output: [5.0000 4.0000]
}
