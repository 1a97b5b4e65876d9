package anderson

import (
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
)

// The plain iteration x ← 1 + gain·x diverges where the gain is below -1, even if damped.
func TestMixingFindsAFixedPointThatRepels(t *testing.T) {
	gains := []float64{-5, -3, -1.5, -0.2, 0.5, -4, -2}
	x, step := make([]float64, len(gains)), make([]float64, len(gains))
	var m Mixer
	for range 60 {
		for i, gain := range gains {
			step[i] = 1 + gain*x[i] - x[i]
		}
		m.Move(x, step)
	}
	for i, gain := range gains {
		testkit.Near(t, "x", x[i], 1/(1-gain), 1e-8)
	}
}
