package krylov

import (
	"slices"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/fault"
)

func TestADiscountedShiftNeedsRestarts(t *testing.T) {
	const n = mostSteps + 100
	shift := func(dst, x []float64) {
		for i := range dst {
			dst[i] = 0.98 * x[(i+1)%n]
		}
	}
	b := make([]float64, n)
	b[0] = 1
	x, err := FixedPoint(t.Context(), shift, b, 1e-12)
	testkit.NoError(t, err)
	shifted := make([]float64, n)
	shift(shifted, x)
	for i := range x {
		testkit.Near(t, "fixed point", x[i], shifted[i]+b[i], 1e-11)
	}
}

func TestASingularSystemIsAnError(t *testing.T) {
	_, err := FixedPoint(t.Context(), func(dst, x []float64) { copy(dst, x) }, slices.Repeat([]float64{1}, 3), 1e-10)
	testkit.Fails(t, err, fault.ErrNoConvergence)
}
