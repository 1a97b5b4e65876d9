package bayes

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/lowrank"
	"github.com/pricingkernel/pricingkernel/lib/internal/stream"
	"github.com/pricingkernel/pricingkernel/lib/internal/supt"
)

// mostValues bounds the numbers that one call draws.
const mostValues = 20_000_000

// Band is the posterior mean plus and minus the normal or Student multiple of
// the posterior standard deviation. Give one column of points for each variable,
// or none for an even grid over the data.
//
// The level is a posterior probability. How often such a band holds the true
// curve is another matter, measured in docs/accuracy.md. The default
// fits of lucas and npiv put a confidence band in its place.
func (p *Posterior) Band(level float64, at ...[]float64) (curve.Band, error) {
	return p.band(level, false, at)
}

// UniformBand is [Posterior.Band] widened until it holds the given share of
// posterior curves at all the points at once.
func (p *Posterior) UniformBand(level float64, at ...[]float64) (curve.Band, error) {
	return p.band(level, true, at)
}

// CredibleBand is [Posterior.Band] for a posterior, also where a fit's own Band is a
// confidence band.
func (p *Posterior) CredibleBand(level float64, at ...[]float64) (curve.Band, error) {
	return p.credibleBand(level, false, at)
}

// UniformCredibleBand is [Posterior.UniformBand] in the same way.
func (p *Posterior) UniformCredibleBand(level float64, at ...[]float64) (curve.Band, error) {
	return p.credibleBand(level, true, at)
}

func (p *Posterior) credibleBand(level float64, uniform bool, at [][]float64) (curve.Band, error) {
	if !p.State.Credible && len(p.State.Lo) > 0 {
		return curve.Band{}, check.BadInput("a classical method has no posterior; use Band or UniformBand")
	}
	return p.band(level, uniform, at)
}

func (p *Posterior) band(level float64, uniform bool, at [][]float64) (curve.Band, error) {
	points, err := p.Range().Points(at...)
	if err := check.First(check.Level(level), err); err != nil {
		return curve.Band{}, err
	}
	if err := supt.CheckPoints(len(points)); uniform && err != nil {
		return curve.Band{}, err
	}
	band := curve.Band{Level: level, Uniform: uniform, Credible: p.State.Credible, Points: points, Warnings: slices.Clone(p.State.Warnings)}
	inside, prior := p.inside(points)
	var mean, stdDev []float64
	for i, point := range inside {
		mean, stdDev = append(mean, p.State.Mixture.Mean(point)), append(stdDev, p.StdErr(point...))
		band.Outside = append(band.Outside, p.Outside(points[i]...))
	}
	critical := p.State.Mixture.Pointwise(level)
	if uniform {
		if critical, err = p.State.Mixture.Uniform(level, inside, mean, stdDev); err != nil {
			return curve.Band{}, err
		}
	}
	band.Value = floats.AddTo(prior, prior, mean)
	band.Lower = floats.AddScaledTo(make([]float64, len(points)), band.Value, -critical, stdDev)
	band.Upper = floats.AddScaledTo(make([]float64, len(points)), band.Value, critical, stdDev)
	return band, nil
}

// inside moves checked points into the data, and gives the prior mean there.
func (p *Posterior) inside(points [][]float64) (inside [][]float64, prior []float64) {
	box := p.Range()
	for _, point := range points {
		point, _ = box.Nearest(point...)
		inside, prior = append(inside, point), append(prior, p.State.Prior(point))
	}
	return inside, prior
}

// Draws returns curves from the posterior, each with a value for every point.
// The points are as for [Posterior.Band], and seed 0 is the default seed.
func (p *Posterior) Draws(count int, seed uint64, at ...[]float64) ([][]float64, error) {
	points, err := p.Range().Points(at...)
	if err != nil {
		return nil, err
	}
	inside, prior := p.inside(points)
	return draw(p.State.Mixture, count, seed, inside, prior)
}

func draw(mixture lowrank.Mixture, count int, seed uint64, points [][]float64, prior []float64) ([][]float64, error) {
	if err := check.First(supt.CheckPoints(len(points)), check.Count("count", count, 1, mostValues/len(points))); err != nil {
		return nil, err
	}
	sampler := mixture.Sampler(points)
	draws := make([][]float64, count)
	for i := range draws {
		draws[i] = sampler.Draw(stream.New(seed, i))
		floats.Add(draws[i], prior)
	}
	return draws, nil
}
