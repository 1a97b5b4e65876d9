package lowrank

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/quadrature"
)

// With this many Chebyshev nodes on a panel this many kernel lengths wide, a
// Gaussian kernel is interpolated to 1e-11.
const (
	panelNodes = 16
	panelWidth = 1.5
)

// grid stands in for many points of one variable: a smooth function's value at
// each point is a fixed combination of its values at a few nodes. Factors are
// then built on the nodes, at a cost that does not grow with the sample. In all
// other cases the nodes are the points themselves.
type grid struct {
	nodes   dense.Matrix
	first   []int       // by point, the first node that it draws on; nil if nodes are points
	weights [][]float64 // by point
}

// panel gathers the points in one short interval.
type panel struct {
	lo, hi       float64
	count, first int
}

func newGrid(points dense.Matrix, shortest Kernel) grid {
	if points.Rows > 1 || shortest.Shape != Gaussian {
		return grid{nodes: points}
	}
	x := points.Row(0)
	lo, density := floats.Min(x), shortest.Whiten.Data[0]/panelWidth
	span := (floats.Max(x) - lo) * density
	if !(span < float64(len(x))) {
		return grid{nodes: points}
	}
	panels := make([]panel, int(span)+1)
	for _, v := range x {
		p := &panels[int((v-lo)*density)]
		if p.count == 0 {
			p.lo, p.hi = v, v
		}
		p.lo, p.hi, p.count = min(p.lo, v), max(p.hi, v), p.count+1
	}
	var nodes []float64
	for i := range panels {
		panels[i].first = len(nodes)
		nodes = append(nodes, panels[i].nodes()...)
	}
	g := grid{first: make([]int, len(x)), weights: make([][]float64, len(x))}
	store, one := dense.New(len(x), panelNodes), []float64{1}
	for j, v := range x {
		switch p := &panels[int((v-lo)*density)]; {
		case p.count <= panelNodes:
			g.first[j], g.weights[j], nodes = len(nodes), one, append(nodes, v)
		case p.lo == p.hi:
			g.first[j], g.weights[j] = p.first, one
		default:
			g.first[j], g.weights[j] = p.first, barycentric(store.Row(j), (2*(v-p.lo))/(p.hi-p.lo)-1)
		}
	}
	g.nodes = dense.View(1, len(nodes), nodes)
	return g
}

// nodes is empty for a panel with so few points that they are their own nodes.
func (p panel) nodes() []float64 {
	if p.count <= panelNodes {
		return nil
	}
	if p.lo == p.hi {
		return []float64{p.lo}
	}
	nodes := make([]float64, panelNodes)
	for i, t := range chebyshev {
		nodes[i] = p.lo + (p.hi-p.lo)*(t+1)/2
	}
	return nodes
}

// chebyshev holds the nodes on [−1, 1], and chebyshevWeights their barycentric
// weights.
var chebyshev, chebyshevWeights = func() (nodes, weights [panelNodes]float64) {
	for i := range nodes {
		weights[i], nodes[i] = math.Sincos(math.Pi * (float64(i) + 0.5) / panelNodes)
		weights[i] *= float64(1 - 2*(i%2))
	}
	return nodes, weights
}()

func barycentric(weights []float64, t float64) []float64 {
	quadrature.Barycentric(weights, chebyshev[:], chebyshevWeights[:], t)
	return weights
}

// spreadRows takes functions from the nodes to the points.
func (g grid) spreadRows(rows dense.Matrix) dense.Matrix {
	if g.first == nil {
		return rows
	}
	byNode, spread := rows.T(), dense.New(rows.Rows, len(g.first))
	byPoint := dense.New(32, rows.Rows) // a block, so that each row is written in runs
	for lo := 0; lo < spread.Cols; lo += byPoint.Rows {
		clear(byPoint.Data)
		hi := min(lo+byPoint.Rows, spread.Cols)
		for j := lo; j < hi; j++ {
			byNode.Below(g.first[j]).AddRows(byPoint.Row(j-lo), g.weights[j])
		}
		for i := range spread.Rows {
			run := spread.Row(i)[lo:hi]
			for j := range run {
				run[j] = byPoint.Data[j*byPoint.Stride+i]
			}
		}
	}
	return spread
}

func (g grid) spread(values []float64) []float64 {
	if g.first == nil {
		return values
	}
	spread := make([]float64, len(g.first))
	for j, weights := range g.weights {
		spread[j] = floats.Dot(weights, values[g.first[j]:][:len(weights)])
	}
	return spread
}

// gather is the adjoint of spreadRows: it takes weights on the points to weights
// on the nodes that give smooth functions the same sums.
func (g grid) gather(rows dense.Matrix) dense.Matrix {
	if g.first == nil {
		return rows
	}
	const block = 256 // of points, whose weights then stay in cache
	gathered := dense.New(rows.Rows, g.nodes.Cols)
	for lo := 0; lo < rows.Cols; lo += block {
		for i := range rows.Rows {
			sums := gathered.Row(i)
			for j, v := range rows.Row(i)[lo:min(lo+block, rows.Cols)] {
				weights := g.weights[lo+j]
				floats.AddScaled(sums[g.first[lo+j]:][:len(weights)], v, weights)
			}
		}
	}
	return gathered
}
