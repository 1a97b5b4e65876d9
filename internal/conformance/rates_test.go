package conformance_test

import (
	"math"
	"slices"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/lucas"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/pspline"
	"github.com/pricingkernel/pricingkernel/lib/solve"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

func TestSolvedRatesMatchClosedForms(t *testing.T) {
	// With i.i.d. growth the premium is γσ².
	iid := process.AR1{Mean: 0.02, Sigma: 0.03}
	regime := process.Regime{Intercept: iid.Mean, Sigma: iid.Sigma}
	for _, s := range []*solve.Solution{
		must(solve.Exact(iid, prefs)), must(solve.Projection(iid, prefs, solve.Options{})), must(solve.Perturbation(iid, prefs, solve.Options{Order: 1})),
		must(solve.Quadrature(process.ThresholdAR{Below: regime, Above: regime}, prefs)), must(solve.Tauchen(iid, prefs, solve.Options{})),
	} {
		for _, back := range testkit.RoundTrips(t, s) {
			rates := must(back.Rates(0.01))
			testkit.Near(t, s.Method, rates.RiskFree, -math.Log(0.96)+2.5*0.02-2.5*2.5*0.0009/2, 1e-9)
			testkit.Near(t, s.Method, rates.Premium, 2.5*0.0009, 1e-9)
		}
	}
	chain := process.Chain{States: []float64{math.Log(0.982), math.Log(1.054)}, Transition: [][]float64{{0.43, 0.57}, {0.57, 0.43}}}
	puzzle := must(solve.Markov(chain, utility.CRRA{Beta: 0.99, Gamma: 2.5}))
	low := must(puzzle.Rates(chain.States[0]))
	testkit.NearRel(t, "Mehra and Prescott's rate", low.RiskFree, 0.061606803, 1e-7) // by NumPy
	testkit.NearRel(t, "their premium", low.Premium, 0.0036344625, 1e-7)
	_, err := puzzle.Rates(0.01)
	testkit.Fails(t, err, fault.ErrBadInput, "chain's States")
	_, err = puzzle.Rates(1.054)
	testkit.Fails(t, err, fault.ErrBadInput, "in logs")
}

func TestFittedRatesMatchSolvedOnes(t *testing.T) {
	law := process.AR1{Mean: 0.02, Rho: -0.3, Sigma: 0.03}
	growth := must(law.Simulate(process.Seeded(1), 20_000))
	gross := slices.Clone(growth)
	for i, g := range growth {
		gross[i] = math.Exp(g)
	}
	spline := must(must(pspline.Fit(growth, prefs, pspline.Options{})).Rates())
	tree := must(must(lucas.Fit(gross, prefs, lucas.Options{Form: lucas.PriceDividend})).Rates())
	for _, x := range []float64{0, 0.04} {
		want := must(must(solve.Exact(law, prefs)).Rates(x))
		testkit.Near(t, "projection", must(must(solve.Projection(law, prefs, solve.Options{})).Rates(x)).Premium, want.Premium, 1e-9)
		testkit.Near(t, "rate", spline.RiskFree.At(x), want.RiskFree, 3*spline.RiskFree.StdErr(x))
		testkit.Near(t, "return", spline.ExpectedReturn.At(x), want.ExpectedReturn, 3*spline.ExpectedReturn.StdErr(x))
		testkit.Near(t, "premium", spline.Premium.At(x), want.Premium, min(3*spline.Premium.StdErr(x), 0.1*want.Premium))
		testkit.NearRel(t, "lucas", tree.Premium.At(math.Exp(x)), spline.Premium.At(x), 1e-6)
		testkit.NearRel(t, "its slope", math.Exp(x)*tree.ExpectedReturn.Derivative(math.Exp(x)), spline.ExpectedReturn.Derivative(x), 1e-6)
	}

	// With stationary output and log utility, R = 1/M and the premium is the variance of output's shock.
	levels := must(must(lucas.Fit(gross, utility.CRRA{Beta: 0.96, Gamma: 1}, lucas.Options{})).Rates())
	testkit.Near(t, "premium", levels.Premium.At(1.02), 0.0009, 3*levels.Premium.StdErr(1.02))
	testkit.Near(t, "rate", levels.RiskFree.At(1), -math.Log(0.96)+1.3*0.02-0.0009/2, 3*levels.RiskFree.StdErr(1))

	_, err := must(pspline.FitDiscounted([][]float64{growth[:100]}, slices.Repeat([]float64{0.9}, 99), pspline.Options{})).Rates()
	testkit.Fails(t, err, fault.ErrBadInput, "apart from dividend growth")
}
