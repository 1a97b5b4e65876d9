package krylov_test

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/internal/dense"
	"github.com/pricingkernel/pricingkernel/lib/internal/krylov"
	"github.com/pricingkernel/pricingkernel/lib/internal/stream"
)

func TestLargestRealAgreesWithAFullDecomposition(t *testing.T) {
	rng := stream.New(1, 0)
	for _, n := range []int{1, 2, 9, 40} {
		m := dense.Square(n)
		for i := range m.Data {
			m.Data[i] = math.Pow(rng.Float64(), 8)
		}
		var eigen mat.Eigen
		eigen.Factorize(m.Dense(), mat.EigenNone)
		want := slices.MaxFunc(eigen.Values(nil), func(a, b complex128) int { return cmp.Compare(real(a), real(b)) })
		value, vector, ok := krylov.LargestReal(func(dst, x []float64) { copy(dst, m.Apply(x)) }, slices.Repeat([]float64{1}, n))
		if !ok {
			t.Fatalf("failed at size %d", n)
		}
		testkit.NearRel(t, "eigenvalue", value, real(want), 1e-9)
		testkit.Near(t, "residual", floats.Distance(m.Apply(vector), floats.ScaleTo(make([]float64, n), value, vector), 2), 0, 1e-8)
	}
}

func TestARotationHasNoRealEigenvalue(t *testing.T) {
	if value, _, ok := krylov.LargestReal(func(dst, x []float64) { dst[0], dst[1] = -x[1], x[0] }, []float64{1, 1}); ok {
		t.Errorf("found %v", value)
	}
}
