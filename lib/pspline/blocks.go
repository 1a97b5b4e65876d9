package pspline

import (
	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/bspline"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/parallel"
)

// blockPairs rows stay in the processor's cache.
const blockPairs = 2048

// A reader takes one part of the sample through the cache, a block at a time, and
// keeps that part's sums.
type reader struct {
	block   bspline.Block
	loaded  int // the first row of the block
	columns [2][blockPairs + 1]float64
	// The sums of G = Σ w φφ', C = Σ w y φφ₊' and N = Σ w y² φ₊φ₊'.
	g, c, n dense.Matrix
	sums    [4]float64
}

func newReader(basis bspline.Tensor) *reader {
	size := basis.Size()
	return &reader{block: bspline.NewBlock(basis), g: dense.Square(size), c: dense.Square(size), n: dense.Square(size)}
}

// sumParts runs task on each part of the sample, and adds up the sums that it leaves in
// the part's reader. The parts of a long sample run at once, so a task may write only to
// its reader and to its own rows.
func (e *estimator) sumParts(task func(r *reader, from, to int)) (sums [4]float64) {
	parallel.Rows(len(e.discount), func(part, from, to int) {
		clear(e.parts[part].sums[:])
		task(e.parts[part], from, to)
	})
	for _, r := range e.parts {
		floats.Add(sums[:], r.sums[:])
	}
	return sums
}

// pass is sumParts a block at a time. A visit gets the index of the block's first pair
// and its discount factors. The block has one more row than those.
func (e *estimator) pass(visit func(r *reader, from int, y []float64)) [4]float64 {
	return e.sumParts(func(r *reader, start, end int) {
		for from := start; from < end; from += blockPairs {
			to := min(from+blockPairs, end)
			if r.loaded != from {
				r.block.Load(e.basis, e.states, from, to+1)
				r.loaded = from
			}
			visit(r, from, e.discount[from:to])
		}
	})
}

func sumG(r *reader) dense.Matrix { return r.g }
func sumC(r *reader) dense.Matrix { return r.c }
func sumN(r *reader) dense.Matrix { return r.n }

// passInto is pass for a visit that adds to the chosen matrices of its reader. Their
// totals end in those of the first reader, which are the estimator's.
func (e *estimator) passInto(visit func(r *reader, from int, y []float64), matrices ...func(*reader) dense.Matrix) [4]float64 {
	for _, of := range matrices {
		for _, r := range e.parts {
			clear(of(r).Data)
		}
	}
	sums := e.pass(visit)
	for _, of := range matrices {
		for _, r := range e.parts[1:] {
			floats.Add(of(e.parts[0]).Data, of(r).Data)
		}
	}
	return sums
}

// store writes a block's values of a curve. Its last row is the next block's first, and
// is left to that.
func (e *estimator) store(from int, f []float64) {
	if from+len(f) < len(e.fitted) {
		f = f[:len(f)-1]
	}
	copy(e.fitted[from:], f)
}
