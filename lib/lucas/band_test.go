package lucas_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/datasets"
	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/lucas"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/series"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

func TestTheRatioKeepsItsLevelNearTheBoundary(t *testing.T) {
	growth := datasets.USQuarterly().ConsumptionGrowth.Until(series.Year(2019)).Values
	for beta, want := range map[float64][2]float64{1.002: {179.3, 26.1}, 1.004: {279.7, 63.6}} { // by Classical
		ratio := fit(t, growth, utility.CRRA{Beta: beta, Gamma: 2.5}, lucas.Options{Form: lucas.PriceDividend})
		testkit.NearRel(t, "ratio", ratio.At(1.005), want[0], 0.005)
		testkit.NearRel(t, "StdErr", ratio.StdErr(1.005), want[1], 0.05)
		testkit.NearRel(t, "Fitted", ratio.Fitted()[9], ratio.At(growth[9]), 1e-9)
		draws, err := ratio.Draws(4000, 1, []float64{1.005})
		testkit.NoError(t, err)
		testkit.NearRel(t, "spread of draws", stat.StdDev(slices.Concat(draws...), nil), ratio.StdErr(1.005), 0.05)
		uniform, err := ratio.UniformCredibleBand(0.95)
		testkit.NoError(t, err)
		if critical := (uniform.Upper[50] - uniform.Value[50]) / ratio.StdErr(uniform.Points[50]...); critical < 1.95 || critical > 2.4 {
			t.Errorf("errors that are nearly all in the level have the critical value %v", critical)
		}
	}
}

func TestTheDefaultBandIsTheSplines(t *testing.T) {
	growth, crra := datasets.USQuarterly().Consumption.Between(series.Quarter(1947, 1), series.Quarter(2016, 1)).GrossGrowth(), utility.CRRA{Beta: 0.96, Gamma: 2.5}
	ratio := fit(t, growth.Values, crra, lucas.Options{Form: lucas.PriceDividend})
	band, err := ratio.Band(0.95, []float64{math.Exp(0.005)})
	testkit.NoError(t, err)
	testkit.Near(t, "Lower", band.Lower[0], 19.208481, 1e-6) // as in package pspline
	testkit.Near(t, "Upper", band.Upper[0], 21.179650, 1e-6)
	credible, err := ratio.CredibleBand(0.95, band.Points[0])
	testkit.NoError(t, err)
	testkit.NearRel(t, "credible", credible.Upper[0]-credible.Value[0], 1.959964*ratio.StdErr(band.Points[0]...), 1e-6)
	if band.Credible || !credible.Credible || ratio.Figure().Bands[0].Name != band.Name() {
		t.Errorf("the bands are a %s and a %s", band.Name(), credible.Name())
	}

	// Under log utility the price is β/(1 − β) times output, with no error at all.
	band, err = fit(t, sample(t), utility.CRRA{Beta: 0.9, Gamma: 1}, lucas.Options{}).UniformBand(0.95, []float64{0.9, 1.1})
	testkit.NoError(t, err)
	testkit.NearRel(t, "price", band.Lower[0], 8.1, 1e-4)
	testkit.NearRel(t, "price", band.Upper[1], 9.9, 1e-4)
}

func TestOtherBandsOwnTheirFaults(t *testing.T) {
	classical := fit(t, sample(t), prefs, lucas.Options{Method: lucas.Classical})
	band, err := classical.UniformBand(0.95)
	if testkit.NoError(t, err); !strings.Contains(strings.Join(band.Warnings, ""), "covers much less") {
		t.Errorf("the classical uniform band warns %q", band.Warnings)
	}
	_, err = classical.CredibleBand(0.95)
	testkit.Fails(t, err, fault.ErrBadInput, "no posterior")

	volatile := simulate(t, process.AR1{Rho: 0.8, Sigma: 0.1}, 280, 1)
	if pulled := fit(t, volatile, utility.CRRA{Beta: 0.99, Gamma: 5}, lucas.Options{}); !warns(pulled, "pspline") {
		t.Errorf("a price that its prior pulls down warns %q", pulled.Warnings)
	}
}
