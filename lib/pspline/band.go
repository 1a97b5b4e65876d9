package pspline

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"

	"github.com/pricingkernel/pricingkernel/lib/curve"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/supt"
)

// covarianceRoot returns R with RR' = J(meat)J', the sandwich covariance of the
// coefficients. J is the inverse of the system, times the transposed first stage
// if there is one.
func (e *estimator) covarianceRoot(meat, firstStage dense.Matrix) (root dense.Matrix, ok bool) {
	if root, ok = bandedRoot(meat, e.Bandwidth); !ok {
		return root, false
	}
	if firstStage.Rows > 0 {
		copy(e.Spare.Data, root.Data)
		dense.MulTo(root, e.pencil.transposed(firstStage), e.Spare)
	}
	e.System.SolveColumns(root, e.Spare)
	return root, root.Finite()
}

// bandedRoot is the lower Cholesky factor of a banded matrix that may be only
// semi-definite, as empty intervals make it. The diagonal is raised by the least
// share that outweighs rounding.
func bandedRoot(m dense.Matrix, bandwidth int) (lower dense.Matrix, ok bool) {
	n, width := m.Rows, bandwidth+1
	band := blas64.SymmetricBand{Uplo: blas.Upper, N: n, K: bandwidth, Stride: width, Data: make([]float64, n*width)}
	for share := 1e-14; share < 1e-7 && !ok; share *= 100 {
		for i := range n {
			copy(band.Data[i*width:][:width], m.Row(i)[i:])
			band.Data[i*width] += share*band.Data[i*width] + 1e-200
		}
		_, ok = lapack64.Pbtrf(band)
	}
	lower = dense.Square(n)
	for j := range n {
		for k, v := range band.Data[j*width:][:min(width, n-j)] {
			lower.Row(j + k)[j] = v
		}
	}
	return lower, ok
}

// loadings sets dst to R'φ(x), whose length is the standard error at x.
func (r *Result) loadings(dst, x []float64) []float64 {
	var values [mostOverlapping]float64
	first := r.State.Basis.Local(values[:], x)
	clear(dst)
	for j, offset := range r.State.Offsets {
		floats.AddScaled(dst, values[j], r.State.CovarianceRoot.Row(first+offset))
	}
	return dst
}

// StdErr is the standard error of [Result.At].
func (r *Result) StdErr(x ...float64) float64 {
	point, ok := r.Range().Nearest(x...)
	if !ok {
		return math.NaN()
	}
	r.announceScale(x[0])
	return dense.Length(r.loadings(make([]float64, len(r.Coefficients)), point))
}

// Band covers the ratio at each point with the given probability, such as 0.95.
// Give one column of points for each state variable, or none for an even grid.
// The upper edge is infinite where the band for the yield 1/f reaches zero.
func (r *Result) Band(level float64, at ...[]float64) (curve.Band, error) {
	points, err := r.Range().Points(at...)
	if err := check.First(err, check.Level(level)); err != nil {
		return curve.Band{}, err
	}
	return r.band(level, points, supt.Pointwise(level)), nil
}

// UniformBand covers the ratio at all the points at once. It widens [Result.Band]
// by the simulated quantile of the largest t-statistic, with a fixed seed.
func (r *Result) UniformBand(level float64, at ...[]float64) (curve.Band, error) {
	points, err := r.Range().Points(at...)
	if err := check.First(err, check.Level(level), supt.CheckPoints(len(points))); err != nil {
		return curve.Band{}, err
	}
	loadings := mat.NewDense(len(points), len(r.Coefficients), nil)
	for i, point := range points {
		r.loadings(loadings.RawRowView(i), point)
	}
	critical, err := supt.Critical(loadings, level)
	if err != nil {
		return curve.Band{}, err
	}
	band := r.band(level, points, critical)
	band.Uniform = true
	return band, nil
}

func (r *Result) band(level float64, points [][]float64, critical float64) curve.Band {
	n, box := len(points), r.Range()
	band := curve.Band{
		Level: level, Points: points, Outside: make([]bool, n), Warnings: slices.Clone(r.Warnings),
		Value: make([]float64, n), Lower: make([]float64, n), Upper: make([]float64, n),
	}
	scratch := make([]float64, len(r.Coefficients))
	for i, point := range points {
		band.Value[i], band.Outside[i] = r.At(point...), box.Outside(point...)
		band.Lower[i], band.Upper[i] = invertYieldInterval(band.Value[i], critical*dense.Length(r.loadings(scratch, point)))
	}
	return band
}

// invertYieldInterval turns 1/f ± reach/f² into an interval for f. A ratio that
// is not positive has no yield, and keeps the symmetric interval.
func invertYieldInterval(f, reach float64) (lower, upper float64) {
	switch {
	case f <= 0:
		return f - reach, f + reach
	case reach >= f:
		return f / (1 + reach/f), math.Inf(1)
	}
	return f / (1 + reach/f), f / (1 - reach/f)
}
