package curve_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/fault"
)

func TestPoints(t *testing.T) {
	box := curve.Box{Lo: []float64{0, 10}, Hi: []float64{1, 30}}
	grid, err := box.Points()
	testkit.NoError(t, err)
	if len(grid) != 441 || !slices.Equal(grid[1], []float64{0.05, 10}) || !slices.Equal(grid[21], []float64{0, 11}) || !slices.Equal(grid[440], box.Hi) {
		t.Errorf("grid %v", grid)
	}
	for message, at := range map[string][][]float64{
		"2 state variables": {{1}}, "at[1] has 2 rows": {{1}, {1, 2}}, "at[1][0] is NaN": {{1}, {math.NaN()}},
	} {
		_, err := box.Points(at...)
		testkit.Fails(t, err, fault.ErrBadInput, message)
	}
}

func TestABandWithAnInfiniteEdgeSurvivesEncoding(t *testing.T) {
	band := curve.Band{Level: 0.9, Uniform: true, Points: [][]float64{{1}}, Value: []float64{2}, Lower: []float64{1.5}, Upper: []float64{math.Inf(1)}, Outside: []bool{true}}
	for format, restored := range testkit.RoundTrips(t, band) {
		if fmt.Sprint(restored) != fmt.Sprint(band) || len(restored.Summary().Warnings) != 1 {
			t.Errorf("%s: got %v", format, restored)
		}
	}
}

func ExampleBox_Nearest() {
	fitted := curve.Box{Lo: []float64{-0.03}, Hi: []float64{0.04}}
	point, _ := fitted.Nearest(0.09)
	fmt.Println(point, fitted.Outside(0.09), fitted.Outside(0.01))
	// Output: [0.04] true false
}
