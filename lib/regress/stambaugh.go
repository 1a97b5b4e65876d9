package regress

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// Stambaugh is a fit's slopes less their small-sample bias, after Stambaugh,
// "Predictive Regressions" (1999). For one regressor and horizon h the bias is
//
//	−(σ_uv/σ²_v)·[h(1 + ρ) + 2ρ(1 − ρʰ)/(1 − ρ)]/T,
//
// where v is the regressor's shock, ρ its autocorrelation and u the forecast error.
// Beyond one period that is the bias where nothing is predictable (Boudoukh, Israel
// and Richardson 2022). Several regressors follow a VAR(1), as in Pope (1990).
type Stambaugh struct {
	Names                 []string // of the regressors; there is no intercept
	Coef, Bias, Corrected []float64
	Warnings              []string
}

// Stambaugh corrects the fit's slopes. It takes the regressors as [Result.IVX] does,
// which is the way to test them.
func (r *Result) Stambaugh() (*Stambaugh, error) {
	if err := r.checkForecast("Stambaugh"); err != nil {
		return nil, err
	}
	f, k := r.Forecast, len(r.Forecast.X)
	errors, qr, err := f.errors()
	if err != nil {
		return nil, err
	}
	// The VAR is in standard deviations, so that units do not matter.
	phi, shocks, units := dense.Square(k), make([][]float64, k), make([]float64, k)
	for j, x := range f.X {
		units[j] = stat.StdDev(x, nil)
		var slopes []float64
		slopes, shocks[j] = qr.Solve(floats.ScaleTo(make([]float64, len(errors)), 1/units[j], sample.Centred(x[1:])))
		copy(phi.Row(j), slopes)
		if dense.Length(shocks[j]) < 1e-7*math.Sqrt(float64(len(errors))) {
			return nil, check.NotIdentified("%s has no shocks of its own, as a trend or a second lag has none, so the correction does not apply; leave it out", r.Names[j+1])
		}
	}
	v := dense.FromRows(shocks...)
	sum, variance := biasSums(stable(phi.ScaleColumns(units)), dense.Gram(v), max(r.Horizon, 1))
	factor := dense.NewCholesky(k)
	if j := factor.Factor(variance); j >= 0 {
		return nil, check.NotIdentified("the shocks of %s follow from those of the regressors before it; leave it out", r.Names[j+1])
	}
	bias := sum.Combine(v.Apply(errors))
	factor.Solve(bias)
	floats.Div(bias, units)
	floats.Scale(-1/float64(len(errors)), bias)
	s := &Stambaugh{Names: slices.Clone(r.Names[1:]), Coef: slices.Clone(r.Coef[1:]), Bias: bias, Warnings: r.otherWarnings()}
	s.Corrected = floats.SubTo(make([]float64, k), s.Coef, bias)
	return s, nil
}

// stable shrinks a VAR whose largest root is at or near 1, where the bias has a limit
// but its series do not converge.
func stable(phi dense.Matrix) dense.Matrix {
	const largest = 0.999
	var eigen mat.Eigen
	radius := mat.Norm(phi.Dense(), 1) // a bound, should the roots not be found
	if eigen.Factorize(phi.Dense(), mat.EigenNone) {
		radius = 0
		for _, root := range eigen.Values(nil) {
			radius = max(radius, cmplx.Abs(root))
		}
	}
	return phi.Scale(min(1, largest/radius))
}

// biasSums returns Σⱼ [h·Aʲ + (Aʲ·B + tr(Aʲ·B))·Aʲ], with A = Φ′ and B = A + … + Aʰ, and the
// regressors' variance Σⱼ Φʲ·Σ·Φʲ′.
func biasSums(phi, covariance dense.Matrix, horizon int) (sum, variance dense.Matrix) {
	k, a := phi.Rows, phi.T()
	b, power := dense.Square(k), dense.Identity(k)
	for range horizon {
		power = dense.Mul(power, a)
		b.AddScaled(1, power)
	}
	sum, variance = dense.Square(k), dense.Square(k)
	for power = dense.Identity(k); floats.Norm(power.Data, 1) > 1e-10; power = dense.Mul(power, a) {
		ahead := dense.Mul(power, b)
		sum.AddScaled(float64(horizon)+ahead.Trace(), power).AddScaled(1, dense.Mul(ahead, power))
		variance.AddScaled(1, dense.Sandwich(power.T(), covariance))
	}
	return sum, variance
}

// Summary sets each slope beside its bias.
func (s *Stambaugh) Summary() report.Table {
	table := report.Table{
		Title: "Stambaugh bias", Columns: []string{"", "least squares", "bias", "corrected"}, Warnings: slices.Clone(s.Warnings),
		Notes: []string{"The correction centres the slope but does not mend its t test; use IVX for that."},
	}
	for j, name := range s.Names {
		table.Add(report.Text(name), report.Number(s.Coef[j]), report.Number(s.Bias[j]), report.Number(s.Corrected[j]))
	}
	return table
}
