package quadrature

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
)

func integrate(t *testing.T, rule Rule, f func(float64) float64) (sum float64) {
	if !slices.IsSorted(rule.Nodes) {
		t.Errorf("nodes do not ascend: %v", rule.Nodes)
	}
	for i, x := range rule.Nodes {
		sum += rule.Weights[i] * f(x)
	}
	return sum
}

func TestRulesMatchClosedForms(t *testing.T) {
	for _, n := range []int{12, 13, 20, 41, 200, 250} {
		testkit.NearRel(t, "E exp(Z)", integrate(t, Normal(n), math.Exp), math.Exp(0.5), 1e-11)
		testkit.NearRel(t, "∫ exp", integrate(t, Legendre(n, -1, 2), math.Exp), math.Exp(2)-math.Exp(-1), 1e-12)
	}
}

func TestNormalMassFarOut(t *testing.T) {
	for _, c := range [][2]float64{{-20, 20}, {-1, 0.5}, {3, 12}, {-12, -9}, {24.9, 25}, {25.1, 25.2}, {-301, -300}} {
		nearest := min(max(0, c[0]), c[1])
		scaled := quad.Fixed(func(x float64) float64 { return math.Exp((nearest*nearest - x*x) / 2) }, c[0], c[1], 400, nil, 0)
		testkit.Near(t, "log mass", LogNormalMass(c[0], c[1]), math.Log(scaled/math.Sqrt(2*math.Pi))-nearest*nearest/2, 1e-10)
	}
}
