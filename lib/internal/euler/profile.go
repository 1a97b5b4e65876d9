package euler

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/simd"
)

// seriesReach is the largest |γ (c - centre)| at which the power series of the
// exponential is used. Beyond it the terms cancel, and the rows are summed anew
// for each γ.
const seriesReach = 4

// Profile minimises g′Wg over |γ| ≤ maxGamma. The mean moment is
// g = β a(γ) - z̄, so β has a closed form and only γ is searched.
//
// Growth varies little, so a(γ) is a short power series in γ. One pass over the
// rows gives its coefficients. After that an evaluation costs nothing that grows
// with the sample, and the whole range can be scanned for the global minimum.
type Profile struct {
	returns     [][]float64
	instruments dense.Matrix
	maxGamma    float64
	centre      float64   // of log growth, which a(γ) measures from here
	reach       float64   // the largest |γ (c - centre)|
	terms       int       // of the series; 0 beyond seriesReach
	series      []float64 // by moment, then by power
	mean        []float64 // z̄, once for each asset

	grid                 []point
	gaps, work           []float64 // by row
	a, slope, bend, goal []float64 // by moment
}

// NewProfile returns a profile of the data.
func NewProfile(d Data, maxGamma float64) *Profile {
	n, moments := len(d.LogGrowth), dense.New(5, d.Size()).Slices()
	p := &Profile{
		maxGamma: maxGamma, gaps: make([]float64, n), instruments: dense.New(len(d.Instruments), n),
		mean: moments[0], a: moments[1], slope: moments[2], bend: moments[3], goal: moments[4],
	}
	p.Load(d)
	return p
}

// Load replaces the data by others of the same shape.
func (p *Profile) Load(d Data) {
	lo, hi := d.LogGrowth[0], d.LogGrowth[0]
	for _, c := range d.LogGrowth {
		if c < lo {
			lo = c
		} else if c > hi {
			hi = c
		}
	}
	p.returns, p.centre, p.reach = d.Returns, (lo+hi)/2, p.maxGamma*(hi-lo)/2
	simd.Line(p.gaps, p.centre, -1, d.LogGrowth)
	for j, z := range d.Instruments {
		copy(p.instruments.Row(j), z)
		mean := stat.Mean(z, nil)
		for i := j; i < len(p.mean); i += len(d.Instruments) {
			p.mean[i] = mean
		}
	}
	p.terms = 0
	if p.reach > seriesReach {
		return
	}
	for term := 1.0; term > 1e-16 || p.terms < 3; term *= p.reach / float64(p.terms) {
		p.terms++
	}
	p.expand(0, p.terms)
}

// expand stores the first terms of the series of a about gamma.
func (p *Profile) expand(gamma float64, terms int) {
	n := len(p.gaps)
	p.series, p.work = p.series[:0], simd.Resized(p.work, terms*n)
	powers := dense.View(terms, n, p.work) // row k is R exp(γ gap) gapᵏ
	for _, returns := range p.returns {
		first := powers.Row(0)
		if gamma == 0 {
			copy(first, returns)
		} else {
			simd.Line(first, 0, gamma, p.gaps)
			simd.Exp(first)
			simd.Product(first, first, returns)
		}
		for k := 1; k < terms; k++ {
			simd.Product(powers.Row(k), powers.Row(k-1), p.gaps)
		}
		sums := dense.Dots(powers, p.instruments)
		for j := range sums.Cols {
			scale := 1 / float64(n)
			for k := range terms {
				p.series = append(p.series, scale*sums.Row(k)[j])
				scale /= float64(k + 1)
			}
		}
	}
}

// point is the profiled criterion at one γ.
type point struct {
	gamma, beta  float64
	value        float64
	slope, curve float64 // half the first two derivatives
}

// at evaluates the criterion whose weight is the inverse of the factored matrix.
func (p *Profile) at(gamma float64, weight *dense.Cholesky) point {
	terms, x := p.terms, gamma
	if terms == 0 {
		terms, x = 3, 0
		p.expand(gamma, terms)
	}
	for i := range p.a {
		var level, slope, bend float64
		series := p.series[i*terms : (i+1)*terms]
		for k := terms - 1; k >= 0; k-- {
			level, slope, bend = level*x+series[k], slope*x+level, bend*x+slope
		}
		p.a[i], p.slope[i], p.bend[i] = level, slope, 2*bend
	}
	weight.Whiten(p.a)
	weight.Whiten(p.slope)
	weight.Whiten(p.bend)

	var length, toGoal, toSlope float64
	for i, a := range p.a {
		length, toGoal, toSlope = length+a*a, toGoal+a*p.goal[i], toSlope+a*p.slope[i]
	}
	b, along := max(toGoal/length, 0), toSlope/length
	// Only the part of a′ across a moves the criterion. Taking it first keeps
	// the digits in the narrow valley of the identity weight.
	var value, pull, across, bent float64
	for i, a := range p.a {
		g, turn := b*a-p.goal[i], p.slope[i]-along*a
		value, pull, across, bent = value+g*g, pull+turn*g, across+turn*turn, bent+p.bend[i]*g
	}
	return point{
		gamma: gamma, beta: b * math.Exp(gamma*p.centre), value: value, slope: b * pull,
		curve: b*b*across + b*bent - 2*b*along*pull - pull*pull/length,
	}
}

// Minimize returns the global minimum for the weight that is the inverse of the
// factored matrix. Beta is 0 or NaN if no positive discount factor fits.
func (p *Profile) Minimize(weight *dense.Cholesky) (gamma, beta float64) {
	copy(p.goal, p.mean)
	weight.Whiten(p.goal)
	// Across a cell no row's discount factor moves by more than half a log point.
	cells := 4 + int(4*p.reach)
	best := p.at(-p.maxGamma, weight)
	p.grid = append(p.grid[:0], best)
	for i := 1; i <= cells; i++ {
		p.grid = append(p.grid, p.at(p.maxGamma*(2*float64(i)/float64(cells)-1), weight))
		best = lower(best, p.grid[i])
	}
	for i, right := range p.grid[1:] {
		best = p.search(p.grid[i], right, best, 4, weight)
	}
	return best.gamma, best.beta
}

func lower(a, b point) point {
	if b.value < a.value {
		return b
	}
	return a
}

// search returns the lowest point inside a cell if that beats the best so far.
// A cell can hide a dip, or a second one, so it is halved where its ends do not
// look like those of a parabola.
func (p *Profile) search(left, right, best point, halvings int, weight *dense.Cholesky) point {
	width := right.gamma - left.gamma
	// How far the slope at the middle may be from the mean of the ends' slopes,
	// by their curvatures and by their values.
	doubt := max(math.Abs(right.curve-left.curve)*width/4, 3*math.Abs((right.value-left.value)/width-left.slope-right.slope))
	dips := left.slope < 0 && right.slope >= 0
	margin := min(math.Abs(left.slope), math.Abs(right.slope))
	if dips {
		margin = (right.slope - left.slope) / 4
	}
	steepest := 2 * (max(math.Abs(left.slope), math.Abs(right.slope)) + doubt)
	switch {
	case min(left.value, right.value)-steepest*width > best.value: // too high to matter
	case halvings > 0 && doubt > margin:
		middle := p.at(left.gamma+width/2, weight)
		best = p.search(left, middle, lower(best, middle), halvings-1, weight)
		best = p.search(middle, right, best, halvings-1, weight)
	case dips:
		best = lower(p.descend(left, right, weight), best)
	}
	return best
}

// descend finds the minimum between two points by Newton's method, and bisects
// when a step leaves the bracket or fails to halve. So it always converges.
func (p *Profile) descend(left, right point, weight *dense.Cholesky) point {
	now, lastStep := left, 2*(right.gamma-left.gamma)
	if right.value < left.value {
		now = right
	}
	for {
		step := -now.slope / now.curve
		next := now.gamma + step
		if !(left.gamma <= next && next <= right.gamma && math.Abs(step) <= lastStep/2) {
			next = (left.gamma + right.gamma) / 2
		}
		if lastStep = math.Abs(next - now.gamma); lastStep <= 1e-11*(1+math.Abs(next)) {
			return now
		}
		if now = p.at(next, weight); now.slope < 0 {
			left = now
		} else {
			right = now
		}
	}
}
