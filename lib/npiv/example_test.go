package npiv_test

import (
	"fmt"
	"log"

	"github.com/pricingkernel/pricingkernel/lib/npiv"
	"github.com/pricingkernel/pricingkernel/lib/process"
)

// endogenous has φ(z) = z², and an error that shares the shock v with z.
func endogenous() npiv.Data {
	rng := process.Seeded(1)
	var y, z, w []float64
	for i := range 2000 {
		v := rng.NormFloat64()
		w = append(w, rng.NormFloat64())
		z = append(z, w[i]+v)
		y = append(y, z[i]*z[i]+v)
	}
	return npiv.Data{Y: y, Z: [][]float64{z}, W: [][]float64{w}}
}

func ExampleFit() {
	for _, method := range []npiv.Method{npiv.Moments, npiv.Naive} {
		fit, err := npiv.Fit(endogenous(), npiv.Options{Method: method})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%v: φ(1) = %.2f (%.2f)\n", method, fit.At(1), fit.StdErr(1))
	}
	// Output:
	// moment posterior: φ(1) = 0.91 (0.05)
	// naive kernel regression: φ(1) = 1.43 (0.03)
}

func ExampleGibbs() {
	fit, err := npiv.Fit(endogenous(), npiv.Options{Method: npiv.Independent})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d chains, largest √R̂ %.2f\n", len(fit.Gibbs.Chains), fit.Gibbs.Largest)
	// Output: 4 chains, largest √R̂ 1.00
}

func ExampleCovariates() {
	data := endogenous()
	dummy := make([]float64, len(data.Y))
	for i := range dummy {
		dummy[i] = float64(i % 2)
		data.Y[i] += 3 * dummy[i]
	}
	data.X = [][]float64{dummy}
	fit, err := npiv.Fit(data, npiv.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("b = %.1f (%.2f)\n", fit.Covariates.Coef[0], fit.Covariates.StdErr[0])
	// Output: b = 3.0 (0.04)
}
