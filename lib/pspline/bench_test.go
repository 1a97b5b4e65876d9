package pspline_test

import (
	"fmt"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/pspline"
)

// burnside is growth in the paper's model B.1.1.
var burnside = process.AR1{Mean: 0.0179, Rho: -0.139, Sigma: 0.0348}

func simulate(t testing.TB, p process.Process, seed uint64, rows int) []float64 {
	t.Helper()
	x, err := p.Simulate(process.Seeded(seed), rows)
	testkit.NoError(t, err)
	return x
}

func BenchmarkFitWithBand(b *testing.B) {
	for _, pairs := range []int{250, 100_000, 1_000_000} {
		growth := simulate(b, burnside, 1, pairs+1)
		b.Run(fmt.Sprint(pairs), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				_, err := mustFit(b, growth, pspline.Options{}).Band(0.95)
				testkit.NoError(b, err)
			}
		})
	}
}

// BenchmarkReplication cycles through samples, as a simulation study does.
func BenchmarkReplication(b *testing.B) {
	samples := make([][]float64, 50)
	for i := range samples {
		samples[i] = simulate(b, burnside, uint64(i+1), 251)
	}
	for name, method := range map[string]pspline.Method{"Galerkin": pspline.Galerkin, "TwoStage": pspline.TwoStage, "Structural": pspline.Structural} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for i := 0; b.Loop(); i++ {
				mustFit(b, samples[i%len(samples)], pspline.Options{Method: method, AllowNoPrice: true})
			}
		})
	}
}

func BenchmarkUniformBand(b *testing.B) {
	fit := mustFit(b, thresholdSample(b)["x"], pspline.Options{})
	for b.Loop() {
		_, err := fit.UniformBand(0.95)
		testkit.NoError(b, err)
	}
}

func BenchmarkFit(b *testing.B) {
	for _, pairs := range []int{250, 100_000, 1_000_000} {
		growth := simulate(b, burnside, 1, pairs+1)
		b.Run(fmt.Sprint(pairs), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				mustFit(b, growth, pspline.Options{})
			}
		})
	}
}
