package process_test

import (
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/process"
)

// An AR(2) with coefficients 0.5 and 0.3 has variance (1-b)/((1+b)((1-b)²-a²))
// and first autocorrelation a/(1-b).
func TestCompanionFormOfAnAR2(t *testing.T) {
	p := process.VAR{Mean: []float64{2, 2}, Coef: [][]float64{{0.5, 0.3}, {1, 0}}, Cov: [][]float64{{1, 0}, {0, 0}}}
	const variance = 0.7 / (1.3 * (0.49 - 0.25))
	cov, err := p.StationaryCov()
	testkit.NoError(t, err)
	testkit.NearRel(t, "variance", cov[0][0], variance, 1e-13)
	testkit.NearRel(t, "autocovariance", cov[1][0], variance*0.5/0.7, 1e-13)

	path, err := p.Simulate(process.Seeded(1), 100)
	testkit.NoError(t, err)
	for i := range 99 {
		testkit.Near(t, "the lag", path[1][i+1], path[0][i], 1e-14)
	}
}

func TestVARStartsAndStaysStationary(t *testing.T) {
	p := process.VAR{Mean: []float64{1, -1}, Coef: [][]float64{{0.2, 0.7}, {0, 0.8}}, Cov: [][]float64{{1, -0.3}, {-0.3, 0.5}}}
	want, err := p.StationaryCov()
	testkit.NoError(t, err)
	long, err := p.Simulate(process.Seeded(1), 200_000)
	testkit.NoError(t, err)
	first := make([][]float64, 2)
	for seed := range uint64(3000) {
		path, err := p.Simulate(process.Seeded(seed+1), 1)
		testkit.NoError(t, err)
		first[0], first[1] = append(first[0], path[0]...), append(first[1], path[1]...)
	}
	for i := range 2 {
		testkit.Near(t, "mean", stat.Mean(long[i], nil), p.Mean[i], 0.04)
		for j := range 2 {
			testkit.Near(t, "covariance along a path", stat.Covariance(long[i], long[j], nil), want[i][j], 0.05)
			testkit.Near(t, "covariance of first rows", stat.Covariance(first[i], first[j], nil), want[i][j], 0.2)
		}
	}
}

func TestBadVARsAreNamed(t *testing.T) {
	mean, zero, unit := []float64{0, 0}, [][]float64{{0, 0}, {0, 0}}, [][]float64{{1, 0}, {0, 1}}
	for _, c := range []struct {
		process.VAR
		phrase string
	}{
		{process.VAR{}, "Mean"},
		{process.VAR{Mean: mean, Coef: zero}, "Cov has 0 rows"},
		{process.VAR{Mean: mean, Coef: [][]float64{{0.7, 0.3}, {1, 0}}, Cov: unit}, "modulus 1"},
		{process.VAR{Mean: mean, Coef: zero, Cov: [][]float64{{1, 0.5}, {0, 1}}}, "symmetric"},
		{process.VAR{Mean: mean, Coef: zero, Cov: [][]float64{{1, 2}, {2, 1}}}, "semi-definite"},
		{process.VAR{Mean: mean, Coef: zero, Cov: [][]float64{{0, 1}, {1, 1}}}, "semi-definite"},
		{process.VAR{Mean: mean, Coef: zero, Cov: [][]float64{{-1, 0}, {0, 1}}}, "semi-definite"},
		{process.VAR{Mean: mean, Coef: [][]float64{{0, 1e300}, {0, 0}}, Cov: unit}, "overflows"},
	} {
		_, err := c.Simulate(process.Seeded(1), 10)
		testkit.Fails(t, err, fault.ErrBadInput, c.phrase)
	}
}
