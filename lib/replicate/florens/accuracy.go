package florens

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/npiv"
	"github.com/pricingkernel/pricingkernel/lib/replicate/internal/coverage"
	"github.com/pricingkernel/pricingkernel/lib/study"
)

// accuracy measures the default's joined band. Designs that are named after authors are
// in the style of their papers.
func accuracy() coverage.Sheet {
	kink, weak := Paper(), Paper()
	kink.Truth, weak.Slope = math.Abs, 0.03
	return coverage.Sheet{
		Name: "npiv-accuracy", Title: "Instrumental regression: 95% bands", Reps: 200,
		Note: "Coverage and warnings are in percent. Pointwise and uniform span the middle 90% of the regressors, and whole range is the uniform band over all of it. " +
			"Marked is the share of the middle that the pointwise band calls doubtful, and silent is the share of samples in which the whole-range band misses at an unmarked point, with no warning. " +
			"Width is the median of the pointwise band's, in standard deviations of Y, and widening is that over the credible band's. † marks designs that had no part in choosing the band.",
		Measures: []coverage.Measure{
			{Name: "pointwise"}, {Name: "uniform"}, {Name: "whole range"}, {Name: "width", Median: true}, {Name: "widening", Median: true},
			{Name: "warned"}, {Name: "marked"}, {Name: "silent"},
		},
		Rows: []coverage.Row{
			Paper().row("the paper's"), kink.row("the paper's, with abs z"), weak.row("weak instruments"),
			chenChristensen().row(1000),
			neweyPowell("tanh 3z", func(z float64) float64 { return math.Tanh(3 * z) }).row(1000),
			neweyPowell("a step", func(z float64) float64 { return coverage.Indicator(z > 0) }).row(1000),
			neweyPowell("sin 2z", func(z float64) float64 { return math.Sin(2 * z) }).row(200),
			independent("Hall-Horowitz", sineSeries, hallHorowitzRow).row(1000),
			independent("ln z, z lognormal", math.Log, func(rng *study.Rand) (z, w, u float64) {
				z, w, u = neweyPowellRow(rng)
				return math.Exp(z / math.Sqrt2), w, u
			}).row(1000),
			independent("rounded kink, heteroskedastic first stage", func(z float64) float64 { return math.Hypot(z, 0.2) }, func(rng *study.Rand) (z, w, u float64) {
				u, v := correlated(rng, 0.5)
				w = rng.NormFloat64()
				return w + v*(0.5+1/(1+math.Exp(-2*w))), w, u / 2
			}).row(500),
			independent("endogeneity with a jump", shiftedLog, func(rng *study.Rand) (z, w, u float64) {
				w, v := correlated(rng, 0)
				return w + v, w, math.Copysign(0.6, v) + 0.4*rng.NormFloat64()
			}).row(1000),
			{Name: "two regressors, one exogenous, n = 1000", Score: twoRegressors},
			independent("† a call's payoff", func(z float64) float64 { return max(z-0.3, 0) * 2 }, demo(0)).row(500),
			independent("† an Engel curve, skewed errors", func(z float64) float64 { return 0.5 / (1 + math.Exp(2*z)) }, func(rng *study.Rand) (z, w, u float64) {
				w, v := correlated(rng, 0)
				return 0.8*w + 0.6*v, w, 0.05*v + 0.1*(rng.ExpFloat64()-1)
			}).row(1500),
			independent("† a hump, heteroskedastic errors", func(z float64) float64 { return math.Exp(-8 * z * z) }, demo(0.75)).row(300),
		},
	}
}

func (d outside) row(n int) coverage.Row {
	return coverage.Row{Name: fmt.Sprintf("%s, n = %d", d.name, n), Score: func(rng *study.Rand) ([]float64, error) {
		return scoreBands(d.simulate(rng, n), Design{Truth: d.truth}.truth)
	}}
}

func (d Design) row(name string) coverage.Row {
	return coverage.Row{Name: fmt.Sprintf("%s, n = %d", name, paperRows), Score: func(rng *study.Rand) ([]float64, error) {
		data, err := d.Simulate(rng, paperRows)
		if err != nil {
			return nil, err
		}
		return scoreBands(data, d.truth)
	}}
}

func twoRegressors(rng *study.Rand) ([]float64, error) {
	data, x := neweyPowell("", shiftedLog).simulate(rng, paperRows), make([]float64, paperRows)
	for i := range x {
		x[i] = rng.NormFloat64()
		data.Y[i] += math.Sin(x[i])
	}
	data.Z, data.W = append(data.Z, x), append(data.W, x)
	return scoreBands(data, func(z ...float64) float64 { return shiftedLog(z[0]) + math.Sin(z[1]) })
}

func scoreBands(data npiv.Data, truth func(z ...float64) float64) ([]float64, error) {
	fit, err := npiv.Fit(data, npiv.Options{})
	if err != nil {
		return nil, err
	}
	middle := coverage.Quantiles(data.Z, curve.Grid(0.05, 0.95, 19)...)
	band, bandErr := fit.Band(0.95, middle...)
	credible, credibleErr := fit.CredibleBand(0.95, middle...)
	inner, innerErr := fit.UniformBand(0.95, middle...)
	whole, wholeErr := fit.UniformBand(0.95, coverage.Lattice(fit.Range(), []int{31, 6}[len(data.Z)-1])...)
	if err := errors.Join(bandErr, credibleErr, innerErr, wholeErr); err != nil {
		return nil, err
	}
	var marked, silent float64
	for _, doubtful := range band.Doubtful {
		marked += coverage.Indicator(doubtful) / float64(len(band.Doubtful))
	}
	for i, point := range whole.Points {
		if f := truth(point...); (f < whole.Lower[i] || f > whole.Upper[i]) && !whole.Doubtful[i] && len(whole.Warnings) == 0 {
			silent = 1
		}
	}
	width := floats.Distance(band.Upper, band.Lower, 1)
	return []float64{
		coverage.Held(band, truth), coverage.Indicator(coverage.Held(inner, truth) == 1), coverage.Indicator(coverage.Held(whole, truth) == 1),
		width / float64(len(band.Points)) / stat.StdDev(data.Y, nil), width / floats.Distance(credible.Upper, credible.Lower, 1),
		coverage.Indicator(len(band.Warnings) > 0), marked, silent,
	}, nil
}
