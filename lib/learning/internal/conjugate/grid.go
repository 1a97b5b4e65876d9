// Package conjugate carries normal-inverse-gamma beliefs about the mean and
// variance of growth, restricted to a box, and lays grids over them.
//
// Restricting the prior to a box leaves the updating equations (92-95) as they
// are. It changes the forecast, by the factor Z(m', B'): the mass that the
// unrestricted posterior would put in the box after the observation.
//
// Inside this package growth is measured from the middle of the mean's bounds,
// in units of a reference standard deviation.
package conjugate

import (
	"math"

	"github.com/pricingkernel/pricingkernel/lib/learning/internal/march"
	"github.com/pricingkernel/pricingkernel/lib/learning/internal/spline"
)

// margin is how many posterior standard deviations the grids reach beyond the
// box. The hyperparameters leave the box, and prices depend on how far.
const margin = 8.0

// Grid describes the beliefs at every date and how finely to resolve them.
type Grid struct {
	Centre, Unit float64 // growth is Centre + Unit·y
	Half         float64 // the mean lies within ±Half
	Count        float64 // 1/A at date 0, or 0 if the mean is known
	DF           float64 // b at date 0, or 0 if the variance is known
	Lo, Hi       float64 // bounds of the variance
	Floor        float64 // the least B/b on the grid

	// Columns run over the mean and rows over the variance.
	spline.Shape
	Fineness float64
	Mass     march.History // splines of ln Z, set by Tabulate

	// Risk aversion tilts the forecast towards bad news, so the quadrature has
	// to reach further than the forecast alone would need. These bound the tilt.
	Tilt  float64 // of the log kernel, by a unit of growth itself
	Slope float64 // of the log kernel, by a unit of the mean if it were revealed
	Loss  float64 // rise of the log kernel if the worst parameters were revealed
}

// Belief holds the hyperparameters that move with the data: m and B.
type Belief struct{ Mean, Squares float64 }

// Layer is the grid at one date.
type Layer struct {
	*Grid
	count, degrees float64
	gain           float64 // weight of the latest observation in m
	meanVariance   float64 // of the mean, per unit of B
	logLo, logHi   float64
	ceiling        float64 // the greatest B/b on the grid
	sharpness      float64 // of the value function's bend at a variance bound
	rowStart       float64
	rowScale       float64
}

// Layer returns the grid t observations after the prior.
func (g *Grid) Layer(t int) *Layer {
	l := &Layer{Grid: g}
	if g.Count > 0 {
		l.count = g.Count + float64(t)
		l.gain = 1 / l.count
	}
	if g.DF > 0 {
		l.degrees = g.DF + float64(t)
		l.meanVariance = l.gain / l.degrees
		l.logLo, l.logHi = math.Log(g.Lo), math.Log(g.Hi)
		l.ceiling = g.Hi * (1 + margin*math.Sqrt(2/l.degrees) + margin*margin/l.degrees)
		l.sharpness = math.Sqrt(l.degrees / margin)
		bottom, top := l.rowRange()
		l.rowStart = l.warp(bottom)
		l.rowScale = float64(g.Rows-1) / (l.warp(top) - l.rowStart)
	}
	return l
}

// rowRange is the range of ln(B/b) that the rows cover.
func (l *Layer) rowRange() (bottom, top float64) {
	return math.Log(l.Floor), math.Log(l.ceiling)
}

// warp is the coordinate in which rows are even. It crowds them at the bounds
// of the variance, where the value function bends.
func (l *Layer) warp(logVariance float64) float64 {
	return logVariance + math.Log(l.expBend(logVariance))
}

// expBend is the exponential of an asinh about each bound within the grid.
func (l *Layer) expBend(logVariance float64) float64 {
	bend := expAsinh((logVariance - l.logHi) * l.sharpness)
	if l.Lo > l.Floor {
		bend *= expAsinh((logVariance - l.logLo) * l.sharpness)
	}
	return bend
}

func expAsinh(x float64) float64 {
	root := math.Sqrt(1 + x*x)
	if x < 0 {
		return 1 / (root - x)
	}
	return root + x
}

// unwarp inverts warp between two bounds, by Newton's method where that stays
// between them and by bisection elsewhere.
func (l *Layer) unwarp(warped, lo, hi float64) float64 {
	bend := func(gap float64) float64 { return 1 / math.Sqrt(margin/l.degrees+gap*gap) }
	x := lo
	for range 100 {
		miss, slope := l.warp(x)-warped, 1+bend(x-l.logHi)
		if l.Lo > l.Floor {
			slope += bend(x - l.logLo)
		}
		if miss < 0 {
			lo = x
		} else {
			hi = x
		}
		if x -= miss / slope; math.Abs(miss) < 1e-7 {
			break
		}
		if x < lo || x > hi {
			x = (lo + hi) / 2
		}
	}
	return x
}

// width is how far the columns reach on either side.
func (l *Layer) width(squares float64) float64 {
	switch {
	case l.Count == 0:
		return 0
	case l.DF == 0:
		return l.Half + l.Tilt + margin*math.Sqrt(l.gain)
	}
	return l.Half + margin*math.Sqrt(squares*l.meanVariance)
}

// Beliefs lists the nodes, row by row.
func (l *Layer) Beliefs() []Belief {
	beliefs := make([]Belief, 0, l.Nodes())
	level, top := l.rowRange()
	for row := range l.Rows {
		squares := 0.0
		if l.DF > 0 {
			level = l.unwarp(l.rowStart+float64(row)/l.rowScale, level, top+1)
			squares = l.degrees * math.Exp(level)
		}
		step := 2 * l.width(squares) / float64(max(l.Columns-1, 1))
		for column := range l.Columns {
			beliefs = append(beliefs, Belief{step * (float64(column) - float64(l.Columns-1)/2), squares})
		}
	}
	return beliefs
}

// Update returns the belief in this layer that follows from a belief in the
// one before and the observation y (eq. 92-95).
func (l *Layer) Update(b Belief, y float64) Belief {
	surprise := y - b.Mean
	return Belief{b.Mean + l.gain*surprise, b.Squares + surprise*surprise*(1-l.gain)}
}

// pooled is the sum of squares about the nearest mean that the bounds allow.
func (l *Layer) pooled(b Belief) float64 {
	if beyond := math.Abs(b.Mean) - l.Half; beyond > 0 {
		return b.Squares + l.count*beyond*beyond
	}
	return b.Squares
}

// Nearest returns the belief itself if it is on the grid, and else the closest that is.
func (l *Layer) Nearest(b Belief) (nearest Belief, inside bool) {
	nearest = b
	if l.DF > 0 {
		nearest.Squares = min(max(b.Squares, l.degrees*l.Floor), l.degrees*l.ceiling)
	}
	width := l.width(nearest.Squares)
	nearest.Mean = min(max(b.Mean, -width), width)
	return nearest, nearest == b
}

// Place sets p to the place of the nearest belief on the grid, and reports
// whether that is the belief itself.
func (l *Layer) Place(p *spline.Point, b Belief) (inside bool) {
	var row, column float64
	b, inside = l.Nearest(b)
	if l.Count > 0 {
		column = 0.5 * float64(l.Columns-1) * (1 + b.Mean/l.width(b.Squares))
	}
	if l.DF > 0 {
		row = (l.warp(math.Log(b.Squares/l.degrees)) - l.rowStart) * l.rowScale
	}
	l.Locate(p, row, column)
	return inside
}

// Belief converts a mean m and a variance B/(b-2), given in the user's units.
// It ignores whichever is known.
func (l *Layer) Belief(mean, variance float64) Belief {
	var b Belief
	if l.Count > 0 {
		b.Mean = (mean - l.Centre) / l.Unit
	}
	if l.DF > 0 {
		b.Squares = variance / (l.Unit * l.Unit) * (l.degrees - 2)
	}
	return b
}

// Hyperparameters is the inverse of [Layer.Belief].
func (l *Layer) Hyperparameters(b Belief) (mean, variance float64) {
	variance = l.Unit * l.Unit
	if l.DF > 0 {
		variance *= b.Squares / (l.degrees - 2)
	}
	return l.Centre + l.Unit*b.Mean, variance
}

// Standard converts growth from the user's units.
func (g *Grid) Standard(growth float64) float64 { return (growth - g.Centre) / g.Unit }

// Update returns the belief of date t that follows from the one before and
// growth in the user's units.
func (g *Grid) Update(t int, b Belief, growth float64) Belief {
	var l Layer
	if g.Count > 0 {
		l.gain = 1 / (g.Count + float64(t))
	}
	return l.Update(b, g.Standard(growth))
}
