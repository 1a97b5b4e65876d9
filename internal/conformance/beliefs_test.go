package conformance_test

import (
	"math"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/beliefs"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

func beliefSubjects() []subject {
	type options = beliefs.Options
	several := func(e economy, o options) (*beliefs.Result, error) {
		other := e.signal.Map(func(x float64) float64 { return 1.01 + 0.02*x }).Named("other", "gross rate")
		data, err := beliefs.DataFromAssets(e.growth, []series.Series{e.stock, other}, e.bill)
		if err != nil {
			return nil, err
		}
		return beliefs.Fit(data, o)
	}
	sup := func(e economy, o beliefs.TestOptions) (*beliefs.SupResult, error) {
		fit, err := beliefs.Fit(beliefs.Data{Growth: e.growth.Values, Return: e.stock.Values, Bill: e.bill.Values}, options{Window: 12, Horizon: 2})
		if err != nil {
			return nil, err
		}
		return fit.SupTest(ctx, o)
	}
	broken := &beliefs.Model{Euler: func(beliefs.Outcome) float64 { return fragile.Mean() }}
	return []subject{
		withOptions("beliefs.DataFromAssets", datedGrowth, several, options{Window: 12, Learning: beliefs.BeforeWindow},
			&options{Window: 12, Prefs: prefs, Model: broken}, &options{Window: 12, Model: broken}),
		withOptions("beliefs.Result.SupTest", grossGrowth, sup, beliefs.TestOptions{Draws: 19},
			&beliefs.TestOptions{Functions: make([]beliefs.Function, 1)}, nil),
	}
}

func TestBeliefsOverAHorizonAreDatedByItsEnd(t *testing.T) {
	e := simulate(1, 200)
	fit := must(beliefs.Fit(must(beliefs.DataFrom(e.growth, e.stock, e.bill)), beliefs.Options{Horizon: 2}))
	date := series.Quarter(2021, 3)
	twoQuarters := math.Log(must(e.stock.At(date.Add(-1))) * must(e.stock.At(date)))
	testkit.Near(t, "belief and error", must(fit.FittedSeries().At(date))+must(fit.ResidualSeries().At(date)), twoQuarters, 1e-12)
	testkit.Near(t, "sentiment", must(fit.SentimentSeries()[0].At(date)), fit.Sentiment[fit.Window-6], 0)
}
