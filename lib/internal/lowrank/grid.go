package lowrank

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/parallel"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/internal/simd"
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
	nodes  dense.Matrix
	order  []int   // the points, panel by panel; nil if nodes are points
	panels []panel // those that have nodes
	// lone holds the places in order of the points of sparse panels. They are their
	// own nodes, and the last ones.
	lone []int
	// chebyshev holds the polynomials of each point's panel at that point, in order.
	chebyshev dense.Matrix
}

// panel gathers the points in one short interval.
type panel struct {
	lo, hi       float64
	count, start int // of its points in the grid's order
	first        int // of its nodes
}

// newGrid returns a grid that is to be released.
func newGrid(points dense.Matrix, shortest Kernel) grid {
	if points.Rows > 1 || shortest.Shape != Gaussian {
		return grid{nodes: points}
	}
	x := points.Row(0)
	lo, hi := sample.Range(x)
	density := shortest.Whiten.Data[0] / panelWidth
	span := (hi - lo) * density
	if !(span < float64(len(x))) {
		return grid{nodes: points}
	}
	g, panels := grid{order: make([]int, len(x))}, cut(x, lo, density, int(span)+1)
	var nodes []float64
	next, start := make([]int, len(panels)), 0
	for i, p := range panels {
		p.start, p.first, next[i], start = start, len(nodes), start, start+p.count
		if p.count > panelNodes {
			g.panels, nodes = append(g.panels, p), append(nodes, p.nodes()...)
		}
	}
	within := dense.BorrowZeros(1, len(x)) // each point's place in its panel, from −1 to 1
	defer within.Release()
	for j, v := range x {
		i := int((v - lo) * density)
		if p := &panels[i]; p.count <= panelNodes {
			g.lone, nodes = append(g.lone, next[i]), append(nodes, v)
		} else if p.lo < p.hi {
			within.Data[next[i]] = 2*(v-p.lo)/(p.hi-p.lo) - 1
		}
		g.order[next[i]] = j
		next[i]++
	}
	g.nodes, g.chebyshev = dense.View(1, len(nodes), nodes), chebyshev(within.Data)
	return g
}

func (g grid) release() { g.chebyshev.Release() }

// cut sorts x into count panels, which start at lo and are 1/density wide.
func cut(x []float64, lo, density float64, count int) []panel {
	panels := make([]panel, count)
	for _, v := range x {
		p := &panels[int((v-lo)*density)]
		if p.count == 0 || v < p.lo {
			p.lo = v
		}
		if p.count == 0 || v > p.hi {
			p.hi = v
		}
		p.count++
	}
	return panels
}

func (p panel) nodes() []float64 {
	if p.lo == p.hi {
		return []float64{p.lo}
	}
	nodes := make([]float64, panelNodes)
	for i, t := range unitNodes {
		nodes[i] = p.lo + (p.hi-p.lo)*(t+1)/2
	}
	return nodes
}

// cardinal has a row for each node: the Chebyshev coefficients of the polynomial
// that is 1 there and 0 at the panel's other nodes.
func (p panel) cardinal() dense.Matrix {
	if p.lo == p.hi {
		return dense.Identity(panelNodes).Top(1)
	}
	return unitCardinal
}

// unitNodes and unitCardinal are those of the panel from −1 to 1.
var unitNodes, unitCardinal = func() (nodes [panelNodes]float64, cardinal dense.Matrix) {
	for i := range nodes {
		nodes[i] = math.Cos(math.Pi * (float64(i) + 0.5) / panelNodes)
	}
	values := chebyshev(nodes[:]).Scale(2.0 / panelNodes)
	floats.Scale(0.5, values.Row(0))
	return nodes, values.T()
}()

// chebyshev returns the first Chebyshev polynomials at t, in a borrowed matrix.
func chebyshev(t []float64) dense.Matrix {
	values := dense.Borrow(panelNodes, len(t))
	simd.Fill(values.Row(0), 1)
	copy(values.Row(1), t)
	for k := 2; k < panelNodes; k++ {
		row := values.Row(k)
		simd.Product(row, t, values.Row(k-1))
		floats.Add(row, row)
		floats.Sub(row, values.Row(k-2))
	}
	return values
}

// spread takes functions from the nodes to the points, in a borrowed matrix.
func (g grid) spread(rows dense.Matrix) dense.Matrix {
	if g.order == nil {
		return rows
	}
	spread := dense.BorrowZeros(rows.Rows, len(g.order))
	for _, p := range g.panels {
		cardinal := p.cardinal()
		coef := dense.Mul(rows.Columns(p.first, p.first+cardinal.Rows), cardinal)
		spread.Columns(p.start, p.start+p.count).AddProduct(coef, g.chebyshev.Columns(p.start, p.start+p.count))
	}
	parallel.Split(rows.Rows, dense.ScatterWork*spread.Cols, func(_, from, to int) {
		ordered := dense.Borrow(1, spread.Cols)
		defer ordered.Release()
		for i := from; i < to; i++ {
			row := spread.Row(i)
			copy(ordered.Data, row)
			for k, v := range rows.Row(i)[rows.Cols-len(g.lone):] {
				ordered.Data[g.lone[k]] = v
			}
			for place, j := range g.order {
				row[j] = ordered.Data[place]
			}
		}
	})
	return spread
}

// gather is the adjoint of spread: it takes weights on the points to weights
// on the nodes that give smooth functions the same sums.
func (g grid) gather(rows dense.Matrix) dense.Matrix {
	if g.order == nil {
		return rows
	}
	if !slices.IsSorted(g.order) {
		rows = rows.PickTo(dense.Borrow(rows.Rows, rows.Cols), g.order)
		defer rows.Release()
	}
	gathered := dense.New(rows.Rows, g.nodes.Cols)
	for _, p := range g.panels {
		cardinal := p.cardinal()
		sums := dense.Dots(rows.Columns(p.start, p.start+p.count), g.chebyshev.Columns(p.start, p.start+p.count))
		gathered.Columns(p.first, p.first+cardinal.Rows).AddProduct(sums, cardinal.T())
	}
	gathered.Columns(gathered.Cols-len(g.lone), gathered.Cols).AddScaled(1, rows.Pick(g.lone))
	return gathered
}
