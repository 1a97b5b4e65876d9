package simd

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

func TestDecayMatchesExp(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 0))
	values := []float64{0, 1e-300, decayCutOff, 1e300, math.Inf(1), math.Nextafter(decayCutOff, 0)}
	for range 10_001 {
		values = append(values, 90*rng.Float64()*rng.Float64())
	}
	want := make([]float64, len(values))
	for j, r := range values {
		if r < decayCutOff {
			want[j] = math.Exp(-r)
		}
	}
	Decay(values)
	for j, got := range values {
		testkit.NearRel(t, "exp", got, want[j], 5e-16)
	}
}
