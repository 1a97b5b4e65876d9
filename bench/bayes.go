package main

import (
	"context"
	"fmt"
	"math"

	"github.com/pricingkernel/pricingkernel/lib/bayes"
	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/lucas"
	"github.com/pricingkernel/pricingkernel/lib/npiv"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// paperRows is the sample size for the papers' own estimators. Their priors and
// tuning are repeated in peers/lucas.py and peers/npiv.py.
const paperRows = 4000

const lowRank = "low-rank NumPy"

func bayesRaces() []race {
	var all []race
	for _, size := range []struct {
		n      int
		text   string
		target float64
	}{{1000, "1,000", 2}, {10_000, "10,000", 10}} {
		all = append(all, race{
			name: fmt.Sprint("lucas-", size.n), title: "lucas default, n=" + size.text, data: outputSample(size.n),
			ours: lucasFit(lucas.Options{}), peers: []peer{numpy(lowRank, "lucas.race_default", size.target, 1e-6)},
		}, race{
			name: fmt.Sprint("npiv-", size.n), title: "npiv default, n=" + size.text, data: ivSample(size.n),
			ours: npivFit(npiv.Options{}), peers: []peer{numpy(lowRank, "npiv.race_default", size.target, 1e-6)},
		})
	}
	bandwidth, line := []float64{0.1}, bayes.Polynomial(-108, 160)
	rough := bayes.Prior{Mean: line, Shape: bayes.Exponential, Variance: 1, Length: []float64{1}}
	far := bayes.Prior{Mean: bayes.Polynomial(4.0/9, -7.0/9, 7.0/9), Variance: 200, Length: []float64{1}}
	// Ours and the low-rank peer both stop at rank 400, which costs digits here.
	kernel := paperRace("npiv", "kernel", 1e-3, ivSample, npivFit(npiv.Options{Method: npiv.Kernel, Prior: far, Alpha: 0.3, Noise: 0.039}))
	kernel.floor = 1
	tikhonov := lucasFit(lucas.Options{Method: lucas.Tikhonov, Prior: rough, Alpha: 1e-4, Noise: 0.0176, Bandwidth: bandwidth})
	return append(all,
		paperRace("lucas", "classical", 1e-6, outputSample, lucasClassical),
		paperRace("lucas", "tikhonov", 1e-6, outputSample, tikhonov),
		paperRace("lucas", "gprior", 1e-6, outputSample, lucasFit(lucas.Options{Method: lucas.GPrior, Prior: bayes.Prior{Mean: line}, Alpha: 1e-4, Noise: 0.0176, Bandwidth: bandwidth})),
		paperRace("npiv", "conjugate", 1e-6, ivSample, npivFit(npiv.Options{Method: npiv.Conjugate, Prior: far, Alpha: 0.3, NoisePrior: bayes.InverseGamma{DF: 5, SumSquares: 0.12}})),
		kernel,
		lucasScaling("classical", lucasClassical),
		lucasScaling("tikhonov", tikhonov),
	)
}

func paperRace(pkg, method string, tolerance float64, sample func(int) source, ours work) race {
	function := pkg + ".race_" + method
	dense := numpy("dense NumPy", function+"_dense", 50, tolerance)
	dense.slow, dense.group = true, "papers' estimators"
	return race{
		name: pkg + "-" + method, title: pkg + " " + method + ", n=4,000", data: sample(paperRows), ours: ours,
		peers: []peer{numpy(lowRank, function, 1.5, tolerance), dense},
	}
}

func lucasScaling(method string, ours work) race {
	return race{
		name: "lucas-" + method + "-100000", title: "lucas " + method + ", n=100,000", data: outputSample(100_000), ours: ours,
		base: tenth(outputSample(10_000), ours),
	}
}

var lucasPrefs = utility.CRRA{Beta: 0.97, Gamma: 0.3}

func outputSample(periods int) source {
	return func(context.Context) (columns, error) {
		y, err := process.AR1{Rho: 0.5, Sigma: 0.1}.Simulate(process.Seeded(1), periods+1)
		for t := range y {
			y[t] = math.Exp(y[t])
		}
		return columns{"y": y, "at": curve.Grid(0.8, 1.25, curvePoints)}, err
	}
}

func lucasFit(opts lucas.Options) work {
	return func(_ context.Context, data columns) ([]float64, error) {
		fit, err := lucas.Fit(data["y"], lucasPrefs, opts)
		if err != nil {
			return nil, err
		}
		return curveAnswer(fit, data["at"])
	}
}

// lucasClassical does not read the standard errors, which the peers lack. The fit
// still prepares them.
func lucasClassical(_ context.Context, data columns) ([]float64, error) {
	fit, err := lucas.Fit(data["y"], lucasPrefs, lucas.Options{Method: lucas.Classical, Bandwidth: []float64{0.1}})
	if err != nil {
		return nil, err
	}
	return curve.Values(fit, data["at"])
}

const firstStageSigma = 0.27

// ivSample has Y = Z² + U, where U is correlated with Z but not with W.
func ivSample(n int) source {
	return func(context.Context) (columns, error) {
		rng, data := process.Seeded(1), columns{"at": curve.Grid(-0.6, 0.6, curvePoints)}
		for range n {
			w1 := rng.NormFloat64()
			w2 := 0.3*w1 + math.Sqrt(1-0.3*0.3)*rng.NormFloat64()
			mean, v := 0.1*(w1+w2), firstStageSigma*rng.NormFloat64()
			z := mean + v
			for name, value := range map[string]float64{"y": z*z - 0.5*v + 0.05*rng.NormFloat64(), "z": z, "w1": w1, "w2": w2, "mean": mean} {
				data[name] = append(data[name], value)
			}
		}
		return data, nil
	}
}

func ivData(data columns) npiv.Data {
	return npiv.Data{Y: data["y"], Z: [][]float64{data["z"]}, W: [][]float64{data["w1"], data["w2"]}}
}

func npivFit(opts npiv.Options) work {
	return func(_ context.Context, data columns) ([]float64, error) {
		if opts.Method == npiv.Conjugate {
			opts.FirstStage = npiv.FirstStage{Mean: [][]float64{data["mean"]}, Covariance: [][]float64{{firstStageSigma * firstStageSigma}}}
		}
		fit, err := npiv.Fit(ivData(data), opts)
		if err != nil {
			return nil, err
		}
		return curveAnswer(fit, data["at"])
	}
}
