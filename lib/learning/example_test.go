package learning_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/pricingkernel/pricingkernel/lib/learning"
	"github.com/pricingkernel/pricingkernel/lib/series"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

func ExampleUnknownMean() {
	economy, err := learning.UnknownMean{
		Prefs: utility.EpsteinZin{Beta: 0.994, Gamma: 10, Psi: 2},
		Sigma: 0.0165,
		Prior: learning.Normal{Mean: 0.0045, A: 1, Lo: -0.003, Hi: 0.012},
	}.Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	now := economy.At(400, 0.0045)
	fmt.Printf("a quarter: PC %.2f, rf %.5f\n", now.WealthConsumption, now.RiskFree)
	fmt.Printf("a year:    PC %.2f, rf %.5f\n", now.Annual().WealthConsumption, now.Annual().RiskFree)
	// Output:
	// a quarter: PC 204.28, rf 0.00493
	// a year:    PC 51.07, rf 0.01973
}

func ExampleUnknownTransitions() {
	economy, err := learning.UnknownTransitions{
		Prefs: utility.EpsteinZin{Beta: 0.994, Gamma: 4, Psi: 2},
		Regimes: learning.Regimes{
			Good:       learning.Growth{Mean: 0.0054, Sigma: 0.0098},
			Depression: learning.Growth{Mean: -0.0115, Sigma: 0.0147},
			StayGood:   383.0 / 384, StayDepressed: 15.0 / 16,
		},
		Dividend:      learning.Dividend{Leverage: 2.5, Sigma: 0.066, Jensen: true},
		StayGood:      learning.Beta{Stays: 383, Exits: 1}, // one depression of 16 quarters in a century
		StayDepressed: learning.Beta{Stays: 15, Exits: 1},
	}.Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("price-dividend ratio %.1f\n", economy.At(learning.Good, learning.Counts{}).Annual().PriceDividend)
	moments, err := economy.Simulator().Moments(context.Background(), learning.Simulation{Reps: 1000})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("premium %.0f%%, give or take %.2f\n", 100*moments.Premium.Value, 100*moments.Premium.StdErr)
	// Output:
	// price-dividend ratio 18.6
	// premium 6%, give or take 0.05
}

// Mean growth is 0.3% or 0.6% a quarter, with even odds.
func ExampleRevelation() {
	prefs := utility.EpsteinZin{Beta: 0.994, Gamma: 10, Psi: 2}
	cost, err := learning.Revelation{
		Prefs: prefs,
		Prior: []learning.Scenario{{Weight: 1, Parameters: []float64{0.003}}, {Weight: 1, Parameters: []float64{0.006}}},
		Value: func(parameters []float64) (float64, error) {
			rho, adjusted := 1-1/prefs.Psi, parameters[0]+(1-prefs.Gamma)*0.0165*0.0165/2
			return math.Log((1-prefs.Beta)/(1-prefs.Beta*math.Exp(rho*adjusted))) / rho, nil
		},
	}.Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.0f%% of wealth\n", 100*cost.Premium)
	// Output: 21% of wealth
}

func ExampleMeanEconomy_FollowSeries() {
	economy, err := learning.UnknownMean{
		Prefs: utility.EpsteinZin{Beta: 0.994, Gamma: 10, Psi: 1},
		Sigma: 0.0135,
		Prior: learning.Normal{Mean: 0.005, A: 1.0 / 9},
	}.Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	path, err := economy.FollowSeries(series.New("growth", series.Quarter(2008, 4), []float64{-0.005, 0.004}))
	if err != nil {
		log.Fatal(err)
	}
	expected := path.Series(learning.ExpectedGrowth)
	fmt.Printf("%v %.1f %s\n", expected.Dates, expected.Values, expected.Units)
	// Output: [2008Q3 2008Q4 2009Q1] [2.0 1.6 1.6] percent a year
}

func ExampleUnknownGrowth() {
	good, bad := learning.Growth{Mean: 0.0054, Sigma: 0.0098}, learning.Growth{Mean: -0.0115, Sigma: 0.0147}
	economy, err := learning.UnknownGrowth{
		Prefs:      utility.EpsteinZin{Beta: 0.994, Gamma: 3.9, Psi: 2},
		Regimes:    learning.Regimes{Good: good, Depression: bad, StayGood: 383.0 / 384, StayDepressed: 15.0 / 16, Timing: learning.OldRegime},
		Good:       learning.GrowthPrior{Mean: learning.Normal{Mean: good.Mean, A: 1.0 / 384, Lo: 0.0034, Hi: 0.0074}},
		Depression: learning.GrowthPrior{Mean: learning.Normal{Mean: bad.Mean, A: 1.0 / 16, Lo: -0.0262, Hi: 0.0032}},
		Grid:       learning.Grid{Horizon: 40},
	}.Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	now := economy.At(learning.Good, learning.Posterior{Mean: good.Mean, Variance: good.Sigma * good.Sigma},
		learning.Posterior{Mean: bad.Mean, Variance: bad.Sigma * bad.Sigma})
	fmt.Printf("wealth is %.0f years of consumption\n", now.Annual().WealthConsumption)
	// Output: wealth is 56 years of consumption
}
