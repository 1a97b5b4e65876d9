package conjugate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/recursion"
	"github.com/pricingkernel/pricingkernel/lib/internal/simd"
	"github.com/pricingkernel/pricingkernel/lib/learning/internal/spline"
)

// Forecast holds, for each of several beliefs, a quadrature rule for next
// quarter's growth and the place in the next layer to which each node leads.
// The rules lie end to end, so that exp and log run over long slices. A
// Forecast can be used again.
type Forecast struct {
	Growth, Weights []float64
	Points          []spline.Point
	ends            []int // of each belief's nodes

	after       []Belief
	strays      []stray
	level, bend []float64 // ln(B/b) and the warp's terms
	results     []float64
	sums        []float64
}

// stray is a node that leads off the grid. Its value is read at the edge, but
// its mass must be its own: the mass falls fast there and sets the weights.
type stray struct {
	node        int
	row, column float64
}

// Beliefs is the number of beliefs forecast from.
func (f *Forecast) Beliefs() int { return len(f.ends) }

// span gives the range of one belief's nodes.
func (f *Forecast) span(belief int) (from, to int) {
	if belief > 0 {
		from = f.ends[belief-1]
	}
	return from, f.ends[belief]
}

// Mean is expected growth under one belief.
func (f *Forecast) Mean(belief int) float64 {
	from, to := f.span(belief)
	return recursion.Mean(0, f.Weights[from:to], f.Growth[from:to])
}

// Moments gives the mean and standard deviation of growth under one belief.
func (f *Forecast) Moments(belief int) (mean, sigma float64) {
	mean = f.Mean(belief)
	from, to := f.span(belief)
	for i := from; i < to; i++ {
		sigma += f.Weights[i] * (f.Growth[i] - mean) * (f.Growth[i] - mean)
	}
	return mean, math.Sqrt(sigma)
}

// Outcomes returns exposure·growth plus the fit at each node. The slice is
// valid until the next call.
func (f *Forecast) Outcomes(shape spline.Shape, exposure float64, fit []float64) []float64 {
	f.results = simd.Resized(f.results, len(f.Growth))
	shape.Read(f.results, fit, f.Points)
	for i, growth := range f.Growth {
		f.results[i] += exposure * growth
	}
	return f.results
}

// Means sets each belief's [recursion.Mean] of the outcomes, which it overwrites.
func (f *Forecast) Means(means []float64, power float64, outcomes []float64) {
	if math.Abs(power) < recursion.NearZero {
		for belief := range f.ends {
			from, to := f.span(belief)
			means[belief] = recursion.Mean(power, f.Weights[from:to], outcomes[from:to])
		}
		return
	}
	floats.Scale(power, outcomes)
	f.exponentiate(outcomes, means)
	f.sums = simd.Resized(f.sums, len(f.ends))
	for belief := range f.ends {
		from, to := f.span(belief)
		sum := 0.0
		for i, w := range f.Weights[from:to] {
			sum += w * outcomes[from+i]
		}
		f.sums[belief] = max(sum, 1e-300)
	}
	simd.Log(f.sums)
	for belief, logSum := range f.sums {
		means[belief] = (means[belief] + logSum) / power
	}
}

// exponentiate replaces x by exp(x - top), where top is each belief's largest.
func (f *Forecast) exponentiate(x, tops []float64) {
	for belief := range f.ends {
		from, to := f.span(belief)
		part, top := x[from:to], x[from]
		for _, v := range part {
			if v > top {
				top = v
			}
		}
		for i := range part {
			part[i] -= top
		}
		tops[belief] = top
	}
	simd.Exp(x)
}

// normalize turns log weights into probabilities.
func (f *Forecast) normalize() {
	f.results = simd.Resized(f.results, len(f.ends))
	f.exponentiate(f.Weights, f.results)
	for belief := range f.ends {
		from, to := f.span(belief)
		part, sum := f.Weights[from:to], 0.0
		for _, w := range part {
			sum += w
		}
		inverse := 1 / sum
		for i := range part {
			part[i] *= inverse
		}
	}
}

// mirror makes f the forecast from the beliefs with the opposite means, in reverse order.
func (f *Forecast) mirror(g *Grid) {
	slices.Reverse(f.Weights)
	slices.Reverse(f.Growth)
	simd.Line(f.Growth, 2*g.Centre, -1, f.Growth)
	g.Mirror(f.Points)
	inner := f.ends[:len(f.ends)-1]
	slices.Reverse(inner)
	for i, end := range inner {
		inner[i] = len(f.Growth) - end
	}
}

// Forecaster makes the forecasts of one date.
type Forecaster struct {
	Now, Next *Layer
	mass      []float64 // spline of ln Z on Next
	rule      func(scale float64) rule
}

// Forecaster returns the forecaster of date t. Its rules serve the kernel raised
// to the given power: 1 for prices, 2 for the kernel's variance.
func (g *Grid) Forecaster(t int, power float64) *Forecaster {
	now := g.Layer(t)
	return &Forecaster{Now: now, Next: g.Layer(t + 1), mass: g.Mass.At(t+1, 0), rule: now.rules(power)}
}

// Forecast fills out for beliefs of this date.
func (f *Forecaster) Forecast(out *Forecast, beliefs ...Belief) {
	f.place(out, beliefs)
	next := f.Next
	next.locate(out)
	masses := out.Outcomes(next.Shape, 0, f.mass)
	for _, s := range out.strays {
		var near bool
		if masses[s.node], near = next.Extend(f.mass, s.row, s.column); !near {
			masses[s.node] = next.logMass(out.after[s.node], roughMass)
		}
	}
	for i, after := range out.after {
		// The density of the observation under the unrestricted prior.
		if next.DF > 0 {
			out.Weights[i] += masses[i] - next.degrees/2*out.level[i]
		} else {
			out.Weights[i] += masses[i] - after.Squares/2
		}
	}
	out.normalize()
}

// place centres each belief's rule on the nearest parameters that the box allows.
func (f *Forecaster) place(out *Forecast, beliefs []Belief) {
	now := f.Now
	out.Growth, out.Weights, out.after, out.ends = out.Growth[:0], out.Weights[:0], out.after[:0], out.ends[:0]
	for _, b := range beliefs {
		centre, scale := min(max(b.Mean, -now.Half), now.Half), 1.0
		if now.DF > 0 {
			scale = math.Sqrt(min(max(now.pooled(b)/now.degrees, now.Lo), now.Hi))
		} else {
			b.Squares = 0
		}
		r := f.rule(scale)
		from, to := len(out.Growth), len(out.Growth)+len(r.offsets)
		out.Growth, out.after = slices.Grow(out.Growth, to-from)[:to], slices.Grow(out.after, to-from)[:to]
		growth, after := out.Growth[from:to], out.after[from:to]
		for i, offset := range r.offsets {
			y := centre + scale*offset
			growth[i], after[i] = now.Centre+now.Unit*y, f.Next.Update(b, y)
		}
		out.Weights, out.ends = append(out.Weights, r.logWeights...), append(out.ends, to)
	}
}

// Follow finds where given growth rates lead from one belief. It sets no weights.
func (f *Forecaster) Follow(out *Forecast, b Belief, growth []float64) {
	out.Growth, out.after = append(out.Growth[:0], growth...), out.after[:0]
	for _, g := range growth {
		out.after = append(out.after, f.Next.Update(b, f.Next.Standard(g)))
	}
	f.Next.locate(out)
}

// Relocate points a forecast at this layer, which is another grid of the same date.
func (l *Layer) Relocate(f *Forecast) { l.locate(f) }

// Share makes f read the same forecast as from, with buffers of its own.
func (f *Forecast) Share(from *Forecast) {
	f.Growth, f.Weights, f.Points, f.ends = from.Growth, from.Weights, from.Points, from.ends
}

// locate finds the place in this layer of each belief that a forecast leads to.
func (l *Layer) locate(f *Forecast) {
	n := len(f.after)
	f.Points, f.strays, f.level, f.bend = simd.Resized(f.Points, n), f.strays[:0], simd.Resized(f.level, n), simd.Resized(f.bend, n)
	if l.DF > 0 {
		l.warpAll(f)
	}
	middle, lastRow := 0.5*float64(l.Columns-1), float64(l.Rows-1)
	perMean := middle / l.width(0)
	for i, b := range f.after {
		var row, across float64
		switch {
		case l.Count > 0 && l.DF > 0:
			across = middle * b.Mean / l.width(b.Squares)
		case l.Count > 0:
			across = perMean * b.Mean
		}
		if l.DF > 0 {
			row = (f.level[i] + f.bend[i] - l.rowStart) * l.rowScale
		}
		if beyond := math.Abs(across) > middle; beyond || row < 0 || row > lastRow {
			f.strays = append(f.strays, stray{i, row, middle + across})
			if beyond && l.DF > 0 {
				// Past the last column, the posterior of the variance depends on
				// B + n·(distance to the bounds)². Move to the edge point that keeps it.
				row = max(row, (l.warp(math.Log(l.pooled(b)/(l.degrees+margin*margin)))-l.rowStart)*l.rowScale)
			}
		}
		l.Locate(&f.Points[i], row, middle+across)
	}
}

// warpAll sets level and bend, whose sum is the warp of each belief's ln(B/b).
func (l *Layer) warpAll(f *Forecast) {
	perDegree := 1 / l.degrees
	for i, b := range f.after {
		f.level[i] = b.Squares * perDegree
	}
	simd.Log(f.level)
	for i, level := range f.level {
		f.bend[i] = l.expBend(level)
	}
	simd.Log(f.bend)
}
