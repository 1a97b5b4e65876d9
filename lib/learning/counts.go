package learning

import (
	"math"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/quadrature"
)

// How many nodes of an axis a polynomial passes through. A sixth node in the
// solver's one-sided stencils would make it unstable when regimes are short,
// and so would the fifth if there is almost no discounting to damp it.
const (
	stencilPoints  = 6
	aheadPoints    = 5
	undampedPoints = 4
)

// axis is a grid over a count: every whole number at first, then spaced in
// proportion to Offset + count, in whose log values are smooth. It has one node
// if the count teaches nothing.
type axis struct {
	Offset float64
	Counts []float64
}

func newAxis(offset, last, spacing, fineness float64) axis {
	// The error of stopping the count fades by the node as well as by the quarter.
	const leastNodes = 24
	spacing = min(spacing, math.Log1p(last/offset)/leastNodes) / fineness
	a := axis{Offset: offset, Counts: []float64{0}}
	for count := 0.0; count < last || len(a.Counts) < leastNodes; {
		count += max(1, math.Floor(spacing*(offset+count)))
		a.Counts = append(a.Counts, count)
	}
	return a
}

func (a axis) last() float64 { return a.Counts[len(a.Counts)-1] }

// stencil holds the weights of consecutive nodes.
type stencil struct {
	first, size int
	weights     [stencilPoints]float64
}

// from interpolates at a count from up to so many nodes that begin with the first.
func (a axis) from(first, points int, count float64) stencil {
	s := stencil{first: first, size: min(points, len(a.Counts)-first)}
	var logs [stencilPoints]float64
	for i := range s.size {
		logs[i] = math.Log1p((a.Counts[first+i] - count) / (a.Offset + count))
	}
	quadrature.Lagrange(s.weights[:], logs[:s.size], 0)
	return s
}

// around interpolates at a count from the nodes on both sides of it.
func (a axis) around(count float64) stencil {
	i, found := slices.BinarySearch(a.Counts, min(count, a.last()))
	if found {
		return stencil{first: i, size: 1, weights: [stencilPoints]float64{1}}
	}
	return a.from(max(0, min(i-stencilPoints/2, len(a.Counts)-stencilPoints)), stencilPoints, count)
}

// ahead gives, for each node, the stencil of the count one higher. It uses only
// that node and later ones, so the axis can be solved from its far end, as in a
// backward differentiation formula. At the last node the count stops.
func (a axis) ahead(points int) []stencil {
	stencils := make([]stencil, len(a.Counts))
	for i, count := range a.Counts {
		stencils[i] = a.from(i, points, count+1)
	}
	return stencils
}

// guesses gives, for each node but the last, its stencil from the later nodes alone.
func (a axis) guesses() []stencil {
	stencils := make([]stencil, len(a.Counts)-1)
	for i := range stencils {
		stencils[i] = a.from(i+1, aheadPoints, a.Counts[i])
	}
	return stencils
}
