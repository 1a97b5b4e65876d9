package pspline

import (
	"fmt"
	"math"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/penalized"
	"github.com/pricingkernel/pricingkernel/lib/internal/supt"
)

// Band covers the ratio at each point with the given probability, such as 0.95.
// Give one column of points for each state variable, or none for an even grid.
// The upper edge is infinite where the band for the yield 1/f reaches zero.
func (r *Result) Band(level float64, at ...[]float64) (curve.Band, error) {
	return r.band(level, false, at)
}

// UniformBand covers the ratio at all the points at once. It widens [Result.Band]
// by the simulated quantile of the largest t-statistic, with a fixed seed.
func (r *Result) UniformBand(level float64, at ...[]float64) (curve.Band, error) {
	return r.band(level, true, at)
}

func (r *Result) band(level float64, uniform bool, at [][]float64) (curve.Band, error) {
	box := r.Range()
	points, err := box.Points(at...)
	if err = check.First(err, check.Level(level)); err == nil && uniform {
		err = supt.CheckPoints(len(points))
	}
	if err != nil {
		return curve.Band{}, err
	}
	band := curve.Band{Level: level, Uniform: uniform, Points: points}
	var readings []penalized.Reading
	for _, point := range points {
		readings = append(readings, r.read(point, -1))
		band.Value, band.Outside = append(band.Value, r.At(point...)), append(band.Outside, box.Outside(point...))
		band.Lower, band.Upper = append(band.Lower, math.Inf(-1)), append(band.Upper, math.Inf(1))
	}
	light, err := r.lighterFit()
	if err != nil {
		band.Warnings = append(slices.Clone(r.Warnings), fmt.Sprintf("The band is unbounded, since the less smoothed fit behind it failed: %v.", err))
		return band, nil
	}
	critical := supt.Pointwise(level)
	if uniform {
		if critical, err = penalized.Critical(readings, light.roots[0], level); err != nil {
			return curve.Band{}, err
		}
	}
	critical *= light.serialFactor(level)
	band.Warnings = slices.Concat(r.Warnings, light.warnings)
	for i, f := range readings {
		value := band.Value[i]
		stdErr := max(dense.Length(f.Loadings(light.roots[0])), dense.Length(f.Loadings(light.roots[1])))
		centre := f.Of(light.coefficients)
		lower, upper := penalized.InvertYield(centre, critical*stdErr)
		if centre <= 0 && value > 0 {
			lower, upper = 0, math.Inf(1)
		}
		band.Lower[i], band.Upper[i] = min(lower, value), max(upper, value)
	}
	return band, nil
}
