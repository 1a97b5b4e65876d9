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

// chain multiplies by exp(−|xᵢ − xⱼ|/ℓ) exactly, with one sweep up the sorted
// points and one down.
type chain struct {
	sorted []float64
	order  []int
	decay  []float64 // the kernel between each sorted point and the one before
}

func newChain(kernel Kernel, x []float64) chain {
	c := chain{order: sample.Order(x), decay: make([]float64, len(x)+1)}
	c.sorted = dense.View(1, len(x), x).Pick(c.order).Data
	for i := 1; i < len(x); i++ {
		c.decay[i] = (c.sorted[i] - c.sorted[i-1]) * kernel.Whiten.Data[0]
	}
	simd.Decay(c.decay[1:len(x)])
	return c
}

// multiply answers in a borrowed matrix.
func (c chain) multiply(rows dense.Matrix) dense.Matrix {
	product := dense.Borrow(rows.Rows, rows.Cols)
	parallel.Split(rows.Rows, 2*dense.ScatterWork*rows.Cols, func(_, from, to int) {
		scratch := dense.Borrow(2, rows.Cols)
		defer scratch.Release()
		sorted, swept := scratch.Row(0), scratch.Row(1)
		for i := from; i < to; i++ {
			rows.Below(i).Top(1).PickTo(scratch, c.order)
			c.sweep(swept, sorted)
			row := product.Row(i)
			for place, j := range c.order {
				row[j] = swept[place]
			}
		}
	})
	return product
}

// sweep multiplies sorted values. It goes up and down in one loop, since each step of a
// sweep waits for the one before.
func (c chain) sweep(to, from []float64) {
	clear(to)
	var below, above float64
	for up, v := range from {
		below = below*c.decay[up] + v
		to[up] += below
		down := len(from) - 1 - up
		above *= c.decay[down+1]
		to[down] += above
		above += from[down]
	}
}

// markovFactor spans the covariances of the process with what is seen of it,
// which is all that the data can move.
func markovFactor(kernel Kernel, x []float64, seen dense.Matrix) Factor {
	c := newChain(kernel, x)
	covariances := c.multiply(seen)
	defer covariances.Release()
	variances, vectors := dense.Eigen(dense.Dots(seen, covariances))
	rank := dense.Leading(variances, 1e-13)
	values := dense.BorrowZeros(rank, len(x)).AddProduct(vectors.Top(rank).ScaleRows(dense.Powers(variances, -0.5)), covariances)
	return Factor{Basis: Basis{Bridge: &Bridge{Rate: kernel.Whiten.Data[0], Nodes: c.sorted, Values: values.Pick(c.order)}}, Values: values}
}

// Bridge holds sums of exponential kernels centred at the Nodes. Between two
// neighbouring nodes such a sum is fixed by its values at those two.
type Bridge struct {
	Rate   float64
	Nodes  []float64 // ascending
	Values dense.Matrix
}

func (b *Bridge) at(x float64) []float64 {
	i, found := slices.BinarySearch(b.Nodes, x)
	if found || i == 0 || i == len(b.Nodes) {
		i = min(i, len(b.Nodes)-1)
		values := b.Values.Column(i)
		floats.Scale(math.Exp(-b.Rate*math.Abs(x-b.Nodes[i])), values)
		return values
	}
	left, right := b.Rate*(x-b.Nodes[i-1]), b.Rate*(b.Nodes[i]-x)
	// This is sinh(far)/sinh(near + far), in a form that cannot overflow.
	weight := func(near, far float64) float64 {
		return math.Exp(-near) * math.Expm1(-2*far) / math.Expm1(-2*(near+far))
	}
	values := b.Values.Column(i - 1)
	floats.Scale(weight(left, right), values)
	floats.AddScaled(values, weight(right, left), b.Values.Column(i))
	return values
}
