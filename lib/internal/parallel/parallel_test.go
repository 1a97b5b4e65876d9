package parallel

import (
	"context"
	"fmt"
	"slices"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
)

func TestEachTaskRunsOnceAndTheLowestErrorWins(t *testing.T) {
	for _, workers := range []int{1, 2, 7, 200} {
		runs := make([]int, 100)
		testkit.NoError(t, ForWorkers(t.Context(), workers, len(runs), func(_, i int) error { runs[i]++; return nil }))
		if slices.Min(runs) != 1 || slices.Max(runs) != 1 {
			t.Errorf("%d workers ran the tasks %v times", workers, runs)
		}
		err := ForWorkers(t.Context(), workers, 100, func(_, i int) error {
			if i >= 40 {
				return fmt.Errorf("task %d", i)
			}
			return nil
		})
		testkit.Fails(t, err, nil, "task 40")
	}
}

func TestCancelling(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	testkit.Fails(t, For(ctx, 1e6, func(int, int) error { cancel(); return nil }), context.Canceled)
}
