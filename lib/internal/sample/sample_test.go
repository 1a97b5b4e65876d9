package sample

import (
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
)

func TestQuantileMatchesR(t *testing.T) {
	// quantile(c(7, 1, 4, 20, 2), c(0, .1, .5, .9, 1))
	for p, want := range map[float64]float64{0: 1, 0.1: 1.4, 0.5: 4, 0.9: 14.8, 1: 20} {
		testkit.Near(t, "quantile", Quantile([]float64{7, 1, 4, 20, 2}, p), want, 1e-12)
	}
}
