package npiv

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/bayes"
	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/internal/sketch"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// Band covers φ at each point with the given probability, such as 0.95. Give one
// column of points for each regressor, or none for an even grid.
//
// For the default method it is a confidence band: the union of the credible band and
// that of a control-function fit. It marks as Doubtful the points outside the middle
// 90% of a regressor, and those at which the curve may have a kink. For the other
// methods it is [bayes.Posterior.Band].
func (r *Result) Band(level float64, at ...[]float64) (curve.Band, error) {
	return r.joined((*bayes.Posterior).Band, level, at)
}

// UniformBand is [Result.Band] for all the points at once.
func (r *Result) UniformBand(level float64, at ...[]float64) (curve.Band, error) {
	return r.joined((*bayes.Posterior).UniformBand, level, at)
}

// Figure is [bayes.Posterior.Figure] with [Result.Band]. Where the instruments are weak and
// the band holds a flat line, it draws that line, and the estimate only faintly.
func (r *Result) Figure() report.Figure {
	picture := sketch.Posterior(&r.State, r.Band)
	if addPrior := picture.Adorn; r.Method == Moments && r.Strength.F < weakF {
		picture.Adorn = func(panel *report.Figure, at [][]float64) {
			flatten(panel)
			addPrior(panel, at)
		}
	}
	return picture.Figure()
}

func flatten(panel *report.Figure) {
	band, estimate := panel.Bands[0], panel.Lines[0]
	lo, hi := slices.Max(band.Lower), slices.Min(band.Upper)
	if lo > hi {
		return
	}
	level := min(max(stat.Mean(estimate.Y, nil), lo), hi)
	flat := report.Line{Name: "a flat line within the band", X: estimate.X, Y: slices.Repeat([]float64{level}, len(estimate.X)), Style: report.Dashed}
	panel.Lines[0].Style = report.Faint
	panel.Lines = append(panel.Lines, flat)
}

func (r *Result) joined(banded func(*bayes.Posterior, float64, ...[]float64) (curve.Band, error), level float64, at [][]float64) (curve.Band, error) {
	band, err := banded(&r.Posterior, level, at...)
	if err != nil || r.Kept == nil {
		return band, err
	}
	second, err := r.controlFit()
	if err != nil {
		return curve.Band{}, err
	}
	other, err := banded(second, level, at...)
	if err != nil {
		return curve.Band{}, err
	}
	for i := range band.Points {
		band.Lower[i], band.Upper[i] = min(band.Lower[i], other.Lower[i]), max(band.Upper[i], other.Upper[i])
	}
	band.Credible, band.Doubtful = false, r.doubtful(band.Points, second)
	return band, nil
}

// doubtful marks the points in a regressor's outer 5% on either side, where a steep
// end cannot be seen, and those where the curve may have a kink, which both fits round off.
func (r *Result) doubtful(points [][]float64, second *bayes.Posterior) []bool {
	marks := sketch.InTails(r.State.Data, points)
	for k, column := range r.State.Data {
		lo, hi := sketch.Middle90(column)
		for i, point := range points {
			marks[i] = marks[i] || r.bends(second, point, k, (hi-lo)/12)
		}
	}
	return marks
}

// bends reports that over a short step in regressor k the control-function fit leaves
// its chord by a good part of either fit's standard deviation.
func (r *Result) bends(fit *bayes.Posterior, point []float64, k int, step float64) bool {
	left, right := slices.Clone(point), slices.Clone(point)
	left[k], right[k] = point[k]-step, point[k]+step
	if fit.Outside(left...) || fit.Outside(right...) {
		return false
	}
	return math.Abs((fit.At(left...)+fit.At(right...))/2-fit.At(point...)) > 0.6*max(r.StdErr(point...), fit.StdErr(point...))
}
