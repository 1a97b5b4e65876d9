package pspline_test

import (
	"errors"
	"fmt"
	"log"
	"math"

	"github.com/pricingkernel/pricingkernel/datasets"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/kalman"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/pspline"
	"github.com/pricingkernel/pricingkernel/lib/series"
	"github.com/pricingkernel/pricingkernel/lib/solve"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

func usGrowth() []float64 {
	return datasets.USQuarterly().Consumption.Between(series.Quarter(1947, 1), series.Quarter(2016, 1)).LogDiff().Values
}

func ExampleFit() {
	fit, err := pspline.Fit(usGrowth(), utility.CRRA{Beta: 0.96, Gamma: 2.5}, pspline.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.4f (%.4f)\n", fit.At(0.005), fit.StdErr(0.005))
	// Output: 20.1385 (0.3564)
}

func ExampleFit_twoStageGCV() {
	fit, err := pspline.Fit(usGrowth(), utility.CRRA{Beta: 0.96, Gamma: 2.5},
		pspline.Options{Method: pspline.TwoStage, Knots: 30, Degree: pspline.Cubic, Lambda: 0.5})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.4f (%.4f)\n", fit.At(0.005), fit.StdErr(0.005))
	// Output: 20.0679 (0.3333)
}

func ExampleFit_noFinitePrice() {
	// A patient, risk-neutral investor discounts less than consumption grows.
	_, err := pspline.Fit(usGrowth(), utility.CRRA{Beta: 0.999, Gamma: 0}, pspline.Options{})
	fmt.Println(errors.Is(err, fault.ErrNoFinitePrice))
	// Output: true
}

func ExampleFitStates() {
	// The second state forecasts growth. The true price of a Gaussian VAR is known.
	economy := process.VAR{
		Mean: []float64{0.02, 0},
		Coef: [][]float64{{0.3, 0.8}, {0, 0.7}},
		Cov:  [][]float64{{4e-4, 5e-5}, {5e-5, 1e-4}},
	}
	prefs := utility.CRRA{Beta: 0.96, Gamma: 2.5}
	states, errDraw := economy.Simulate(process.Seeded(1), 5000)
	fit, errFit := pspline.FitStates(states, prefs, pspline.Options{})
	truth, errSolve := solve.ExactVAR(economy, prefs)
	if err := errors.Join(errDraw, errFit, errSolve); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("estimate %.1f (%.1f), truth %.1f\n", fit.At(0.02, 0.01), fit.StdErr(0.02, 0.01), truth.At(0.02, 0.01))
	// Output: estimate 13.9 (0.2), truth 13.5
}

func ExampleFitDiscounted() {
	// A levered claim, whose dividend grows three times as fast as consumption.
	growth, prefs := usGrowth(), utility.CRRA{Beta: 0.96, Gamma: 2.5}
	var discount []float64
	for _, next := range growth[1:] {
		discount = append(discount, prefs.Discount(next)*math.Exp(3*next))
	}
	fit, err := pspline.FitDiscounted([][]float64{growth}, discount, pspline.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f\n", fit.At(0.005))
	// Output: 25.66
}

func ExampleResult_UniformBand() {
	fit, err := pspline.Fit(usGrowth(), utility.CRRA{Beta: 0.96, Gamma: 2.5}, pspline.Options{})
	if err != nil {
		log.Fatal(err)
	}
	band, err := fit.UniformBand(0.95, []float64{-0.01, 0.005, 0.02})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s\n%.1f\n%.1f\n", band.Name(), band.Lower, band.Upper)
	// Output:
	// 95% uniform confidence band
	// [19.3 19.1 19.0]
	// [21.7 21.3 21.2]
}

// U.S. growth is not Markov in itself, but its filtered forecast nearly is.
func ExampleFitFiltered() {
	growth := datasets.USQuarterly().NondurablesServices.LogDiff().Until(series.Year(2019))
	filter, err := kalman.FitSeries(growth, kalman.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fit, err := pspline.FitFiltered(filter, utility.CRRA{Beta: 0.99, Gamma: 2.5}, pspline.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f (%.1f), with %d warnings\n", fit.At(0.005), fit.StdErr(0.005), len(fit.Warnings))
	// Output: 56.0 (2.4), with 0 warnings
}
