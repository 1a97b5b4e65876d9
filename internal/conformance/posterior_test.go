package conformance_test

import (
	"github.com/pricingkernel/pricingkernel/lib/lucas"
	"github.com/pricingkernel/pricingkernel/lib/npiv"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

func posteriorSubjects() []subject {
	type options = lucas.Options
	ignored, panics := &options{Eigenvalues: 3}, &options{Prior: fragile}
	// A stationary output that does not look like growth.
	output := func(e economy) series.Series {
		return e.growth.Map(func(g float64) float64 { return 5 + g }).Named("output", "tons")
	}
	return []subject{
		withOptions("lucas.FitDiscounted", anyUnits, func(e economy, o options) (*lucas.Result, error) {
			return lucas.FitDiscounted([][]float64{e.growth.Values}, e.growth.Map(prefs.Discount).Values[1:], o)
		}, options{}, ignored, panics),
		withOptions("lucas.FitDiscountedSeries", anyUnits, func(e economy, o options) (*lucas.Result, error) {
			return lucas.FitDiscountedSeries([]series.Series{e.growth}, e.growth.Map(prefs.Discount), o)
		}, options{}, ignored, panics),
		withOptions("lucas.FitTrees", anyUnits, func(e economy, o options) (*lucas.Trees, error) {
			return lucas.FitTrees([][]float64{output(e).Values}, prefs, o)
		}, options{}, &options{Form: lucas.PriceDividend}, panics),
		withOptions("lucas.FitTreesSeries", anyUnits, func(e economy, o options) (*lucas.Trees, error) {
			return lucas.FitTreesSeries([]series.Series{output(e)}, prefs, o)
		}, options{}, ignored, panics),
		withOptions("npiv.DataWithCovariates", anyUnits, func(e economy, o npiv.Options) (*npiv.Result, error) {
			data, err := npiv.DataWithCovariates(e.outcome, []series.Series{e.independent}, []series.Series{e.instrument}, []series.Series{e.signal})
			if err != nil {
				return nil, err
			}
			return npiv.Fit(data, o)
		}, npiv.Options{}, &npiv.Options{Chains: 3}, &npiv.Options{Prior: fragile}),
	}
}
