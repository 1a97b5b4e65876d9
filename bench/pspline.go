package main

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/pspline"
	"github.com/pricingkernel/pricingkernel/lib/solve"
	"github.com/pricingkernel/pricingkernel/lib/study"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// The economy of peers/pspline.py.
var (
	treeGrowth = process.AR1{Mean: 0.0179, Rho: -0.139, Sigma: 0.0348}
	treePrefs  = utility.CRRA{Beta: 0.96, Gamma: 2.5}
)

const (
	curvePoints = 101
	studyReps   = 400
	studyRows   = 251
)

func psplineRaces() []race {
	peers := func(target float64) []peer { return []peer{numpy("NumPy", "pspline.race_fit", target, 1e-6)} }
	return []race{
		{name: "pspline-250", title: "pspline, T=250", data: growthSample(250), ours: psplineFit, peers: peers(2)},
		{name: "pspline-100000", title: "pspline, T=100,000", data: growthSample(100_000), ours: psplineFit, peers: peers(0)},
		{
			name: "pspline-1000000", title: "pspline, T=1,000,000", data: growthSample(1_000_000), ours: psplineFit,
			peers: peers(10), base: tenth(growthSample(100_000), psplineFit),
		},
		{
			name: "pspline-study", title: "pspline study, 400 fits", data: studySamples, ours: psplineStudy,
			peers: []peer{numpy("NumPy", "pspline.race_study", 4, 1e-4)}, twoCores: 1.8,
		},
	}
}

func growthSample(periods int) source {
	return func(context.Context) (columns, error) {
		x, err := treeGrowth.Simulate(process.Seeded(1), periods+1)
		if err != nil {
			return nil, err
		}
		return columns{"x": x, "at": inside(x)}, nil
	}
}

// inside is the points at which curves are compared.
func inside(x []float64) []float64 { return curve.Grid(slices.Min(x), slices.Max(x), curvePoints) }

// curveAnswer does what the peers do: the curve and its standard error at each point.
// The answer is the values, then every tenth error. A Band would add a second fit.
func curveAnswer(fit curve.Estimate, at []float64) ([]float64, error) {
	answer, err := curve.Values(fit, at)
	for i, x := range at {
		if stdErr := fit.StdErr(x); i%10 == 0 {
			answer = append(answer, stdErr)
		}
	}
	return answer, err
}

func psplineFit(_ context.Context, data columns) ([]float64, error) {
	fit, err := pspline.Fit(data["x"], treePrefs, pspline.Options{})
	if err != nil {
		return nil, err
	}
	return curveAnswer(fit, data["at"])
}

// studySamples are the samples that psplineStudy draws, end to end, for a peer
// that has other random numbers.
func studySamples(ctx context.Context) (columns, error) {
	var samples []float64
	_, err := study.Study{Outcomes: []string{"none"}, Replicate: func(_ context.Context, rng *study.Rand) ([]float64, error) {
		x, err := treeGrowth.Simulate(rng, studyRows)
		samples = append(samples, x...)
		return []float64{0}, err
	}}.Run(ctx, study.Options{Reps: studyReps, Workers: 1})
	return columns{"samples": samples}, err
}

// psplineStudy returns the mean squared error of each replication.
func psplineStudy(ctx context.Context, _ columns) ([]float64, error) {
	truth, err := solve.Exact(treeGrowth, treePrefs)
	if err != nil {
		return nil, err
	}
	result, err := study.Study{Outcomes: []string{"error"}, Replicate: func(_ context.Context, rng *study.Rand) ([]float64, error) {
		x, err := treeGrowth.Simulate(rng, studyRows)
		if err != nil {
			return nil, err
		}
		fit, err := pspline.Fit(x, treePrefs, pspline.Options{AllowNoPrice: true})
		if err != nil {
			return nil, err
		}
		gaps := fit.Fitted()[:studyRows-1]
		for t := range gaps {
			gaps[t] -= truth.At(x[t])
		}
		return []float64{floats.Dot(gaps, gaps) / float64(len(gaps))}, nil
	}}.Run(ctx, study.Options{Reps: studyReps})
	if err != nil {
		return nil, err
	}
	return result.Outcome("error").Values, nil
}
