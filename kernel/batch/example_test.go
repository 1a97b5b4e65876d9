package batch_test

import (
	"context"
	"os"

	"github.com/pricingkernel/pricingkernel/kernel/batch"
	"github.com/pricingkernel/pricingkernel/lib/study"
)

// The call of Main is the whole of a program's main function.
func ExampleMain() {
	defer func(args []string) { os.Args = args }(os.Args)
	os.Args = []string{"larger", "-reps", "1000", "-format", "markdown"} // as if typed
	batch.Main(study.Study{
		Name:     "larger",
		Design:   "two uniform draws",
		Outcomes: []string{"maximum"},
		Reps:     10_000,
		Replicate: func(_ context.Context, rng *study.Rand) ([]float64, error) {
			return []float64{max(rng.Float64(), rng.Float64())}, nil
		},
	})
	// Output:
	// **larger**
	//
	// | outcome |            mean |          median | std. dev. |     5% |    95% | failed |
	// | :------ | --------------: | --------------: | --------: | -----: | -----: | -----: |
	// | maximum | 0.6657 (0.0075) | 0.7126 (0.0117) |    0.2373 | 0.2080 | 0.9689 |      0 |
	//
	// Monte Carlo standard errors in parentheses.
	//
	// Design: two uniform draws
	//
	// 1000 replications, seed 1.
}
