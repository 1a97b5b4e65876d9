package main

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/recursive"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

func recursiveRaces() []race {
	peers := []peer{numpy("NumPy", "recursive.race_fit", 5, 1e-5)}
	return []race{
		{name: "recursive-280", title: "recursive, T=280", data: quarterlyGrowth(280), ours: recursiveFit, peers: peers},
		{name: "recursive-3000", title: "recursive, T=3,000", data: quarterlyGrowth(3000), ours: recursiveFit, peers: peers},
	}
}

func quarterlyGrowth(periods int) source {
	return func(context.Context) (columns, error) {
		growth, err := process.AR1{Mean: 0.005, Rho: 0.3, Sigma: 0.005}.Simulate(process.Seeded(1), periods+1)
		dividends := floats.ScaleTo(make([]float64, len(growth)), 3, growth)
		floats.AddConst(-0.01, dividends)
		return columns{"growth": growth, "dividends": dividends}, err
	}
}

func recursiveFit(_ context.Context, data columns) ([]float64, error) {
	prefs := utility.EpsteinZin{Beta: 0.99, Gamma: 25, Psi: 1.5}
	fit, err := recursive.Fit(recursive.Data{Growth: data["growth"], Dividends: data["dividends"]}, prefs, recursive.Options{})
	if err != nil {
		return nil, err
	}
	answer := []float64{fit.LongYield, fit.LongYieldStdErr, fit.Entropy, fit.EntropyStdErr}
	for _, c := range []curve.Estimate{fit.Value, fit.PriceDividend, fit.RiskFree, fit.Premium} {
		answer = append(answer, c.At(0.005), c.StdErr(0.005))
	}
	return answer, nil
}
