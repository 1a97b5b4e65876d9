package main

import (
	"context"
	"sync"

	"github.com/pricingkernel/pricingkernel/lib/economy"
)

func economyRaces() []race {
	solver := func(function string, tolerance float64) []peer {
		p := numpy("NumPy", "economy.race_"+function, 5, tolerance)
		p.group = "economy solvers"
		return []peer{p}
	}
	moments := []peer{numpy("NumPy", "economy.race_moments", 5, 0)}
	linear, coarse := economy.BansalKikuYaron(), economy.CampbellCochrane()
	linear.LogLinear, coarse.Grid = true, coarse.CoarseGrid()
	return []race{
		{name: "economy-by", title: "economy, Bansal-Yaron", ours: usualPrices(economy.BansalYaron()), peers: solver("bansal_yaron", 1e-4)},
		{name: "economy-bky", title: "economy, Bansal-Kiku-Yaron", ours: usualPrices(economy.BansalKikuYaron()), peers: solver("bansal_kiku_yaron", 1e-4)},
		{name: "economy-linear", title: "economy, log-linear and its error", ours: usualPrices(linear), peers: solver("log_linear", 1e-7)},
		{name: "economy-habit", title: "economy, Campbell-Cochrane", ours: usualPrices(economy.CampbellCochrane()), peers: solver("habit", 1e-4)},
		{name: "economy-coarse", title: "economy, habit on 17 points", ours: usualPrices(coarse), peers: solver("coarse_habit", 1e-6)},
		{name: "economy-barro", title: "economy, Barro", ours: usualPrices(economy.Barro()), peers: solver("barro", 1e-9)},
		{name: "economy-moments", title: "economy, 1,000 samples", ours: annualMoments(), peers: moments, simulated: 6},
	}
}

// usualPrices includes Solve's check of its own accuracy, which the peer lacks.
func usualPrices(model economy.Model) work {
	return func(ctx context.Context, _ columns) ([]float64, error) {
		e, err := model.Solve(ctx)
		if err != nil {
			return nil, err
		}
		p := e.At()
		return []float64{p.WealthConsumption, p.PriceDividend, p.RiskFree, p.Premium}, nil
	}
}

func annualMoments() work {
	solve := sync.OnceValues(func() (*economy.Economy, error) { return economy.BansalKikuYaron().Solve(context.Background()) })
	return func(ctx context.Context, _ columns) ([]float64, error) {
		e, err := solve()
		if err != nil {
			return nil, err
		}
		moments, err := e.Moments(ctx, economy.Simulation{Years: 87, Reps: 1000})
		if err != nil {
			return nil, err
		}
		m := moments.Median
		return []float64{m.Growth, m.GrowthStdDev, m.Excess, m.ExcessStdDev, m.RiskFree, m.LogRatioStdDev}, nil
	}
}
