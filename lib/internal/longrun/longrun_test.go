package longrun

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/internal/stream"
)

func noise(seed uint64, k, n int) [][]float64 {
	rng, columns := stream.New(seed, 0), make([][]float64, k)
	for i := range columns {
		for range n {
			columns[i] = append(columns[i], rng.NormFloat64())
		}
	}
	return columns
}

// The sizes straddle the switch from direct sums to the FFT.
func TestCovarianceIsTheDoubleSum(t *testing.T) {
	kernels := map[Kernel]func(x float64) float64{
		Bartlett:  func(x float64) float64 { return max(1-x, 0) },
		Truncated: func(x float64) float64 { return max(math.Copysign(1, 1-x), 0) },
		QuadraticSpectral: func(x float64) float64 {
			if x == 0 {
				return 1
			}
			y := 1.2 * math.Pi * x
			return 25 / (12 * math.Pi * math.Pi * x * x) * (math.Sin(y)/y - math.Cos(y))
		},
	}
	testkit.Property(t, func(r *rapid.T) {
		n := rapid.SampledFrom([]int{2, 9, 129, 130, 200}).Draw(r, "n")
		spec := Spec{Kernel: Kernel(rapid.IntRange(1, 3).Draw(r, "kernel")), Bandwidth: rapid.Float64Range(0.5, float64(n)).Draw(r, "bandwidth")}
		u := noise(rapid.Uint64().Draw(r, "seed"), 2, n)
		var want float64
		for i := range n {
			for j := range n {
				want += kernels[spec.Kernel](math.Abs(float64(i-j))/spec.Bandwidth) * u[0][i] * u[1][j] / float64(n)
			}
		}
		if got, err := Covariance(u, spec); err != nil || math.Abs(got.At(0, 1)-want) > 1e-8 {
			r.Fatalf("got %v, %v, want %v", got, err, want)
		}
	})
}

func TestPrewhiteningIgnoresUnits(t *testing.T) {
	u, spec := noise(1, 2, 100), Spec{Kernel: Bartlett, Lags: 3, Prewhiten: true, Centre: true}
	plain, err := Covariance(u, spec)
	testkit.NoError(t, err)
	for i := range u[1] {
		u[1][i] *= 1e20
	}
	scaled, err := Covariance(u, spec)
	testkit.NoError(t, err)
	testkit.NearRel(t, "covariance", scaled.At(0, 1), 1e20*plain.At(0, 1), 1e-10)
}

func TestDegenerateSeries(t *testing.T) {
	zeros := [][]float64{make([]float64, 20)}
	for _, spec := range []Spec{{Kernel: Bartlett}, {Kernel: Bartlett, Rule: NeweyWest}, {Kernel: QuadraticSpectral}} {
		if s, err := Covariance(zeros, spec); err != nil || floats.Sum(s.Data) != 0 {
			t.Errorf("%+v: got %v, %v, want zero", spec, s, err)
		}
	}
	_, err := Covariance(zeros, Spec{Kernel: Bartlett, Prewhiten: true})
	testkit.Fails(t, err, fault.ErrNotIdentified, "singular")
	_, err = Covariance([][]float64{{1e200, 1e200}}, Spec{})
	testkit.Fails(t, err, fault.ErrBadInput, "overflows")
}
