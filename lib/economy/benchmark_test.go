package economy_test

import (
	"testing"

	"github.com/pricingkernel/pricingkernel/lib/economy"
)

func BenchmarkSolve(b *testing.B) {
	for _, m := range []economy.Model{economy.BansalYaron(), economy.BansalKikuYaron(), economy.CampbellCochrane(), economy.Barro()} {
		b.Run(solved(b, m).Name, func(b *testing.B) {
			for b.Loop() {
				solved(b, m)
			}
		})
	}
}

func BenchmarkMoments(b *testing.B) {
	e := solved(b, economy.BansalKikuYaron())
	for b.Loop() {
		simulated(b, e, economy.Simulation{})
	}
}
