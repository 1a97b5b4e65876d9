package solve_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/solve"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// everySolver gives each method the signature of those that take an AR(1).
func everySolver() map[string]solver {
	plain := func(f func(process.AR1, utility.CRRA) (*solve.Solution, error)) solver {
		return func(p process.AR1, u utility.CRRA, _ solve.Options) (*solve.Solution, error) { return f(p, u) }
	}
	return map[string]solver{
		"Exact":        plain(solve.Exact),
		"Perturbation": solve.Perturbation, "Projection": solve.Projection,
		"Tauchen": solve.Tauchen, "TauchenHussey": solve.TauchenHussey, "Rouwenhorst": solve.Rouwenhorst,
		"ExactVAR": plain(func(p process.AR1, u utility.CRRA) (*solve.Solution, error) {
			return solve.ExactVAR(process.VAR{Mean: []float64{p.Mean}, Coef: [][]float64{{p.Rho}}, Cov: [][]float64{{p.Sigma * p.Sigma}}}, u)
		}),
		"Quadrature": plain(func(p process.AR1, u utility.CRRA) (*solve.Solution, error) {
			regime := process.Regime{Intercept: (1 - p.Rho) * p.Mean, Rho: p.Rho, Sigma: p.Sigma}
			return solve.Quadrature(process.ThresholdAR{Below: regime, Above: regime}, u)
		}),
		"Markov": plain(func(p process.AR1, u utility.CRRA) (*solve.Solution, error) {
			chain, err := p.Rouwenhorst(15)
			if err != nil {
				return nil, err
			}
			return solve.Markov(chain, u)
		}),
		"PEA": func(p process.AR1, u utility.CRRA, opts solve.Options) (*solve.Solution, error) {
			x, err := p.Simulate(process.Seeded(1), 5000)
			if err != nil {
				return nil, err
			}
			return solve.PEA(x, u, opts)
		},
		"ImprovedPEA": func(p process.AR1, u utility.CRRA, opts solve.Options) (*solve.Solution, error) {
			return solve.ImprovedPEA(wobblyPath(), p, u, opts)
		},
	}
}

func TestEverySolutionIsTheSameKindOfCurve(t *testing.T) {
	for name, method := range everySolver() {
		t.Run(name, func(t *testing.T) {
			s := must(t)(method(persistent, prefs, solve.Options{}))
			const x, h = 0.03, 1e-6
			testkit.NearRel(t, "slope", s.Derivative(x), (s.At(x+h)-s.At(x-h))/(2*h), 1e-6)

			edge := s.Range().Hi[0]
			if s.Outside(edge) || !s.Outside(edge+1) || s.At(math.Inf(1)) != s.At(edge) || s.Derivative(edge+1) != 0 {
				t.Error("the curve should be flat and flagged beyond its range")
			}
			for _, point := range [][]float64{nil, {math.NaN()}, {0, 0}} {
				if !math.IsNaN(s.At(point...)) || !math.IsNaN(s.Derivative(point...)) || !s.Outside(point...) {
					t.Errorf("%v is no point, and should have no value", point)
				}
			}
			for format, back := range testkit.RoundTrips(t, s) {
				if diff := cmp.Diff(s.Figure(), back.Figure()) + cmp.Diff(s.Summary(), back.Summary()); diff != "" {
					t.Errorf("after %s:\n%s", format, diff)
				}
			}
		})
	}
}

func TestEverySolverRefusesAnInfinitePrice(t *testing.T) {
	explosive := process.AR1{Mean: 0.0179, Rho: 0.9, Sigma: 0.0348}
	radius, err := solve.Radius(explosive, prefs)
	testkit.NoError(t, err)
	testkit.Near(t, "radius", radius, 0.96*math.Exp(-1.5*0.0179+0.522*0.522/2), 1e-12)
	for name, method := range everySolver() {
		t.Run(name, func(t *testing.T) {
			_, err := method(explosive, prefs, solve.Options{})
			testkit.Fails(t, err, fault.ErrNoFinitePrice, "spectral radius")
		})
	}
	if radius, err := solve.Radius(process.ARCH{Omega: 1e-4, Alpha: 0.1}, prefs); err != nil || !math.IsInf(radius, 1) {
		t.Errorf("under ARCH the radius is %v, %v", radius, err)
	}
}

func TestNoConvergenceIsAnError(t *testing.T) {
	// The radius is 0.9999, so iteration would need some 200,000 steps.
	patient := utility.CRRA{Beta: 0.9999, Gamma: 1}
	givesUp := func(s *solve.Solution, err error) {
		t.Helper()
		testkit.Fails(t, err, fault.ErrNoConvergence, "20000 iterations")
		if s != nil {
			t.Errorf("%s returned its last iterate", s.Method)
		}
	}
	givesUp(solve.Tauchen(mild, patient, solve.Options{States: 9, Iterate: true}))
	givesUp(solve.PEA(wobblyPath(), patient, solve.Options{Iterate: true}))
	_, err := solve.Tauchen(persistent, prefs, solve.Options{States: 3})
	testkit.Fails(t, err, fault.ErrNoConvergence, "has a finite price", "States")
}

func TestExtremeParametersGiveAnErrorOrFiniteNumbers(t *testing.T) {
	var economies []process.AR1
	for _, v := range []float64{0, 1e-300, 1e-14, 300, -300, 1e300, math.NaN(), math.Inf(1)} {
		economies = append(economies, process.AR1{Mean: v, Rho: 0.5, Sigma: 0.01}, process.AR1{Mean: 0.02, Rho: 0.5, Sigma: v})
	}
	economies = append(economies, process.AR1{Rho: 1 - 1e-15, Sigma: 1e-20})
	for name, method := range everySolver() {
		for _, p := range economies {
			for _, gamma := range []float64{1, 2.5, 1e300} {
				s, err := method(p, utility.CRRA{Beta: 0.96, Gamma: gamma}, solve.Options{})
				if err != nil {
					continue
				}
				if v := s.At(p.Mean); math.IsNaN(v) || math.IsInf(v, 0) {
					t.Errorf("%s gives %v for %v and γ = %v", name, v, p, gamma)
				}
				testkit.RoundTrips(t, s)
			}
		}
	}
	var zero solve.Solution
	if !math.IsNaN(zero.At(0)) || len(zero.Summary().Rows)+len(zero.Figure().Panels) > 0 {
		t.Error("an empty Solution should show nothing")
	}
}

func TestBadInputIsNamed(t *testing.T) {
	fails := func(phrase string) func(*solve.Solution, error) {
		return func(_ *solve.Solution, err error) {
			t.Helper()
			testkit.Fails(t, err, fault.ErrBadInput, phrase)
		}
	}
	fails("Beta")(solve.Exact(mild, utility.CRRA{}))
	fails("Options.States has no meaning")(solve.Perturbation(mild, prefs, solve.Options{States: 9}))
	fails("Options.Width has no meaning")(solve.Rouwenhorst(mild, prefs, solve.Options{Width: 3}))
	fails("Options.Order")(solve.Projection(mild, prefs, solve.Options{Order: -1}))
	fails("Options.Width")(solve.Projection(mild, prefs, solve.Options{Width: math.NaN()}))
	fails("number of states")(solve.Tauchen(mild, prefs, solve.Options{States: math.MaxInt}))
	fails("needs Options.Iterate")(solve.PEA(wobblyPath(), prefs, solve.Options{StepSize: 0.5}))
	fails("StepSize")(solve.PEA(wobblyPath(), prefs, solve.Options{StepSize: 1e-9, Iterate: true}))
	fails("too short")(solve.PEA(nil, prefs, solve.Options{}))
	fails("x[200]")(solve.PEA(append(wobblyPath(), math.NaN()), prefs, solve.Options{}))
	fails("not levels")(solve.PEA(append(wobblyPath(), 30000), prefs, solve.Options{}))
	fails("distinct")(solve.Markov(process.Chain{States: []float64{0, 0}, Transition: [][]float64{{.5, .5}, {.5, .5}}}, prefs))
	_, err := solve.Radius(nil, prefs)
	testkit.Fails(t, err, fault.ErrBadInput, "process.AR1")
	_, err = solve.EulerErrors(nil, mild, prefs, nil)
	testkit.Fails(t, err, fault.ErrBadInput, "curve")
}

// A constant price c has the error E[y'](1 + c)/c - 1.
func TestEulerErrorsOfAConstantPrice(t *testing.T) {
	constant := must(t)(solve.Exact(mild, utility.CRRA{Beta: 0.9, Gamma: 1})) // 9 everywhere
	at := []float64{-0.05, 0.1}
	errs, err := solve.EulerErrors(constant, threshold, prefs, at)
	testkit.NoError(t, err)
	for i, x := range at {
		mean, stdDev := threshold.Next(x)
		testkit.Near(t, "error", errs[i], 0.96*math.Exp(-1.5*mean+1.125*stdDev*stdDev)*10/9-1, 1e-12)
	}
}

func TestRoughSolutionsWarn(t *testing.T) {
	warns := func(s *solve.Solution, phrase string) bool {
		return slices.ContainsFunc(s.Summary().Warnings, func(w string) bool { return strings.Contains(w, phrase) })
	}
	if s := must(t)(solve.Perturbation(persistent, prefs, solve.Options{})); !warns(s, "off by more than 1%") {
		t.Errorf("a price 20%% too low has warnings %q", s.Warnings)
	}
	if s := must(t)(solve.Perturbation(process.AR1{Mean: 0.0179, Rho: 0.85, Sigma: 0.0348}, prefs, solve.Options{Order: 1})); !warns(s, "not positive") {
		t.Errorf("a line through zero has warnings %q", s.Warnings)
	}
	if s := must(t)(solve.TauchenHussey(persistent, prefs, solve.Options{States: 3})); !warns(s, "two standard deviations") {
		t.Errorf("a narrow grid has warnings %q", s.Warnings)
	}
	if s := must(t)(solve.Projection(persistent, prefs, solve.Options{})); len(s.Warnings) > 0 {
		t.Errorf("an accurate solution has warnings %q", s.Warnings)
	}
}

func BenchmarkSolvers(b *testing.B) {
	for name, method := range everySolver() {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				must(b)(method(persistent, prefs, solve.Options{}))
			}
		})
	}
}
