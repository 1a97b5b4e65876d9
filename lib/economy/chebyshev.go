package economy

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/quadrature"
)

// axis holds the Chebyshev nodes of an interval, and their barycentric factors.
type axis struct {
	Range          interval
	Nodes, Factors []float64
}

// newAxis has n nodes, or one if the state never moves.
func newAxis(r interval, n int) axis {
	if r.Hi-r.Lo <= 1e-9*math.Abs(r.Hi)+1e-30 {
		n = 1
	}
	a := axis{r, make([]float64, n), make([]float64, n)}
	for i := range n {
		sin, cos := math.Sincos(a.angle(i))
		a.Nodes[i], a.Factors[i] = (r.Lo+r.Hi)/2+(r.Hi-r.Lo)/2*cos, sin*float64(1-2*(i%2))
	}
	return a
}

func (a axis) size() int           { return len(a.Nodes) }
func (a axis) angle(i int) float64 { return math.Pi * (float64(i) + 0.5) / float64(a.size()) }

// basis has a row for each point, which interpolates from the nodes to it. Beyond
// the range it follows a straight line, as log prices do and polynomials do not.
func (a axis) basis(points []float64) dense.Matrix {
	basis, inside := dense.New(len(points), a.size()), make([]float64, a.size())
	for i, point := range points {
		row, edge := basis.Row(i), a.Range.clamp(point)
		quadrature.Barycentric(row, a.Nodes, a.Factors, edge)
		if point != edge && a.size() > 1 {
			step := math.Copysign((a.Range.Hi-a.Range.Lo)/200, point-edge)
			quadrature.Barycentric(inside, a.Nodes, a.Factors, edge-step)
			floats.Scale(1+(point-edge)/step, row)
			floats.AddScaled(row, (edge-point)/step, inside)
		}
	}
	return basis
}

// transform is the orthogonal matrix whose row k is the k-th Chebyshev polynomial at the nodes.
func (a axis) transform() dense.Matrix {
	n := a.size()
	t := dense.Square(n)
	for k := range n {
		for i := range n {
			t.Row(k)[i] = math.Cos(float64(k)*a.angle(i)) * math.Sqrt(float64(1+min(k, 1))/float64(n))
		}
	}
	return t
}

// grid is the product of two axes. Values on it have S running fastest.
type grid struct{ X, S axis }

func (g grid) view(values []float64) dense.Matrix { return dense.View(g.X.size(), g.S.size(), values) }

// tabulate returns f at each node, whose number is n.
func (g grid) tabulate(f func(n int, x, s float64) float64) []float64 {
	values := make([]float64, 0, g.X.size()*g.S.size())
	for _, x := range g.X.Nodes {
		for _, s := range g.S.Nodes {
			values = append(values, f(len(values), x, s))
		}
	}
	return values
}

// reader returns a function that interpolates values to the product of two lists of points.
func (g grid) reader(xs, ss []float64) func(values []float64) []float64 {
	x, s := g.X.basis(xs), g.S.basis(ss)
	return func(values []float64) []float64 { return dense.Mul(x, dense.Dots(g.view(values), s)).Data }
}
