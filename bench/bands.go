package main

import (
	"context"

	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/lucas"
	"github.com/pricingkernel/pricingkernel/lib/npiv"
	"github.com/pricingkernel/pricingkernel/lib/pspline"
)

// bandRaces relate a default fit with its uniform band to the bare fit. Each band
// needs a second fit and a simulation, which no peer has.
func bandRaces() []race {
	return []race{
		bandRace("pspline", "T=250", growthSample(250), func(data columns) (curve.Estimate, error) {
			return pspline.Fit(data["x"], treePrefs, pspline.Options{})
		}),
		bandRace("lucas", "n=1,000", outputSample(1000), func(data columns) (curve.Estimate, error) {
			return lucas.Fit(data["y"], lucasPrefs, lucas.Options{})
		}),
		bandRace("npiv", "n=1,000", ivSample(1000), func(data columns) (curve.Estimate, error) {
			return npiv.Fit(ivData(data), npiv.Options{})
		}),
	}
}

func bandRace(pkg, size string, sample source, estimate func(columns) (curve.Estimate, error)) race {
	fitThen := func(read func(curve.Estimate, []float64) ([]float64, error)) work {
		return func(_ context.Context, data columns) ([]float64, error) {
			fit, err := estimate(data)
			if err != nil {
				return nil, err
			}
			return read(fit, data["at"])
		}
	}
	return race{
		name: "band-" + pkg, title: pkg + " band, " + size, data: sample, ours: fitThen(lowerEdge),
		base: &base{label: "the bare fit", data: sample, ours: fitThen(curveAnswer)},
	}
}

// lowerEdge is that of the uniform band. The upper one may be infinite, which JSON cannot hold.
func lowerEdge(fit curve.Estimate, at []float64) ([]float64, error) {
	band, err := fit.UniformBand(0.95, at)
	return band.Lower, err
}
