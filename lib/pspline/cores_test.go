package pspline_test

import (
	"runtime"
	"slices"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/pspline"
)

func TestCoresChangeNoDigit(t *testing.T) {
	growth := simulate(t, process.AR1{Mean: 0.0179, Rho: 0.7, Sigma: 0.0348}, 1, 140_001)
	on := func(cores int) []float64 {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
		fit := mustFit(t, growth, pspline.Options{})
		band, err := fit.Band(0.95)
		testkit.NoError(t, err)
		return slices.Concat(band.Upper, fit.Fitted(), fit.Residuals(), []float64{fit.StdErr(0), fit.RadiusStdErr, fit.WeightGain, fit.Serial.Statistic})
	}
	if !slices.Equal(on(1), on(5)) {
		t.Error("the fit on five cores is not that on one")
	}
}
