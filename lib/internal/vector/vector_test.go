package vector

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
)

func TestKernelsAgreeWithTheirPortableTwin(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for length := range 200 {
		x := make([]float64, length)
		for i := range x {
			x[i] = (2*rng.Float64() - 1) * math.Pow(700, rng.Float64()*2-1)
		}
		got, want := slices.Clone(x), slices.Clone(x)
		Exp(got)
		portable(want, false)
		for i := range x {
			testkit.NearRel(t, "exp", got[i], want[i], 1e-15)
		}
		copy(got, want)
		Log(got)
		portable(want, true)
		for i := range x {
			testkit.NearRel(t, "log", got[i], want[i], 1e-15)
		}
	}
}

func TestExpAtTheEnds(t *testing.T) {
	x := []float64{math.Inf(-1), -1e9, 0, 1e9, math.Inf(1), math.NaN()}
	Exp(x)
	if x[0] > 1e-307 || x[1] > 1e-307 || x[0] < 0 || x[2] != 1 || !math.IsInf(x[3], 1) || !math.IsInf(x[4], 1) || !math.IsNaN(x[5]) {
		t.Errorf("got %v", x)
	}
}

func BenchmarkExpAndLog(b *testing.B) {
	x := slices.Repeat([]float64{-3, 0.1, 5}, 100)
	for b.Loop() {
		Exp(x)
		Log(x)
	}
}
