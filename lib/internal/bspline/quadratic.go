package bspline

import "github.com/pricingkernel/pricingkernel/lib/internal/simd"

// quadraticBlock is the [Block] of the usual basis, with one variable and degree
// two. It keeps only each point's place, and is several times as fast.
//
// With v = 1-u, the three splines in a cell are v²/2, (v² + 4uv + u²)/2 and u²/2.
type quadraticBlock struct {
	cells       []int32
	positions   []float64    // u, each point's position in its cell
	moments     [][5]float64 // by cell: the sums of w v⁴, w uv³, ..., w u⁴
	polynomials [][3]float64 // by cell: a spline's coefficients of 1, u and u²
}

func (b *quadraticBlock) Load(t Tensor, columns [][]float64, from, to int) {
	x := columns[0][from:to]
	b.cells, b.positions = simd.Resized(b.cells, len(x)), simd.Resized(b.positions, len(x))
	for i := locateKernel(b.cells, b.positions, x, t[0].Lo, t[0].density(), t[0].Cells-1); i < len(x); i++ {
		cell, u := t[0].locate(x[i])
		b.cells[i], b.positions[i] = int32(cell), u
	}
}

func (b *quadraticBlock) Evaluate(dst, coefficients []float64) {
	polynomials := b.polynomials
	for cell := range polynomials {
		a := coefficients[cell : cell+3]
		polynomials[cell] = [3]float64{(a[0] + a[1]) / 2, a[1] - a[0], (a[0]+a[2])/2 - a[1]}
	}
	dst, cells := dst[:len(b.positions)], b.cells[:len(b.positions)]
	for i, u := range b.positions {
		c := &polynomials[cells[i]]
		dst[i] = c[0] + u*(c[1]+u*c[2])
	}
}

// AddSquares sums five moments in place of nine products. Each product is a
// positive combination of them, so small entries keep their digits.
func (b *quadraticBlock) AddSquares(dst, weights []float64, shift int) {
	moments := b.moments
	clear(moments)
	cells, positions := b.cells[shift:][:len(weights)], b.positions[shift:][:len(weights)]
	for i := momentsKernel(moments, cells, positions, weights); i < len(weights); i++ {
		u, v, m := positions[i], 1-positions[i], &moments[cells[i]]
		uu, uv, vv := u*u, u*v, v*v
		low, high := weights[i]*vv, weights[i]*uu
		m[0] += low * vv
		m[1] += low * uv
		m[2] += low * uu
		m[3] += high * uv
		m[4] += high * uu
	}
	size := len(moments) + 2
	for cell, m := range moments {
		upper, lower := (m[0]+4*m[1]+m[2])/4, (m[2]+4*m[3]+m[4])/4
		at := cell * (size + 1)
		add3(dst[at:], m[0]/4, upper, m[2]/4)
		add3(dst[at+size:], upper, upper+lower+m[1]+4*m[2]+m[3], lower)
		add3(dst[at+2*size:], m[2]/4, lower, m[4]/4)
	}
}

func (b *quadraticBlock) AddSteps(dst, weights []float64) {
	size, cell, nextCells := len(b.moments)+2, int(b.cells[0]), b.cells[1:][:len(weights)]
	l0, l1, l2 := quadraticPieces(b.positions[0])
	for i, u := range b.positions[1:][:len(weights)] {
		next := int(nextCells[i])
		r0, r1, r2 := quadraticPieces(u)
		w0, w1, w2 := weights[i]*l0, weights[i]*l1, weights[i]*l2
		at := cell*size + next
		add3(dst[at:at+3:at+3], w0*r0, w0*r1, w0*r2)
		at += size
		add3(dst[at:at+3:at+3], w1*r0, w1*r1, w1*r2)
		at += size
		add3(dst[at:at+3:at+3], w2*r0, w2*r1, w2*r2)
		cell, l0, l1, l2 = next, r0, r1, r2
	}
}

func quadraticPieces(u float64) (first, middle, last float64) {
	v := 1 - u
	return 0.5 * v * v, 0.5 + u*v, 0.5 * u * u
}

func add3(dst []float64, a, b, c float64) {
	dst[0] += a
	dst[1] += b
	dst[2] += c
}
