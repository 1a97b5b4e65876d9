package sample

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
)

func TestQuantileMatchesR(t *testing.T) {
	// quantile(c(7, 1, 4, 20, 2), c(0, .1, .5, .9, 1))
	for p, want := range map[float64]float64{0: 1, 0.1: 1.4, 0.5: 4, 0.9: 14.8, 1: 20} {
		testkit.Near(t, "quantile", Quantile([]float64{7, 1, 4, 20, 2}, p), want, 1e-12)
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
