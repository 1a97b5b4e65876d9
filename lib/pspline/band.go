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
	"github.com/pricingkernel/pricingkernel/lib/internal/supt"
)

// covariance is the sandwich J(Meat)J' of the coefficients, left in factors so
// that a fit whose standard errors nobody reads does not pay for them. J is the
// inverse of the System, times the transposed FirstStage if there is one.
type covariance struct {
	System     system
	FirstStage blas64.General
	Meat       blas64.SymmetricBand
}

func banded(m blas64.General, bandwidth int) blas64.SymmetricBand {
	band := blas64.SymmetricBand{Uplo: blas.Upper, N: m.Rows, K: bandwidth, Stride: bandwidth + 1, Data: make([]float64, m.Rows*(bandwidth+1))}
	for i := range m.Rows {
		copy(band.Data[i*band.Stride:][:band.Stride], row(m, i)[i:])
	}
	return band
}

// influence sets dst to J'φ(x), the effect of each moment on the curve at x.
func (r *Result) influence(dst, scratch, x []float64) {
	var values [mostOverlapping]float64
	first := r.State.Basis.Local(values[:], x)
	clear(dst)
	for j, offset := range r.State.Basis.Offsets() {
		dst[first+offset] = values[j]
	}
	c := &r.State.Covariance
	c.System.solve(blas.Trans, dst, scratch)
	if c.FirstStage.Rows > 0 {
		copy(scratch, dst)
		multiply(dst, blas.NoTrans, c.FirstStage, scratch)
	}
}

func (r *Result) stdErr(influence, scratch []float64) float64 {
	blas64.Sbmv(1, r.State.Covariance.Meat, vector(influence), 0, vector(scratch))
	return math.Sqrt(max(floats.Dot(influence, scratch), 0))
}

// StdErr is the standard error of [Result.At].
func (r *Result) StdErr(x ...float64) float64 {
	point, ok := r.Range().Nearest(x...)
	if !ok {
		return math.NaN()
	}
	influence, scratch := make([]float64, len(r.Coefficients)), make([]float64, len(r.Coefficients))
	r.influence(influence, scratch, point)
	return r.stdErr(influence, scratch)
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
	root, ok := r.State.Covariance.meatRoot()
	if !ok {
		return curve.Band{}, errSingular()
	}
	loadings, scratch := mat.NewDense(len(points), root.N, nil), make([]float64, root.N)
	for i, point := range points {
		r.influence(loadings.RawRowView(i), scratch, point)
		blas64.Tbmv(blas.NoTrans, root, vector(loadings.RawRowView(i)))
	}
	critical, err := supt.Critical(loadings, level)
	if err != nil {
		return curve.Band{}, err
	}
	band := r.band(level, points, critical)
	band.Uniform = true
	return band, nil
}

// meatRoot is the Cholesky factor of the meat, nudged to be definite where
// intervals are empty.
func (c covariance) meatRoot() (root blas64.TriangularBand, ok bool) {
	meat := c.Meat
	meat.Data = slices.Clone(meat.Data)
	for i := range meat.N {
		meat.Data[i*meat.Stride] += 1e-12*meat.Data[i*meat.Stride] + 1e-200
	}
	return lapack64.Pbtrf(meat)
}

func (r *Result) band(level float64, points [][]float64, critical float64) curve.Band {
	n, box := len(points), r.Range()
	band := curve.Band{
		Level: level, Points: points, Outside: make([]bool, n),
		Value: make([]float64, n), Lower: make([]float64, n), Upper: make([]float64, n),
	}
	influence, scratch := make([]float64, len(r.Coefficients)), make([]float64, len(r.Coefficients))
	for i, point := range points {
		r.influence(influence, scratch, point)
		band.Value[i], band.Outside[i] = r.At(point...), box.Outside(point...)
		band.Lower[i], band.Upper[i] = invertYieldInterval(band.Value[i], critical*r.stdErr(influence, scratch))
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
