package pspline

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/bspline"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/simd"
)

// This file holds all the work that grows with the sample.

// weights are scale/(1 + max(|f|, floor))² at the pilot f. The floor keeps a
// pilot that strays near zero from giving a few rows all the weight.
type weights struct{ floor, scale float64 }

// fill writes the weight of each row. Nil weights are all 1.
func (w *weights) fill(dst, pilot []float64) {
	if w == nil {
		simd.Fill(dst, 1)
		return
	}
	for t, f := range pilot[:len(dst)] {
		size := w.errorSize(f)
		dst[t] = w.scale / (size * size)
	}
}

func (w *weights) errorSize(f float64) float64 {
	if f = math.Abs(f); f > w.floor {
		return 1 + f
	}
	return 1 + w.floor
}

// accumulate forms the sufficient statistics.
func (e *estimator) accumulate(weight *weights) error {
	e.passInto(func(r *reader, from int, y []float64) {
		w := r.columns[0][:len(y)]
		weight.fill(w, e.fitted[from:])
		r.block.AddSquares(r.g.Data, w, 0)
		simd.Product(w, w, y)
		r.block.AddSteps(r.c.Data, w)
		simd.Product(w, w, y)
		r.block.AddSquares(r.n.Data, w, 1)
	}, sumG, sumC, sumN)
	e.Frame.Transform(e.framedG, e.g, e.Scratch)
	e.Frame.Transform(e.framedC, e.c, e.Scratch)
	return e.checkIdentified()
}

// checkIdentified requires the data to pin down what the penalty leaves free.
func (e *estimator) checkIdentified() error {
	if e.Identified(e.framedG) {
		return nil
	}
	if len(e.states) > 1 {
		return check.NotIdentified("the two states move together, or take too few distinct values, for a surface to be fitted; drop one or lower PenaltyOrder")
	}
	return check.NotIdentified("the state takes too few distinct values for a PenaltyOrder of %d; lower it or use a longer sample", e.opts.PenaltyOrder)
}

// evaluatePilot stores the pilot at each row, and returns the standard error of
// the spectral radius: the delta method for an eigenvalue, whose score is
// l(x) (y r(x₊) - ρ r(x)).
func (e *estimator) evaluatePilot(pilot solution, top eigen) (radiusStdErr float64) {
	sums := e.pass(func(r *reader, from int, y []float64) {
		left, right := r.columns[0][:len(y)+1], r.columns[1][:len(y)+1]
		r.block.Evaluate(left, pilot.coefficients)
		e.store(from, left)
		r.sums[1] += floats.Norm(left[:len(y)], 1)
		r.block.Evaluate(left, top.left)
		r.block.Evaluate(right, top.right)
		squares := 0.0
		for t, discount := range y {
			score := left[t] * (discount*right[t+1] - top.value*right[t])
			squares += score * score
		}
		r.sums[0] += squares
	})
	e.pilotSize = sums[1] / float64(len(e.discount))
	return math.Sqrt(sums[0])
}

// proposeWeights returns weights with a mean of 1, and twice the log likelihood
// per row that they gain on the pilot's residuals.
func (e *estimator) proposeWeights() (weight *weights, gain float64) {
	weight = &weights{floor: e.pilotSize / 4}
	sums := e.sumParts(func(r *reader, from, to int) {
		var plain, weighted, total, logSizes float64
		f, product := e.fitted[from:to+1], 1.0 // of error sizes, so that few logarithms are taken
		for t, y := range e.discount[from:to] {
			size := weight.errorSize(f[t])
			w, residual := 1/(size*size), y*(1+f[t+1])-f[t]
			plain += residual * residual
			weighted += w * residual * residual
			total += w
			if product *= size; product > 1e200 {
				logSizes, product = logSizes+math.Log(product), 1
			}
		}
		r.sums = [4]float64{plain, weighted, total, logSizes + math.Log(product)}
	})
	pairs, plain, weighted, total, logSizes := float64(len(e.discount)), sums[0], sums[1], sums[2], sums[3]
	weight.scale = pairs / total
	if weighted <= 1e-20*pairs {
		return weight, 0 // an exact fit, as under log utility, leaves only rounding
	}
	return weight, math.Log(plain/weighted) - 2*logSizes/pairs
}

// evaluateFinal replaces the pilot by the final curve and the discount factors by
// the residuals e. It returns the long-run sum of squares of the moments, w e times
// the instruments: in the usual fit, in a buffer that G no longer needs.
func (e *estimator) evaluateFinal(coefficients []float64, weight *weights) dense.Matrix {
	meat := e.g
	var scores []float64
	if e.denseMeat() {
		scores = make([]float64, len(e.discount))
	}
	var effect *filterEffect
	if e.filter != nil {
		effect = e.filterEffect(coefficients, weight)
	}
	e.passInto(func(r *reader, from int, y []float64) {
		w, f := r.columns[0][:len(y)], r.columns[1][:len(y)+1]
		weight.fill(w, e.fitted[from:])
		r.block.Evaluate(f, coefficients)
		for t, discount := range y {
			y[t] = discount*(1+f[t+1]) - f[t]
			w[t] *= y[t]
		}
		if scores != nil {
			copy(scores[from:], w)
		}
		simd.Product(w, w, w)
		r.block.AddSquares(r.g.Data, w, 0)
		e.store(from, f)
	}, sumG)
	if scores != nil {
		size := e.instruments.Size()
		meat = dense.View(size, size, bspline.LongRun(e.instruments, e.states, scores, e.opts.Lags))
	}
	if effect != nil {
		effect.addTo(meat, scores)
	}
	return meat
}

// denseMeat reports that the moments' sum of squares is not banded as G is.
func (e *estimator) denseMeat() bool { return e.opts.Lags > 0 || e.ownInstruments() || e.filter != nil }
