package coverage

import (
	"errors"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/study"
)

// flat estimates zero at two points, within ±1 pointwise and ±2 uniformly.
type flat struct{ curve.Estimate }

func band(reach float64) (curve.Band, error) {
	return curve.Band{Points: [][]float64{{0.5}, {1.5}}, Value: []float64{0, 0}, Lower: []float64{-reach, -reach}, Upper: []float64{reach, reach}}, nil
}

func (flat) Band(float64, ...[]float64) (curve.Band, error)        { return band(1) }
func (flat) UniformBand(float64, ...[]float64) (curve.Band, error) { return band(2) }

func TestScores(t *testing.T) {
	good := Case{Design: "line", Run: func(*study.Rand) (Trial, error) {
		return Trial{Fit: flat{}, Truth: func(x ...float64) float64 { return x[0] }}, nil
	}}
	failing := Case{Design: "none", Run: func(*study.Rand) (Trial, error) { return Trial{}, errors.New("no fit") }}
	result, err := Study("test", "", "", []Case{good, failing}).Run(t.Context(), study.Options{Reps: 3})
	testkit.NoError(t, err)
	for measure, want := range map[string]float64{squaredError: 1.25, halfWidth: 1, pointwise: 0.5, uniform: 1, warned: 0} {
		testkit.Near(t, measure, good.outcome(result, measure).Mean, want, 0)
	}
	if failed := failing.outcome(result, pointwise).Failed; failed != 3 {
		t.Errorf("%d of 3 failures were counted", failed)
	}
}
