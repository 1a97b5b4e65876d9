package sample

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/stream"
)

func TestQuantileMatchesR(t *testing.T) {
	// quantile(c(7, 1, 4, 20, 2), c(0, .1, .5, .9, 1))
	for p, want := range map[float64]float64{0: 1, 0.1: 1.4, 0.5: 4, 0.9: 14.8, 1: 20} {
		testkit.Near(t, "quantile", Quantile([]float64{7, 1, 4, 20, 2}, p), want, 1e-12)
	}
}

func TestOrderIsAStableSort(t *testing.T) {
	rng := stream.New(1, 0)
	for name, draw := range map[string]func() float64{
		"normal":   rng.NormFloat64,
		"ties":     func() float64 { return float64(rng.IntN(7)) },
		"constant": func() float64 { return 3 },
		"skewed":   func() float64 { return math.Exp(20 * rng.NormFloat64()) },
		"huge":     func() float64 { return math.MaxFloat64 * (2*rng.Float64() - 1) },
		"denormal": func() float64 { return math.SmallestNonzeroFloat64 * float64(rng.IntN(5)-2) },
	} {
		for _, n := range []int{0, 1, 2, 50, 5000} {
			x, want := make([]float64, n), make([]int, n)
			for i := range x {
				x[i], want[i] = draw(), i
			}
			slices.SortStableFunc(want, func(i, j int) int { return cmp.Compare(x[i], x[j]) })
			if !slices.Equal(Order(x), want) {
				t.Errorf("%d %s values are out of order", n, name)
			}
			if n > 0 && !slices.Equal(OrderAt(x, []int{0, n / 3, n / 3, n / 2, n - 1}), []int{want[0], want[n/3], want[n/3], want[n/2], want[n-1]}) {
				t.Errorf("the wrong ones of %d %s values were picked", n, name)
			}
		}
	}
}

func TestRanks(t *testing.T) {
	x := []float64{3, math.Copysign(0, -1), -2.5, 0, 1e300, -1e-300, 3}
	if got, want := Order(x), []int{2, 5, 1, 3, 0, 6, 4}; !slices.Equal(got, want) {
		t.Errorf("order %v, want %v", got, want)
	}
	ranks, kept := Ranks(dense.FromRows(x, floats.ScaleTo(make([]float64, 7), -2, x), []float64{1, 2, 3, 4, 5, 6, 7}))
	// R's rank(x) is 5.5 3.5 1 3.5 7 2 5.5, which is scaled by 2r/8 − 1.
	if want := []float64{0.375, -0.125, -0.75, -0.125, 0.75, -0.5, 0.375}; !slices.Equal(ranks.Row(0), want) || !slices.Equal(kept, []int{0, 2}) {
		t.Errorf("ranks %v of variables %v", ranks.Row(0), kept)
	}
}
