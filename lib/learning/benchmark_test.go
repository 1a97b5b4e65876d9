package learning_test

import (
	"testing"

	"github.com/pricingkernel/pricingkernel/lib/learning"
)

func benchmarkSolve[E any](b *testing.B, name string, m model[E]) {
	b.Run(name, func(b *testing.B) {
		b.ReportAllocs()
		for b.Loop() {
			solve(b, m)
		}
	})
}

func BenchmarkSolve(b *testing.B) {
	slider := meanModel(2)
	slider.Grid = learning.Grid{Horizon: 400, Fineness: 0.5}
	benchmarkSolve(b, "mean", meanModel(2))
	benchmarkSolve(b, "mean for a slider", slider)
	benchmarkSolve(b, "variance", varianceModel(0))
	benchmarkSolve(b, "mean and variance", varianceModel(1))
	benchmarkSolve(b, "transitions", transitionModel())
	benchmarkSolve(b, "depression mean", depressionModel(true, false))
	benchmarkSolve(b, "depression mean and variance", depressionModel(true, true))
	benchmarkSolve(b, "model", doubtModel())
}

func BenchmarkAt(b *testing.B) {
	e := meanEconomy()
	for b.Loop() {
		e.At(400, mu)
	}
}

func BenchmarkDepressionPaths(b *testing.B) {
	simulator := solve(b, depressionModel(true, true)).Simulator()
	for b.Loop() {
		must(simulator.Moments(b.Context(), learning.Simulation{Reps: 1000}))
	}
}
