package process_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/process"
)

var (
	persistent = process.AR1{Mean: 0.0179, Rho: 0.8, Sigma: 0.0348}
	clustered  = process.ARCH{Omega: 0.1, Alpha: 0.2}
	threshold  = process.ThresholdAR{
		Below: process.Regime{Intercept: 0.0179, Rho: -0.139, Sigma: 0.0696},
		Above: process.Regime{Intercept: 0.0179, Rho: 0.8, Sigma: 0.0348},
	}
	twoState = process.Chain{States: []float64{-1, 1}, Transition: [][]float64{{0.7, 0.3}, {0.1, 0.9}}}
)

func simulate(t *testing.T, p process.Process, seed uint64, n int) []float64 {
	t.Helper()
	path, err := p.Simulate(process.Seeded(seed), n)
	testkit.NoError(t, err)
	return path
}

func TestPathsHaveTheMomentsOfTheirProcess(t *testing.T) {
	matched, err := threshold.MatchAR1()
	testkit.NoError(t, err)
	for _, c := range []struct {
		process           process.Process
		mean, stdDev, rho float64
	}{
		{persistent, 0.0179, 0.058, 0.8},
		{clustered, 0, math.Sqrt(0.125), 0},
		{twoState, 0.5, math.Sqrt(0.75), 0.6},
		{threshold, matched.Mean, matched.StdDev(), matched.Rho}, // quadrature against simulation
	} {
		// Each tolerance is at least four standard errors.
		fit, err := process.FitAR1(simulate(t, c.process, 1, 400_000))
		testkit.NoError(t, err)
		testkit.Near(t, c.process.String()+" mean", fit.Mean, c.mean, 0.02*c.stdDev)
		testkit.NearRel(t, c.process.String()+" standard deviation", fit.StdDev(), c.stdDev, 0.01)
		testkit.Near(t, c.process.String()+" autocorrelation", fit.Rho, c.rho, 0.008)

		first := make([]float64, 5000)
		for i := range first {
			first[i] = simulate(t, c.process, uint64(i+1), 1)[0]
		}
		testkit.Near(t, c.process.String()+" first mean", stat.Mean(first, nil), c.mean, 0.06*c.stdDev)
		testkit.NearRel(t, c.process.String()+" first standard deviation", stat.StdDev(first, nil), c.stdDev, 0.05)
	}
}

func TestARCHSquaresHaveAutocorrelationAlpha(t *testing.T) {
	squares := simulate(t, clustered, 1, 400_000)
	for i, x := range squares {
		squares[i] = x * x
	}
	fit, err := process.FitAR1(squares)
	testkit.NoError(t, err)
	testkit.Near(t, "autocorrelation", fit.Rho, clustered.Alpha, 0.02)
}

func TestSeedFixesThePath(t *testing.T) {
	for _, p := range []process.Process{persistent, clustered, threshold, twoState} {
		path := simulate(t, p, 7, 50)
		if !slices.Equal(path, simulate(t, p, 7, 80)[:50]) || slices.Equal(path, simulate(t, p, 8, 50)) {
			t.Errorf("%v: a seed should fix the path, whatever its length, and another seed change it", p)
		}
	}
}

func TestThresholdBelongsToTheLowerRegime(t *testing.T) {
	if _, stdDev := threshold.Next(0); stdDev != threshold.Below.Sigma {
		t.Errorf("at the threshold the shock is %v", stdDev)
	}
}

func TestEqualRegimesMatchTheirAR1(t *testing.T) {
	regime := process.Regime{Intercept: 0.3, Rho: -0.5, Sigma: 2}
	got, err := process.ThresholdAR{Threshold: 1, Below: regime, Above: regime}.MatchAR1()
	testkit.NoError(t, err)
	nearAR1(t, got, process.AR1{Mean: 0.2, Rho: -0.5, Sigma: 2}, 1e-10)
}

func nearAR1(t *testing.T, got, want process.AR1, tolerance float64) {
	t.Helper()
	testkit.Near(t, "Mean", got.Mean, want.Mean, tolerance)
	testkit.Near(t, "Rho", got.Rho, want.Rho, tolerance)
	testkit.Near(t, "Sigma", got.Sigma, want.Sigma, tolerance)
}

func TestFitAR1MatchesR(t *testing.T) {
	fit, err := process.FitAR1([]float64{.012, .031, .024, -.008, -.015, .004, .027, .035, .019, .002})
	testkit.NoError(t, err)
	// R: ar.yw(x, aic = FALSE, order.max = 1)
	testkit.Near(t, "Rho", fit.Rho, 0.400050214377, 1e-11)
	testkit.Near(t, "Mean", fit.Mean, 0.0131, 1e-15)
}

func TestBadParametersAreNamed(t *testing.T) {
	nan := math.NaN()
	for _, c := range []struct {
		process process.Process
		phrase  string
	}{
		{process.AR1{}, "Sigma"},
		{process.AR1{Rho: 1, Sigma: 1}, "Rho"},
		{process.AR1{Rho: nan, Sigma: 1}, "Rho"},
		{process.AR1{Mean: math.Inf(1), Sigma: 1}, "Mean"},
		{process.AR1{Rho: 0.99, Sigma: 1e308}, "overflows"},
		{process.ARCH{}, "Omega"},
		{process.ARCH{Omega: 1, Alpha: 1}, "Alpha"},
		{process.ARCH{Omega: 1, Alpha: nan}, "Alpha"},
		{process.ThresholdAR{Below: threshold.Below}, "Above.Sigma"},
		{process.Chain{}, "States"},
		{process.Chain{States: []float64{1, 2}, Transition: [][]float64{{1, 0}, {1}}}, "Transition[1]"},
		{process.Chain{States: []float64{1, 2}, Transition: [][]float64{{0.5, 0.4}, {0.5, 0.6}}}, "sums to 0.9"},
		{process.Chain{States: []float64{1, 2}, Transition: [][]float64{{1.5, -0.5}, {0, 1}}}, "Transition[0][1]"},
		{process.Chain{States: []float64{1, 2}, Transition: [][]float64{{1, 0}, {nan, 1}}}, "Transition[1][0]"},
	} {
		_, err := c.process.Simulate(process.Seeded(1), 100)
		testkit.Fails(t, err, fault.ErrBadInput, c.phrase)
	}
	for _, n := range []int{0, -1, math.MaxInt} {
		_, err := persistent.Simulate(process.Seeded(1), n)
		testkit.Fails(t, err, fault.ErrBadInput, "path length")
	}
	_, err := persistent.Simulate(nil, 10)
	testkit.Fails(t, err, fault.ErrBadInput, "Seeded")
	for _, x := range [][]float64{nil, {1, 1, 1}, {1, nan, 2}, {1e300, -1e300, 0}} {
		_, err = process.FitAR1(x)
		testkit.Fails(t, err, fault.ErrBadInput)
	}
}
