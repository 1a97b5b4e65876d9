package lucas_test

import (
	"fmt"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/lucas"
)

// Each run fits, and gives the curve with its standard errors at 101 points.
func BenchmarkFit(b *testing.B) {
	run := func(name string, periods int, opts lucas.Options) {
		b.Run(fmt.Sprintf("%s/T=%d", name, periods), func(b *testing.B) {
			levels := simulate(b, logOutput, periods, 1)
			for b.Loop() {
				_, err := fit(b, levels, prefs, opts).Band(0.95)
				testkit.NoError(b, err)
			}
		})
	}
	for _, periods := range []int{1000, 10_000, 100_000} {
		run("default", periods, lucas.Options{})
	}
	for _, c := range references[:6] {
		run(c.name, 4000, c.opts)
	}
}
