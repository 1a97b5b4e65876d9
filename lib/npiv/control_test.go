package npiv

import (
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
)

func TestTheControlFitMatchesItsPrototype(t *testing.T) {
	c := testkit.Columns(t, "testdata/sample.csv")
	r, err := Fit(Data{Y: c["y"], Z: [][]float64{c["z"]}, W: [][]float64{c["w1"], c["w2"]}}, Options{})
	testkit.NoError(t, err)
	second, err := r.controlFit()
	testkit.NoError(t, err)
	testkit.Near(t, "mean", second.At(0), 0.06376204, 1e-7)
	testkit.Near(t, "standard deviation", second.StdErr(0), 0.03058962, 1e-7)
}
