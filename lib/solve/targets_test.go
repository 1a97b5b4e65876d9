package solve_test

import (
	"math"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/internal/quadrature"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/solve"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// The economies of Cui, Hong and Li. Every reference number in this file is from
// an independent dense NumPy computation.
var (
	prefs      = utility.CRRA{Beta: 0.96, Gamma: 2.5}
	mild       = process.AR1{Mean: 0.0179, Rho: -0.139, Sigma: 0.0348}
	persistent = process.AR1{Mean: 0.0179, Rho: 0.8, Sigma: 0.0348}
	threshold  = process.ThresholdAR{
		Below: process.Regime{Intercept: 0.0179, Rho: -0.139, Sigma: 0.0696},
		Above: process.Regime{Intercept: 0.0179, Rho: 0.8, Sigma: 0.0348},
	}
)

type solver func(process.AR1, utility.CRRA, solve.Options) (*solve.Solution, error)

// must lets a solver's two results be used in an expression: must(t)(solve.Exact(…)).
func must(t testing.TB) func(*solve.Solution, error) *solve.Solution {
	return func(s *solve.Solution, err error) *solve.Solution {
		t.Helper()
		testkit.NoError(t, err)
		return s
	}
}

func TestExactPricesAndRadii(t *testing.T) {
	for _, c := range []struct {
		solution               *solve.Solution
		radius, x, at, atTenth float64
	}{
		{must(t)(solve.Exact(mild, prefs)), 0.93554895, 0.0179, 14.51970052, 14.74132112},
		{must(t)(solve.Exact(persistent, prefs)), 0.96694710, 0.0179, 24.37939329, 15.95298198},
		{must(t)(solve.Quadrature(threshold, prefs)), 0.85148572, 0, 7.00992849, 5.34796762},
	} {
		s := c.solution
		testkit.Near(t, s.Model+" radius", s.Radius, c.radius, 1e-8)
		testkit.Near(t, s.Model+" price", s.At(c.x), c.at, 1e-7)
		testkit.Near(t, s.Model+" price at 0.1", s.At(0.1), c.atTenth, 1e-7)
		testkit.Near(t, s.Model+" Euler error", s.EulerError, 0, 1e-10)
	}
	testkit.Near(t, "just above the threshold", must(t)(solve.Quadrature(threshold, prefs)).At(1e-12), 7.218, 5e-4)
}

func TestApproximationsAtTheMean(t *testing.T) {
	for _, c := range []struct {
		solve            solver
		opts             solve.Options
		mild, persistent float64
	}{
		{solve.Perturbation, solve.Options{}, 14.51602056, 19.40778094},
		{solve.Projection, solve.Options{Order: 3, Width: 3}, 14.51970044, 23.65424945},
		{solve.Tauchen, solve.Options{States: 9, Width: 3}, 14.53037783, 26.52922565},
		{solve.TauchenHussey, solve.Options{States: 9}, 14.51970052, 23.75017261},
		{solve.Rouwenhorst, solve.Options{States: 9}, 14.51969507, 24.09643802},
	} {
		for growth, want := range map[process.AR1]float64{mild: c.mild, persistent: c.persistent} {
			s := must(t)(c.solve(growth, prefs, c.opts))
			testkit.Near(t, s.Method+", "+s.Model, s.At(growth.Mean), want, 1e-7)
		}
	}
}

// stationaryMSE is the mean squared error of s when the state is normal.
func stationaryMSE(t *testing.T, s *solve.Solution, growth process.AR1) (mse float64) {
	exact, rule := must(t)(solve.Exact(growth, prefs)), quadrature.Normal(60)
	for i, z := range rule.Nodes {
		x := growth.Mean + growth.StdDev()*z
		mse += rule.Weights[i] * math.Pow(s.Extrapolate(x)-exact.Extrapolate(x), 2)
	}
	return mse
}

func TestErrorsUnderTheStationaryLaw(t *testing.T) {
	for _, c := range []struct {
		solve            solver
		opts             solve.Options
		mild, persistent float64
	}{
		{solve.Perturbation, solve.Options{}, 1.357892e-5, 36.07895},
		{solve.Perturbation, solve.Options{Order: 4}, 3.831990e-9, 11.93860},
		{solve.Projection, solve.Options{Order: 3, Width: 3}, 4.790385e-15, 0.4759101},
		{solve.Projection, solve.Options{Order: 3, Width: 10}, 3.714725e-10, 837.9236},
	} {
		for growth, want := range map[process.AR1]float64{mild: c.mild, persistent: c.persistent} {
			s := must(t)(c.solve(growth, prefs, c.opts))
			testkit.NearRel(t, s.Method+", "+s.Model, stationaryMSE(t, s, growth), want, 1e-5)
		}
	}
	s := must(t)(solve.TauchenHussey(persistent, prefs, solve.Options{States: 25}))
	testkit.Near(t, s.Method, stationaryMSE(t, s, persistent), 2.4e-7, 0.05e-7)
}

func TestIterationCount(t *testing.T) {
	s := must(t)(solve.TauchenHussey(mild, prefs, solve.Options{States: 100, Iterate: true}))
	testkit.Near(t, "iterations", float64(s.Iterations), 277, 0)
	testkit.Near(t, "price", s.At(mild.Mean), 14.51970052, 2e-7)
}

// wobblyPath is a sample that any language can rebuild.
func wobblyPath() []float64 {
	x := make([]float64, 200)
	for i := range x {
		t := float64(i)
		x[i] = 0.0179 + 0.05*math.Sin(0.35*t) + 0.03*math.Sin(0.1*t*t)
	}
	return x
}

func TestPEAFixedPoints(t *testing.T) {
	for _, c := range []struct {
		order           int
		plain, improved [2]float64 // at 0 and 0.05
	}{
		{1, [2]float64{16.679861325, 14.609437131}, [2]float64{26.220755563, 20.209995321}},
		{3, [2]float64{17.175977285, 14.207635169}, [2]float64{26.777615334, 20.620766909}},
	} {
		for iterate, tolerance := range map[bool]float64{false: 1e-8, true: 2e-4} {
			opts := solve.Options{Order: c.order, Iterate: iterate}
			plain := must(t)(solve.PEA(wobblyPath(), prefs, opts))
			improved := must(t)(solve.ImprovedPEA(wobblyPath(), persistent, prefs, opts))
			for i, x := range []float64{0, 0.05} {
				testkit.Near(t, plain.Method, plain.At(x), c.plain[i], tolerance)
				testkit.Near(t, improved.Method, improved.At(x), c.improved[i], tolerance)
			}
		}
	}
}
