package npiv_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/npiv"
)

func TestTheBandHoldsTheCredibleOne(t *testing.T) {
	r := fit(t, sample(t), npiv.Options{})
	for _, pair := range [][2]func(float64, ...[]float64) (curve.Band, error){{r.Band, r.CredibleBand}, {r.UniformBand, r.UniformCredibleBand}} {
		joined, err := pair[0](0.95)
		testkit.NoError(t, err)
		credible, err := pair[1](0.95)
		testkit.NoError(t, err)
		for i := range joined.Points {
			if joined.Lower[i] > credible.Lower[i] || joined.Upper[i] < credible.Upper[i] || joined.Value[i] != credible.Value[i] {
				t.Fatalf("the bands cross at %v", joined.Points[i])
			}
		}
		if joined.Credible || !joined.Doubtful[0] || joined.Doubtful[50] || !strings.Contains(joined.Summary().String(), "doubtful") {
			t.Errorf("the %s marks %v", joined.Name(), joined.Doubtful)
		}
	}
}

func TestAKinkIsMarked(t *testing.T) {
	data := simulate(1000, 0.1, 1)
	for i, z := range data.Z[0] {
		data.Y[i] += math.Abs(z) - z*z
	}
	band, err := fit(t, data, npiv.Options{}).Band(0.95, []float64{-0.35, 0, 0.35})
	if testkit.NoError(t, err); !slices.Equal(band.Doubtful, []bool{false, true, false}) {
		t.Errorf("the marks are %v", band.Doubtful)
	}
}
