package bayes

import (
	"math"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/lowrank"
)

// Posterior is what a fit knows of a curve. The results of lucas and npiv embed
// it. For their classical methods it holds the estimate's normal sampling
// distribution instead, and its bands say that they are confidence bands.
//
// Outside the data it follows the rule of package curve.
type Posterior struct {
	// State is exported only so that results can be encoded.
	State lowrank.Curve
}

// Range is the region that the data cover.
func (p *Posterior) Range() curve.Box {
	return curve.Box{Lo: slices.Clone(p.State.Lo), Hi: slices.Clone(p.State.Hi)}
}

// Outside reports a point beyond the data.
func (p *Posterior) Outside(x ...float64) bool { return len(x) == 0 || p.Range().Outside(x...) }

// At is the posterior mean.
func (p *Posterior) At(x ...float64) float64 { return p.nearest(p.State.Mean, x) }

// PriorAt is the prior mean, or 0 for a classical method.
func (p *Posterior) PriorAt(x ...float64) float64 { return p.nearest(p.State.Prior, x) }

// StdErr is the posterior standard deviation.
func (p *Posterior) StdErr(x ...float64) float64 {
	return math.Sqrt(p.nearest(p.State.Mixture.Variance, x))
}

func (p *Posterior) nearest(f func([]float64) float64, x []float64) float64 {
	point, ok := p.within(x)
	if !ok {
		return math.NaN()
	}
	return f(point)
}

// within moves a point into the data, and warns if it is growth on the wrong scale.
func (p *Posterior) within(x []float64) (point []float64, ok bool) {
	if point, ok = (curve.Box{Lo: p.State.Lo, Hi: p.State.Hi}).Nearest(x...); ok && p.State.Labels.GrossGrowth {
		check.Announce(check.WrongScale(x[0], p.State.Lo[0], p.State.Hi[0])...)
	}
	return point, ok
}

// Derivative is the slope of the posterior mean in the first variable.
func (p *Posterior) Derivative(x ...float64) float64 { return p.slope(0, x) }

// Gradient is the slope of the posterior mean in each variable.
func (p *Posterior) Gradient(x ...float64) []float64 {
	gradient := make([]float64, len(p.State.Lo))
	for k := range gradient {
		gradient[k] = p.slope(k, x)
	}
	return gradient
}

// slope differentiates the parabola through three close points within the data.
func (p *Posterior) slope(k int, x []float64) float64 {
	point, ok := p.within(x)
	if !ok {
		return math.NaN()
	}
	if point[k] != x[k] {
		return 0
	}
	lo, hi := p.State.Lo[k], p.State.Hi[k]
	step := 5e-5 * (hi - lo)
	centre := min(max(x[k], lo+step), hi-step)
	var values [3]float64
	for i := range values {
		point[k] = centre + float64(i-1)*step
		values[i] = p.State.Mean(point)
	}
	return ((values[2]-values[0])/2 + (values[2]-2*values[1]+values[0])*(x[k]-centre)/step) / step
}

// Fitted is the posterior mean at each row of the data.
func (p *Posterior) Fitted() []float64 { return slices.Clone(p.State.Fitted) }

// Residuals are the errors of the fitted equation at the posterior mean.
func (p *Posterior) Residuals() []float64 { return slices.Clone(p.State.Residuals) }

// Learned is the share of the prior variance that the data removed, from 0 to 1,
// averaged over the data. It is 0 for a classical method.
func (p *Posterior) Learned() float64 {
	if p.State.Mixture.Centre != nil {
		return p.State.Mixture.Learned(lowrank.Probes(dense.FromRows(p.State.Data...)))
	}
	return p.State.Learned
}

// Rank returns the number of functions that stood in for an n × n kernel matrix,
// and the largest share of the kernel's diagonal that they leave out.
func (p *Posterior) Rank() (rank int, leftOut float64) { return p.State.Mixture.Accuracy() }
