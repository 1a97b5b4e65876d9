package supt

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
)

func critical(t *testing.T, loadings mat.Matrix, level float64) float64 {
	t.Helper()
	c, err := Critical(loadings, level)
	testkit.NoError(t, err)
	return c
}

// Over all directions in a plane the largest t-statistic is the length of the
// shock, whose square is chi-squared with two degrees of freedom (Scheffé).
func TestEveryDirectionGivesScheffe(t *testing.T) {
	loadings := mat.NewDense(200, 3, nil)
	for i := range 200 {
		sin, cos := math.Sincos(math.Pi * float64(i) / 200)
		loadings.SetRow(i, []float64{float64(i+1) * sin, 0, float64(i+1) * cos})
	}
	for _, level := range []float64{0.5, 0.9, 0.95} {
		testkit.Near(t, "critical value", critical(t, loadings, level), math.Sqrt(-2*math.Log(1-level)), 0.05)
	}
}

// Ten independent errors, each seen twice, so that the bound for 20 is not met.
func TestIndependentPointsGiveSidak(t *testing.T) {
	loadings := mat.NewDense(20, 10, nil)
	for i := range 20 {
		loadings.Set(i, i%10, 3)
	}
	testkit.Near(t, "at 0.95", critical(t, loadings, 0.95), distuv.UnitNormal.Quantile((1+math.Pow(0.95, 0.1))/2), 0.05)
	testkit.Near(t, "too near 1 to simulate", critical(t, loadings, 1-1e-6), distuv.UnitNormal.Quantile(1-1e-6/40), 1e-4)
}

func TestOneFactorOrNoneGivesThePointwiseValue(t *testing.T) {
	testkit.Near(t, "one factor", critical(t, mat.NewDense(3, 2, []float64{1, 2, 0, 0, -2, -4}), 0.95), 1.959964, 1e-6)
	testkit.Near(t, "no error", critical(t, mat.NewDense(3, 2, nil), 0.95), 1.959964, 1e-6)
}

func TestRefusesBadInput(t *testing.T) {
	_, err := Critical(mat.NewDense(1, 1, nil), 95)
	testkit.Fails(t, err, fault.ErrBadInput, "level")
	_, err = Critical(mat.NewDense(MaxPoints+1, 1, nil), 0.95)
	testkit.Fails(t, err, fault.ErrBadInput, "coarser grid")
}

func TestFactorsDoNotDependOnTheBasis(t *testing.T) {
	plain, turned := dense.New(50, 2), dense.New(50, 2)
	sin, cos := math.Sincos(0.7)
	for i := range 50 {
		a, b := 1.0, float64(i)/10
		copy(plain.Row(i), []float64{a, b})
		copy(turned.Row(i), []float64{cos*a - sin*b, sin*a + cos*b})
	}
	got, want := Factors(turned), Factors(plain)
	for k := range want.Rows {
		for i, v := range want.Row(k) {
			testkit.Near(t, "loading", got.Row(k)[i], v, 1e-12)
		}
	}
	testkit.Near(t, "covariance", got.Row(0)[10]*got.Row(0)[30]+got.Row(1)[10]*got.Row(1)[30], 1+1*3, 1e-12)
}
