package march

import (
	"math"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/fault"
)

// The second entry is stiff early on, and the forcing jumps at date 700.
func TestStridesFollowThePlainRecursion(t *testing.T) {
	const end = 5000
	evaluations := 0
	step := func(date int, next, now []float64) ([][]float64, error) {
		evaluations++
		n := float64(date + 1)
		now[0] = 0.994*next[0] + 1/n + 1e-3*float64(min(date/700, 1))
		now[1] = next[1] + min(1, 1e3/(n*n)+0.01)*(math.Sin(next[0])-next[1])
		return [][]float64{{now[0], now[1]}}, nil
	}
	history, err := Plan{Step: step, End: end, Horizon: 600, Tolerance: 1e-9}.Back(t.Context(), []float64{0, 0})
	testkit.NoError(t, err)
	if evaluations > end/3 {
		t.Errorf("%d evaluations for %d dates", evaluations, end)
	}
	state := []float64{0, 0}
	for date := end - 1; date >= 0; date-- {
		tables, _ := step(date, state, make([]float64, 2))
		if state = tables[0]; date <= 600 {
			testkit.Near(t, "slow", history.At(date, 0)[0], state[0], 1e-7)
			testkit.Near(t, "stiff", history.At(date, 0)[1], state[1], 1e-7)
		}
	}
}

func TestOverflowIsAnError(t *testing.T) {
	step := func(_ int, next, now []float64) ([][]float64, error) {
		now[0] = next[0] * next[0]
		return nil, nil
	}
	_, err := Plan{Step: step, End: 100, Tolerance: 1e-6}.Back(t.Context(), []float64{2})
	testkit.Fails(t, err, fault.ErrNoConvergence, "overflowed")
}
