package collindufresne_test

import (
	"context"
	"fmt"
	"log"

	"github.com/pricingkernel/pricingkernel/lib/replicate/collindufresne"
)

// The first row of Table 1, and the same for a less risk-averse investor.
func ExampleUnitElasticity() {
	model := collindufresne.UnitElasticity(false)
	for _, gamma := range []float64{10, 4} {
		model.Prefs.Gamma = gamma
		economy, err := model.Solve(context.Background())
		if err != nil {
			log.Fatal(err)
		}
		cost, err := economy.Welfare(0, model.Prior.Mean)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("γ = %v: %.1f%% of wealth\n", gamma, 100*cost.Learning)
	}
	// Output:
	// γ = 10: 52.8% of wealth
	// γ = 4: 22.1% of wealth
}
