package npiv_test

import (
	"fmt"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/npiv"
)

// Each run fits, and gives the curve with its standard errors at 101 points.
func BenchmarkFit(b *testing.B) {
	run := func(data npiv.Data, opts npiv.Options) {
		b.Run(fmt.Sprintf("%v/n=%d", opts.Method, len(data.Y)), func(b *testing.B) {
			for b.Loop() {
				_, err := fit(b, data, opts).Band(0.95)
				testkit.NoError(b, err)
			}
		})
	}
	for _, n := range []int{1000, 10_000, 100_000} {
		run(simulate(n, 0.1, 1), npiv.Options{})
	}
	data := simulate(4000, 0.1, 1)
	run(data, npiv.Options{Method: npiv.Conjugate, Prior: far, Alpha: 0.3, FirstStage: trueFirstStage(data), NoisePrior: noisePrior})
	run(data, npiv.Options{Method: npiv.Kernel, Prior: far, Alpha: 0.3, Noise: 0.039})
	run(data, npiv.Options{Method: npiv.Independent, Prior: far})
	run(data, npiv.Options{Method: npiv.TwoStep, Prior: far})
}
