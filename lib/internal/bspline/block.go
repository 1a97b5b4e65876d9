package bspline

import "slices"

// Block is some rows of a design matrix, without their zeros. Long samples pass
// through one short block after another, which stays in the processor's cache.
type Block struct {
	size    int
	offsets []int
	first   []int     // for each row, the column of its first entry
	values  []float64 // for each row, one entry for each offset
}

// Load makes the block hold the rows for points from to to-1, given as one
// column for each variable. The points must lie within the bases' ends.
func (b *Block) Load(t Tensor, columns [][]float64, from, to int) {
	b.size, b.offsets = t.Size(), t.Offsets()
	rows, width := to-from, len(b.offsets)
	b.first = slices.Grow(b.first[:0], rows)[:rows]
	b.values = slices.Grow(b.values[:0], rows*width)[:rows*width]
	if b.quadratic() {
		b.loadQuadratic(t[0], columns[0][from:to])
		return
	}
	point := make([]float64, len(t))
	for i := range b.first {
		for k, column := range columns {
			point[k] = column[from+i]
		}
		b.first[i] = t.Local(b.values[i*width:], point)
	}
}

// quadratic reports the usual case, one variable and degree two, whose loops
// are written out because they take most of the time in a long sample.
func (b *Block) quadratic() bool { return len(b.offsets) == 3 }

func (b *Block) loadQuadratic(basis Basis, x []float64) {
	lo, density, last := basis.Lo, basis.density(), basis.Cells-1
	first, values := b.first[:len(x)], b.values
	for i, at := range x {
		s := (at - lo) * density
		cell := min(int(s), last)
		u := s - float64(cell)
		v := 1 - u
		row := values[3*i : 3*i+3 : 3*i+3]
		first[i], row[0], row[1], row[2] = cell, v*v/2, 0.5+u*v, u*u/2
	}
}

// Evaluate writes each row's product with the coefficients into dst.
func (b *Block) Evaluate(dst, coefficients []float64) {
	dst, values := dst[:len(b.first)], b.values
	if b.quadratic() {
		for i, first := range b.first {
			row, a := values[3*i:3*i+3:3*i+3], coefficients[first:first+3:first+3]
			dst[i] = row[0]*a[0] + row[1]*a[1] + row[2]*a[2]
		}
		return
	}
	for i, first := range b.first {
		sum := 0.0
		for j, offset := range b.offsets {
			sum += values[i*len(b.offsets)+j] * coefficients[first+offset]
		}
		dst[i] = sum
	}
}

// AddProducts adds weights[i] φ(i+left) φ(i+right)' for each weight to a square
// matrix stored by rows, where φ(i) is row i of the block.
func (b *Block) AddProducts(dst, weights []float64, left, right int) {
	size, width := b.size, len(b.offsets)
	rows, columns := b.first[left:][:len(weights)], b.first[right:][:len(weights)]
	lefts, rights := b.values[left*width:], b.values[right*width:]
	if b.quadratic() {
		for i, w := range weights {
			l, r := lefts[3*i:3*i+3:3*i+3], rights[3*i:3*i+3:3*i+3]
			r0, r1, r2 := w*r[0], w*r[1], w*r[2]
			at := rows[i]*size + columns[i]
			addScaled3(dst[at:at+3:at+3], l[0], r0, r1, r2)
			at += size
			addScaled3(dst[at:at+3:at+3], l[1], r0, r1, r2)
			at += size
			addScaled3(dst[at:at+3:at+3], l[2], r0, r1, r2)
		}
		return
	}
	for i, w := range weights {
		r := rights[i*width:][:width]
		for j, down := range b.offsets {
			scale, row := w*lefts[i*width+j], dst[(rows[i]+down)*size+columns[i]:]
			for k, across := range b.offsets {
				row[across] += scale * r[k]
			}
		}
	}
}

func addScaled3(dst []float64, scale, a, b, c float64) {
	dst[0] += scale * a
	dst[1] += scale * b
	dst[2] += scale * c
}
