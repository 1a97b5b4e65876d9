package quadrature

import (
	"math"
	"slices"
	"testing"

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
