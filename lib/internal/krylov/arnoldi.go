package krylov

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/gonum"
	"gonum.org/v1/gonum/lapack/lapack64"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
)

// LargestReal returns the largest real eigenvalue of an operator, and its
// eigenvector. It is not ok if there is none, or the operator is not finite.
func LargestReal(apply Product, start []float64) (value float64, eigenvector []float64, ok bool) {
	return arnoldi(apply, start, largestRealEigenvalue)
}

// Eigenvector returns the eigenvector of a known eigenvalue.
func Eigenvector(apply Product, start []float64, value float64) (eigenvector []float64, ok bool) {
	_, eigenvector, ok = arnoldi(apply, start, func(dense.Matrix) float64 { return value })
	return eigenvector, ok
}

// arnoldi returns the eigenvalue of an operator that choose picks from a
// Hessenberg matrix, and its eigenvector. Smoothing makes the eigenvalues fall
// away quickly, so a Krylov space of a few dimensions usually settles it; if not,
// the space grows until it is the whole space.
func arnoldi(apply Product, start []float64, choose func(dense.Matrix) float64) (value float64, eigenvector []float64, ok bool) {
	const tolerance = 1e-11
	size := len(start)
	basis := [][]float64{floats.ScaleTo(make([]float64, size), 1/dense.Length(start), start)}
	var overlaps [][]float64 // the columns of the Hessenberg matrix
	for nextTry := 8; ; {
		next := make([]float64, size)
		apply(next, basis[len(basis)-1])
		whole := dense.Length(next)
		overlaps = append(overlaps, orthogonalize(next, basis))
		rest := dense.Length(next)
		if !check.IsFinite(rest) {
			return 0, nil, false
		}
		if exhausted := len(basis) == size || rest <= tolerance*whole; exhausted || len(basis) == nextTry {
			value = choose(hessenberg(overlaps))
			weights, miss := nearestEigenvector(hessenberg(overlaps), value)
			if exhausted || miss+rest*math.Abs(weights[len(weights)-1]) <= 10*tolerance*math.Abs(value) {
				eigenvector = dense.FromRows(basis...).Combine(weights)
				return value, eigenvector, check.IsFinite(value + miss)
			}
			nextTry += nextTry / 2
		}
		floats.Scale(1/rest, next)
		basis = append(basis, next)
	}
}

// orthogonalize takes the basis out of v. It returns how much of each vector it
// took, and then the length of the rest.
func orthogonalize(v []float64, basis [][]float64) []float64 {
	taken := make([]float64, len(basis), len(basis)+1)
	for range 2 { // one round of Gram-Schmidt loses orthogonality
		for i, u := range basis {
			overlap := floats.Dot(u, v)
			taken[i] += overlap
			floats.AddScaled(v, -overlap, u)
		}
	}
	return append(taken, dense.Length(v))
}

func hessenberg(columns [][]float64) dense.Matrix {
	h := dense.Square(len(columns))
	for j, column := range columns {
		for i, v := range column[:min(len(column), h.Rows)] {
			h.Row(i)[j] = v
		}
	}
	return h
}

// largestRealEigenvalue overwrites h. It is NaN if no eigenvalue is real.
func largestRealEigenvalue(h dense.Matrix) float64 {
	n, largest := h.Rows, math.NaN()
	re, im, work := make([]float64, n), make([]float64, n), make([]float64, 11*n)
	if (gonum.Implementation{}).Dhseqr(lapack.EigenvaluesOnly, lapack.SchurNone, n, 0, n-1, h.Data, n, re, im, nil, 1, work, len(work)) > 0 {
		return largest
	}
	for i, v := range re {
		if im[i] == 0 && (v > largest || math.IsNaN(largest)) {
			largest = v
		}
	}
	return largest
}

// nearestEigenvector finds by inverse iteration the unit w that makes
// miss = |Hw - value·w| small. It overwrites h.
func nearestEigenvector(h dense.Matrix, value float64) (w []float64, miss float64) {
	for i := range h.Rows {
		h.Row(i)[i] -= value + 1e-13*math.Abs(value) + 1e-100 // never exactly singular
	}
	pivots := make([]int, h.Rows)
	lapack64.Getrf(h.General(), pivots)
	w = make([]float64, h.Rows)
	w[0] = 1
	for range 2 {
		dense.SolveLU(h, pivots, w)
		miss = 1 / dense.Length(w)
		floats.Scale(miss, w)
	}
	return w, miss
}
