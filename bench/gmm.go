package main

import (
	"context"

	"github.com/pricingkernel/pricingkernel/datasets"
	"github.com/pricingkernel/pricingkernel/lib/beliefs"
	"github.com/pricingkernel/pricingkernel/lib/gmm"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

func gmmRaces() []race {
	inR := func(weighting string) []peer {
		return []peer{{label: "R gmm", language: rLanguage, function: weighting, target: 100, tolerance: 1e-4, group: "Euler GMM"}}
	}
	return []race{
		{
			name: "gmm-two-step", title: "Euler GMM, two-step", data: monthlyRates, ours: euler(gmm.TwoStep),
			peers: inR("twoStep"),
		},
		{
			name: "gmm-iterated", title: "Euler GMM, iterated", data: monthlyRates, ours: euler(gmm.Iterated),
			peers: inR("iterative"),
		},
		{
			name: "beliefs-test", title: "beliefs test, 999 draws", data: monthlyRates, ours: beliefsTest,
			peers: []peer{numpy("NumPy", "beliefs.race_test", 5, 1e-6)}, simulated: 2,
		},
	}
}

// monthlyRates are 467 months of U.S. gross consumption growth and returns.
func monthlyRates(context.Context) (columns, error) {
	us := datasets.USMonthly().Aligned().Between(series.Month(1959, 2), series.Month(1997, 12))
	return columns{"growth": us.ConsumptionGrowth.Values, "returns": us.StockReturn.Values, "bill": us.BillReturn.Values}, us.StockReturn.Err()
}

func euler(weighting gmm.Weighting) work {
	return func(_ context.Context, data columns) ([]float64, error) {
		est, err := gmm.Euler(data["growth"], data["returns"], gmm.EulerOptions{InstrumentLags: 2, Weighting: weighting, Weight: gmm.Identity(5)})
		if err != nil {
			return nil, err
		}
		return []float64{est.Gamma, est.Beta, est.GammaStdErr, est.BetaStdErr, est.J}, nil
	}
}

// beliefsTest ends its answer with two bootstrap standard errors.
func beliefsTest(ctx context.Context, data columns) ([]float64, error) {
	fit, err := beliefs.Fit(beliefs.Data{Growth: data["growth"], Return: data["returns"], Bill: data["bill"]}, beliefs.Options{})
	if err != nil {
		return nil, err
	}
	test, err := fit.Test(ctx, beliefs.TestOptions{Draws: 999})
	if err != nil {
		return nil, err
	}
	return []float64{
		fit.Prefs.Gamma, fit.Prefs.Beta, fit.BeliefMean, test.Block, test.Scores[0], test.Empiricist.Sup.Value,
		test.Empiricist.StdErr, test.Canonical.StdErr,
	}, nil
}
