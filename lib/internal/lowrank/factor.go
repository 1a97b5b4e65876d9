package lowrank

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/internal/simd"
)

const (
	// tolerance is the share of a kernel's variance that a factor may leave out.
	tolerance = 1e-12
	// largestFactor bounds the entries of one factor, and so its memory.
	largestFactor = 30_000_000
	// HighestRank is the most that a user may ask for.
	HighestRank = 2000
)

// Factor is a set of functions Φ with Φ(x)′Φ(x′) close to a kernel.
type Factor struct {
	Basis   Basis
	Points  dense.Matrix
	Values  dense.Matrix // Φ at the Points
	LeftOut float64      // the largest share of k(x,x) that is missed there
}

// Release gives up the Values, and with them any [Smoother]'s matrices. The Basis stays good.
func (f Factor) Release() { f.Values.Release() }

// rankCap is the rank at which a factor on these points stops. A setting of 0
// chooses.
func rankCap(setting int, points dense.Matrix) int {
	if setting == 0 {
		setting = 800
		if points.Rows == 2 {
			setting = 400
		}
	}
	return min(setting, max(largestFactor/points.Cols, 30))
}

// Factorize factors a kernel on the points, stopping at maxRank (0 chooses).
func Factorize(kernel Kernel, points dense.Matrix, maxRank int) Factor {
	grid := grid{nodes: points}
	if lo, hi := sample.Range(points.Row(0)); points.Rows == 1 && kernel.Whiten.Data[0]*(hi-lo) > 15 {
		grid = newGrid(points, kernel) // which repays its cost from a rank of about 50
	}
	factor := factorize(kernel, grid.nodes, tolerance, min(rankCap(maxRank, grid.nodes), rankCap(HighestRank, points)))
	factor.Points, factor.Values = points, grid.spread(factor.Values)
	grid.release()
	return factor
}

func factorize(kernel Kernel, points dense.Matrix, share float64, maxRank int) Factor {
	// Searching all the points for each pivot would read the whole factor each time.
	switch limit := max(2*maxRank, 800); {
	case points.Rows > 1 && points.Cols > 3*limit:
		return pivot(kernel, thin(points, limit), share, maxRank).extended(points)
	case points.Rows == 1 && points.Cols > 1500 && kernel.Shape == Gaussian:
		factor := pivot(kernel, ends(points.Row(0)), share/2, maxRank).extended(points)
		if factor.LeftOut <= share { // which fails at the rank cap, or if an outlier crowds the rest
			return factor
		}
		factor.Release()
	}
	return pivot(kernel, points, share, maxRank)
}

// extended is the same factor on other points. It releases f.
func (f Factor) extended(points dense.Matrix) Factor {
	f.Release()
	values, spanned := f.Basis.Features.over(points)
	return Factor{Basis: f.Basis, Points: points, Values: values, LeftOut: max(1-spanned/f.Basis.Features.Kernel.Height, 0)}
}

func pivot(kernel Kernel, points dense.Matrix, share float64, maxRank int) Factor {
	white := dense.Mul(kernel.Whiten, points)
	left := slices.Repeat([]float64{kernel.Height}, points.Cols)
	values, pivots := pivotedCholesky(left, share*kernel.Height, maxRank, func(column []float64, i int) {
		kernel.fill(column, white, white.Column(i))
	})
	features := &Features{Kernel: kernel, Pivots: points.Pick(pivots), White: white.Pick(pivots), Triangle: values.Pick(pivots).T()}
	return Factor{Basis: Basis{Features: features}, Points: points, Values: values, LeftOut: max(floats.Max(left), 0) / kernel.Height}
}

// pivotedCholesky factors the positive semi-definite matrix that has the given
// diagonal and columns, each time taking the largest diagonal entry that is
// left. It overwrites the diagonal with what the factor leaves out. The factor is borrowed.
func pivotedCholesky(left []float64, enough float64, maxRank int, fill func(column []float64, i int)) (dense.Matrix, []int) {
	n := len(left)
	maxRank = min(maxRank, n)
	factor := dense.Borrow(min(maxRank, 32), n).Top(0)
	var pivots []int
	for factor.Rows < maxRank {
		i := largest(left)
		if !(left[i] > enough) {
			break
		}
		if len(factor.Data) == factor.Rows*n {
			larger := dense.Borrow(min(4*factor.Rows, maxRank), n).Top(factor.Rows)
			copy(larger.Data, factor.Data)
			factor.Release()
			factor = larger
		}
		row, known := factor.Row(factor.Rows), factor.Column(i)
		fill(row, i)
		floats.Scale(-1, known)
		factor.AddRows(row, known)
		root := math.Sqrt(left[i])
		floats.Scale(1/root, row)
		row[i] = root
		simd.SubtractProduct(left, row, row)
		left[i] = 0
		factor.Rows++
		pivots = append(pivots, i)
	}
	factor.Data = factor.Data[:factor.Rows*n]
	return factor, pivots
}

// largest is floats.MaxIdx without its test of each value for NaN, which never wins here either.
func largest(x []float64) (index int) {
	most := math.Inf(-1)
	for i, v := range x {
		if v > most {
			index, most = i, v
		}
	}
	return index
}

// ForData is [Factorize] for a process that is seen only through the given
// combinations of its values at the points. Knowing them makes the factor exact
// for the exponential kernel in one variable.
func ForData(kernel Kernel, points dense.Matrix, maxRank int, seen dense.Matrix) Factor {
	if kernel.markov() {
		return markovFactor(kernel, points.Row(0), seen)
	}
	return Factorize(kernel, points, maxRank)
}

// Multiplier returns the map from rows to rows·k(points, points).
func Multiplier(kernel Kernel, points dense.Matrix, maxRank int) func(rows dense.Matrix) dense.Matrix {
	if kernel.markov() {
		return newChain(kernel, points.Row(0)).multiply
	}
	values := Factorize(kernel, points, maxRank).Values
	return func(rows dense.Matrix) dense.Matrix { return dense.Mul(dense.Dots(rows, values), values) }
}

// Blurred factors a Gaussian kernel for a process that is seen through its
// means under the normal laws N(centre, covariance). The Values are the means of
// Φ under each law. It is not ok unless the covariance is positive semi-definite.
//
// The covariance of two such means, and that of one with a value of the process,
// are both Gaussian kernels again, so no quadrature is needed.
func Blurred(kernel Kernel, centres, covariance dense.Matrix, maxRank int) (factor Factor, ok bool) {
	between, ok := kernel.widened(4, covariance)
	if !ok {
		return Factor{}, false
	}
	// What is left out enters the posterior mean by its square root here.
	factor = factorize(between, centres, tolerance/100, rankCap(maxRank, centres))
	features := factor.Basis.Features
	features.Kernel, ok = kernel.widened(2, covariance)
	features.White = dense.Mul(features.Kernel.Whiten, features.Pivots)
	return factor, ok
}

// widened is E k(x + e, x′) for a normal e with half of multiple·covariance.
func (k Kernel) widened(multiple float64, covariance dense.Matrix) (Kernel, bool) {
	spread := dense.Sandwich(k.Whiten, covariance).Scale(multiple)
	root, ok := dense.InverseRoot(spread.AddScaled(1, dense.Identity(spread.Rows)))
	k.Whiten = dense.Mul(root, k.Whiten)
	for i := range root.Rows {
		k.Height *= root.Row(i)[i]
	}
	return k, ok
}
