package study_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/pricingkernel/pricingkernel/lib/study"
)

// The larger of two uniform draws has mean 2/3 and median √½ = 0.707.
var larger = study.Study{
	Name:     "larger",
	Design:   "two uniform draws",
	Outcomes: []string{"maximum"},
	Reps:     10_000,
	Replicate: func(_ context.Context, rng *study.Rand) ([]float64, error) {
		return []float64{max(rng.Float64(), rng.Float64())}, nil
	},
}

func ExampleStudy_Run() {
	result, err := larger.Run(context.Background(), study.Options{})
	if err != nil {
		log.Fatal(err)
	}
	o := result.Outcome("maximum")
	fmt.Printf("mean %.3f (%.3f), median %.3f (%.3f)\n", o.Mean, o.MeanStdErr, o.Median, o.MedianStdErr)
	// Output: mean 0.662 (0.002), median 0.701 (0.003)
}

func ExampleStudy_RunShard() {
	dir, err := os.MkdirTemp("", "larger")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()

	ctx, opts := context.Background(), study.Options{Reps: 100, Dir: dir}
	for _, index := range []int{2, 0, 1} {
		if err := larger.RunShard(ctx, study.Shard{Index: index, Count: 3}, opts); err != nil {
			fmt.Println(err)
		}
	}
	merged, mergeErr := larger.Merge(opts)
	whole, runErr := larger.Run(ctx, study.Options{Reps: 100})
	fmt.Println(merged.Table.CSV() == whole.Table.CSV(), mergeErr, runErr)
	// Output: true <nil> <nil>
}
