package progress_test

import (
	"context"
	"fmt"

	"github.com/pricingkernel/pricingkernel/lib/progress"
)

func Example() {
	ctx := progress.With(context.Background(), func(done, total int) { fmt.Println(done, "of", total) })
	progress.Report(ctx, 1, 2)
	progress.Report(progress.With(ctx, nil), 50, 100) // a nested step, silenced
	progress.Report(ctx, 2, 2)
	// Output:
	// 1 of 2
	// 2 of 2
}
