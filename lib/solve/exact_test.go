package solve_test

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/internal/quadrature"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/solve"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// burnside sums his closed form term by term.
func burnside(p process.AR1, u utility.CRRA, x float64) (sum float64) {
	theta, rho := 1-u.Gamma, p.Rho
	longRun := theta * p.Sigma / (1 - rho)
	for i := 1.0; i < 5000; i++ {
		faded := math.Pow(rho, i)
		risk := longRun * longRun / 2 * (i - 2*rho*(1-faded)/(1-rho) + rho*rho*(1-faded*faded)/(1-rho*rho))
		sum += math.Pow(u.Beta, i) * math.Exp(theta*p.Mean*i+risk+theta*rho*(1-faded)/(1-rho)*(x-p.Mean))
	}
	return sum
}

func TestAccurateMethodsAgreeWithBurnside(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		between := func(name string, lo, hi float64) float64 { return rapid.Float64Range(lo, hi).Draw(t, name) }
		p := process.AR1{Mean: between("mean", 0, 0.02), Rho: between("rho", -0.7, 0.7), Sigma: between("sigma", 0.001, 0.02)}
		u := utility.CRRA{Beta: between("beta", 0.9, 0.95), Gamma: between("gamma", 0, 5)}
		x := p.Mean + between("z", -3, 3)*p.StdDev()
		want := burnside(p, u, x)
		agree := func(s *solve.Solution, err error) {
			if err != nil {
				t.Fatal(err)
			}
			if got := s.At(x); math.Abs(got/want-1) > 1e-5 || math.IsNaN(got) {
				t.Fatalf("%s gives %v, want %v", s.Method, got, want)
			}
		}
		regime := process.Regime{Intercept: (1 - p.Rho) * p.Mean, Rho: p.Rho, Sigma: p.Sigma}
		agree(solve.Exact(p, u))
		agree(solve.Perturbation(p, u, solve.Options{Order: 20}))
		agree(solve.Projection(p, u, solve.Options{}))
		agree(solve.TauchenHussey(p, u, solve.Options{States: 41}))
		agree(solve.Quadrature(process.ThresholdAR{Threshold: between("threshold", -0.1, 0.1), Below: regime, Above: regime}, u))
	})
}

var longRunRisk = process.VAR{
	Mean: []float64{0.018, 0.5},
	Coef: [][]float64{{0.2, 0.6}, {-0.1, 0.8}},
	Cov:  [][]float64{{0.02 * 0.02, 0.02 * 0.003}, {0.02 * 0.003, 0.003*0.003 + 0.004*0.004}},
}

func TestExactVARSatisfiesTheEulerEquation(t *testing.T) {
	s := must(t)(solve.ExactVAR(longRunRisk, prefs))
	rule := quadrature.Normal(12)
	for _, gap := range [][2]float64{{0, 0}, {0.04, -0.01}, {-0.03, 0.015}} {
		var value float64
		for i, first := range rule.Nodes {
			for j, second := range rule.Nodes {
				growth := 0.018 + 0.2*gap[0] + 0.6*gap[1] + 0.02*first
				trend := 0.5 - 0.1*gap[0] + 0.8*gap[1] + 0.003*first + 0.004*second
				value += rule.Weights[i] * rule.Weights[j] * prefs.Discount(growth) * math.Exp(growth) * (1 + s.At(growth, trend))
			}
		}
		testkit.NearRel(t, "price", s.At(0.018+gap[0], 0.5+gap[1]), value, 1e-11)
	}
}

func TestAnIrrelevantVariableLeavesThePriceAlone(t *testing.T) {
	s := must(t)(solve.ExactVAR(process.VAR{
		Mean: []float64{persistent.Mean, 3},
		Coef: [][]float64{{persistent.Rho, 0}, {2, 0.5}},
		Cov:  [][]float64{{persistent.Sigma * persistent.Sigma, 0.01}, {0.01, 1}},
	}, prefs))
	testkit.NearRel(t, "price", s.At(0.1, 4), burnside(persistent, prefs, 0.1), 1e-11)
}

func TestLogUtilityHasAConstantPrice(t *testing.T) {
	log := utility.CRRA{Beta: 0.96, Gamma: 1}
	for _, s := range []*solve.Solution{
		must(t)(solve.Exact(persistent, log)),
		must(t)(solve.Quadrature(threshold, log)),
		must(t)(solve.PEA(wobblyPath(), log, solve.Options{Order: 2})),
		must(t)(solve.Tauchen(persistent, log, solve.Options{States: 2})),
	} {
		testkit.NearRel(t, s.Method, s.At(0.03), 0.96/0.04, 1e-10)
	}
}

func TestMarkovSolvesTwoStatesInAnyOrder(t *testing.T) {
	const stay = 0.43
	chain := process.Chain{States: []float64{0.05, -0.02}, Transition: [][]float64{{stay, 1 - stay}, {1 - stay, stay}}}
	high, low := 0.96*math.Exp(-1.5*0.05), 0.96*math.Exp(1.5*0.02)
	a, b, c, d := stay*high, (1-stay)*low, (1-stay)*high, stay*low
	determinant := (1-a)*(1-d) - b*c // Cramer's rule for 1 + f = (I - M)⁻¹1
	s := must(t)(solve.Markov(chain, prefs))
	testkit.NearRel(t, "boom", s.At(0.05), (1-d+b)/determinant-1, 1e-12)
	testkit.NearRel(t, "slump", s.At(-0.02), (1-a+c)/determinant-1, 1e-12)
	testkit.NearRel(t, "radius", s.Radius, (a+d)/2+math.Sqrt((a-d)*(a-d)/4+b*c), 1e-12)

	chain.Transition = [][]float64{{0, 1}, {1, 0}}
	testkit.NearRel(t, "radius of a cycle", must(t)(solve.Markov(chain, prefs)).Radius, math.Sqrt(high*low), 1e-12)
}
