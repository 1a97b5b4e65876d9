package simd

import (
	"math"
	"slices"
	"testing"

	"github.com/pricingkernel/pricingkernel/lib/internal/stream"
)

func normals(draw, n int, scale float64) []float64 {
	rng, x := stream.New(1, draw), make([]float64, n)
	for i := range x {
		x[i] = scale * rng.NormFloat64()
	}
	return x
}

// A slice of one element never reaches a kernel, so it is the portable twin.
func TestKernelsMatchPortableLoopsToTheBit(t *testing.T) {
	for name, op := range map[string]func(dst, a, b []float64){
		"Line":            func(dst, a, _ []float64) { Line(dst, 0.3, -1.7, a) },
		"Fill":            func(dst, _, _ []float64) { Fill(dst, 2.5) },
		"Product":         Product,
		"SubtractProduct": SubtractProduct,
		"InvertPositive":  func(dst, _, _ []float64) { InvertPositive(dst) },
	} {
		for n := range 40 {
			got, a, b := normals(n, n+1, 0.3), normals(100+n, n, 1), normals(200+n, n, 1)
			got[n/2], got[n/3] = 0, math.NaN()
			want := slices.Clone(got) // the last element must be left alone
			op(got[:n], a, b)
			for i := range n {
				op(want[i:i+1], a[i:], b[i:])
			}
			if slices.Compare(got, want) != 0 {
				t.Fatalf("%s on %d elements gives\n%v, want\n%v", name, n, got, want)
			}
		}
	}
}

func TestArithmetic(t *testing.T) {
	x := make([]float64, 5)
	Line(x, -2, 2, []float64{0, 1, 2, 3, 5}) // -2, 0, 2, 4, 8
	InvertPositive(x)
	Product(x, x, []float64{1, 1, 2, 8, 24})
	SubtractProduct(x, []float64{1, 1, 1, 1, 1}, []float64{1, 1, 3, 1, 1})
	if want := []float64{math.NaN(), math.NaN(), -2, 1, 2}; slices.Compare(x, want) != 0 {
		t.Errorf("got %v, want %v", x, want)
	}
}
