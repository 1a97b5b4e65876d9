package accuracy

import (
	"fmt"
	"math"

	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/internal/supt"
	"github.com/pricingkernel/pricingkernel/lib/replicate/internal/coverage"
	"github.com/pricingkernel/pricingkernel/lib/study"
)

const level = 0.95

const bandsNote = "Coverage and warnings are in percent of the samples that were not refused. Pointwise is the mean over the 10%, 50% and 90% quantiles of the states, " +
	"and uniform spans their whole range. Width is the median of the pointwise band's, for the yield at the median state, as a share of the true yield. " +
	"Widening is that over the width of ±1.96 standard errors. † marks designs that had no part in choosing the method."

var bandMeasures = []coverage.Measure{{Name: "pointwise"}, {Name: "uniform"}, {Name: "width", Median: true}, {Name: "widening", Median: true}, {Name: "warned"}}

// scoreBands gives the bandMeasures.
func scoreBands(fit curve.Estimate, states [][]float64, truth func(x ...float64) float64) ([]float64, error) {
	band, err := fit.Band(level, coverage.Quantiles(states, 0.1, 0.5, 0.9)...)
	if err != nil {
		return nil, err
	}
	wide, err := fit.UniformBand(level, coverage.Lattice(fit.Range(), []int{41, 9}[len(states)-1])...)
	if err != nil {
		return nil, err
	}
	middle, value := band.Points[1], band.Value[1]
	width := min(1/max(band.Lower[1], 0)-1/band.Upper[1], math.MaxFloat32)
	plain := 2 * supt.Pointwise(level) * fit.StdErr(middle...) / (value * value)
	return []float64{
		coverage.Held(band, truth), coverage.Indicator(coverage.Held(wide, truth) == 1),
		width * truth(middle...), width / plain, coverage.Indicator(len(band.Warnings) > 0),
	}, nil
}

// row scores samples of so many periods.
func (e economy) row(periods int, suffix string, score func(states [][]float64, truth func(x ...float64) float64) ([]float64, error)) coverage.Row {
	return coverage.Row{Name: fmt.Sprintf("%s, T = %d%s", e.name, periods, suffix), Score: func(rng *study.Rand) ([]float64, error) {
		truth, err := e.truth()
		if err != nil {
			return nil, err
		}
		states, err := e.simulate(rng, periods+1)
		if err != nil {
			return nil, err
		}
		return score(states, truth)
	}}
}
