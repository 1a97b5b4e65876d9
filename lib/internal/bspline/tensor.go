package bspline

import "github.com/pricingkernel/pricingkernel/lib/internal/quadrature"

// Tensor is the products of the splines of several variables, one [Basis] for
// each. Products are numbered with the first variable's index moving fastest.
type Tensor []Basis

// Size is the number of products.
func (t Tensor) Size() int {
	size := 1
	for _, b := range t {
		size *= b.Size()
	}
	return size
}

// Offsets says how far from the first of them each product lies that is not
// zero at a point. They ascend, and are the same at every point.
func (t Tensor) Offsets() []int {
	offsets, stride := []int{0}, 1
	for _, b := range t {
		earlier := len(offsets)
		for j := 1; j <= b.Degree; j++ {
			for _, offset := range offsets[:earlier] {
				offsets = append(offsets, offset+j*stride)
			}
		}
		stride *= b.Size()
	}
	return offsets
}

// Local writes the products that are not zero at the point into values, in the
// order of [Tensor.Offsets], and returns the index of the first.
func (t Tensor) Local(values, point []float64) (first int) { return t.Slopes(values, point, -1) }

// Slopes is [Tensor.Local] for the derivatives in one variable.
func (t Tensor) Slopes(values, point []float64, variable int) (first int) {
	values[0] = 1
	filled, stride := 1, 1
	for k, b := range t {
		cell, factors := b.Local(point[k])
		if k == variable {
			_, factors = b.Slopes(point[k])
		}
		for j := b.Degree; j >= 0; j-- {
			for i, v := range values[:filled] {
				values[j*filled+i] = v * factors[j]
			}
		}
		first += cell * stride
		filled *= b.Degree + 1
		stride *= b.Size()
	}
	return first
}

// Penalty is the Size × Size matrix P, by rows, for which a'Pa is the sum of
// the squared differences of the given order of the coefficients a, taken along
// each variable in turn.
func (t Tensor) Penalty(order int) []float64 { return t.TiltedPenalty(order, 1) }

// TiltedPenalty is [Tensor.Penalty] with the differences along each variable
// weighted by ratio times as much as those along the one before.
func (t Tensor) TiltedPenalty(order int, ratio float64) []float64 {
	weights := make([]float64, order+1) // binomial, with alternating signs
	weights[0] = 1
	for j := 1; j <= order; j++ {
		weights[j] = -weights[j-1] * float64(order-j+1) / float64(j)
	}
	size, stride, scale := t.Size(), 1, 1.0
	penalty := make([]float64, size*size)
	for _, b := range t {
		for first := range size {
			if first/stride%b.Size()+order >= b.Size() {
				continue
			}
			for i, wi := range weights {
				for j, wj := range weights {
					penalty[(first+i*stride)*size+first+j*stride] += scale * wi * wj
				}
			}
		}
		stride, scale = stride*b.Size(), scale*ratio
	}
	return penalty
}

// NullSpace returns a basis of the coefficients that [Tensor.Penalty] leaves
// free: polynomials of a degree below order in each index. Vector k is 1 at the
// index pins[k] and 0 at the other pins. No variable may have fewer splines
// than order.
func (t Tensor) NullSpace(order int) (vectors [][]float64, pins []int) {
	vectors, pins = [][]float64{{1}}, []int{0}
	for _, b := range t {
		nodes, weights := make([]float64, order), make([]float64, order)
		for k := range nodes {
			nodes[k] = float64((2*k + 1) * b.Size() / (2 * order))
		}
		var wider [][]float64
		var widerPins []int
		for j, node := range nodes {
			for k, vector := range vectors {
				product := make([]float64, 0, len(vector)*b.Size())
				for i := range b.Size() {
					quadrature.Lagrange(weights, nodes, float64(i))
					for _, v := range vector {
						product = append(product, v*weights[j])
					}
				}
				wider = append(wider, product)
				widerPins = append(widerPins, pins[k]+int(node)*len(vector))
			}
		}
		vectors, pins = wider, widerPins
	}
	return vectors, pins
}
