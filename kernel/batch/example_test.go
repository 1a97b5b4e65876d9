package batch_test

import (
	"context"

	"github.com/pricingkernel/pricingkernel/kernel/batch"
	"github.com/pricingkernel/pricingkernel/lib/study"
)

// This is the whole of a program's main function.
func ExampleMain() {
	batch.Main(study.Study{
		Name:     "larger",
		Design:   "two uniform draws",
		Outcomes: []string{"maximum"},
		Reps:     10_000,
		Replicate: func(_ context.Context, rng *study.Rand) ([]float64, error) {
			return []float64{max(rng.Float64(), rng.Float64())}, nil
		},
	})
}
