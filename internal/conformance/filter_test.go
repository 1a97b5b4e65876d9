package conformance_test

import (
	"math"
	"strings"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/kalman"
	"github.com/pricingkernel/pricingkernel/lib/lucas"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/pspline"
	epsteinzin "github.com/pricingkernel/pricingkernel/lib/recursive"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

func filterSubjects() []subject {
	return []subject{
		{name: "kalman.Fit", takes: logGrowth, call: func(e economy) (result, error) { return kalman.Fit(e.growth.Values, kalman.Options{}) }},
		{name: "kalman.FitSeries", takes: datedGrowth, call: func(e economy) (result, error) { return kalman.FitSeries(e.growth, kalman.Options{}) }},
		withOptions("pspline.FitFiltered", datedGrowth, func(e economy, o pspline.Options) (*pspline.Result, error) {
			filter, err := kalman.FitSeries(e.growth, kalman.Options{})
			if err != nil {
				return nil, err
			}
			return pspline.FitFiltered(filter, prefs, o)
		}, pspline.Options{}, &pspline.Options{SeparatePenalties: true}, nil),
		withOptions("pspline.FitDiscountedSeries", anyUnits, func(e economy, o pspline.Options) (*pspline.Result, error) {
			return pspline.FitDiscountedSeries([]series.Series{e.growth}, e.growth.Map(prefs.Discount), o)
		}, pspline.Options{}, &pspline.Options{InstrumentKnots: 5}, nil),
	}
}

func TestAFilteredStateServesEveryEstimatorAndWarns(t *testing.T) {
	law := process.HiddenAR1{Mean: 0.005, Rho: 0.8, Sigma: 0.003, Noise: 0.005}
	growth := series.New("growth", series.Year(1).In(series.Quarterly), must(law.Simulate(process.Seeded(1), 2000))).Named("growth", "log change")
	discount := growth.Map(prefs.Discount).Times(growth.Map(math.Exp))
	for _, opts := range []kalman.Options{{}, {Known: law}} {
		filter := must(kalman.FitSeries(growth, opts))
		expected, m := filter.ExpectedSeries(), 0.007
		both, want := []series.Series{growth, expected}, must(pspline.FitFiltered(filter, prefs, pspline.Options{})).At(m)

		surface, tree := must(pspline.FitStatesSeries(both, prefs, pspline.Options{})), must(lucas.FitStatesSeries(both, prefs, lucas.Options{}))
		line := must(pspline.FitDiscountedSeries([]series.Series{expected.Scale(100)}, discount, pspline.Options{}))
		power := recursive
		power.Beta, power.Gamma, power.Psi = prefs.Beta, prefs.Gamma, 1/prefs.Gamma
		general := must(epsteinzin.Fit(must(epsteinzin.DataFrom(growth, growth, expected)), power, epsteinzin.Options{}))
		for r, got := range map[result]float64{surface: surface.At(m, m), tree: tree.AtLogGrowth(m, m), line: line.At(100 * m), general: general.PriceDividend.At(m)} {
			summary := r.Summary()
			testkit.NearRel(t, summary.Title, got, want, 0.005)
			if warned := strings.Contains(strings.Join(summary.Warnings, ""), "Kalman filter"); warned != filter.Estimated {
				t.Errorf("%s, with %+v, warns %q", summary.Title, opts, summary.Warnings)
			}
		}

		_, spline := pspline.FitSeries(expected, prefs, pspline.Options{})
		_, posterior := lucas.FitSeries(expected, prefs, lucas.Options{})
		_, data := epsteinzin.DataFrom(expected, expected)
		for _, err := range []error{spline, posterior, data} {
			testkit.Fails(t, err, fault.ErrBadInput, "not growth")
		}
	}
}
