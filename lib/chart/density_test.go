package chart

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/integrate"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

var tenValues = []float64{-2.1, -1.3, -0.4, 0.2, 0.3, 0.9, 1.9, 2.2, 5.1, 6.2}

func normals(n int) []float64 {
	rng := rand.New(rand.NewPCG(1, uint64(n)))
	return apply(make([]float64, n), func(float64) float64 { return rng.NormFloat64() })
}

func TestBarsMatchR(t *testing.T) {
	_, y := density(report.Histogram{Values: append([]float64{nan, inf}, tenValues...), Bins: 4}, report.Axis{})
	// R: hist(x, breaks = seq(-2.1, 6.2, length = 5), right = FALSE)$density
	for k, want := range []float64{0.1445783132530, 0.1927710843373, 0.0481927710843, 0.0963855421687} {
		testkit.Near(t, "height", y[1+2*k], want, 1e-12)
	}
}

func TestKernelDensityMatchesTheDirectSum(t *testing.T) {
	const h = 1.00647113718 // R: bw.nrd0(x)
	testkit.Near(t, "bandwidth", bandwidth(tenValues), h, 1e-10)
	testkit.Near(t, "bandwidth with equal quartiles", bandwidth([]float64{1, 1, 1, 1, 1, 1, 1, 4}), 0.629797269287, 1e-10) // R
	x, y := density(report.Histogram{Values: tenValues, Smooth: true}, report.Axis{})
	for i := range x {
		want := 0.0
		for _, v := range tenValues {
			want += math.Exp(-(x[i]-v)*(x[i]-v)/(2*h*h)) / (10 * h * math.Sqrt(2*math.Pi))
		}
		testkit.Near(t, "density", y[i], want, 2e-5)
	}
}

func TestDistributionsIntegrateToTheShareShown(t *testing.T) {
	draws := normals(5000)
	for name, c := range map[string]struct {
		values []float64
		axis   report.Axis
		want   float64
	}{
		"normal":   {draws, report.Axis{}, 1},
		"constant": {[]float64{3, 3, 3}, report.Axis{}, 1},
		"whole":    {apply(draws, math.Round), report.Axis{}, 1},
		"outlier":  {append(slices.Clone(draws), 1e9), report.Axis{}, 1},
		"log":      {apply(draws, math.Exp), report.Axis{Log: true}, 1},
		"window":   {append(apply(draws, math.Sin), slices.Repeat([]float64{1e6}, 1250)...), report.Axis{Min: -2, Max: 2}, 0.8},
	} {
		for _, smooth := range []bool{false, true} {
			x, y := density(report.Histogram{Values: c.values, Smooth: smooth}, c.axis)
			testkit.Near(t, name, integrate.Trapezoidal(x, y), c.want, 1e-3)
		}
	}
}

func TestWholeNumbersGetABinEach(t *testing.T) {
	x, y := density(report.Histogram{Values: []float64{1, 2, 2, 3}}, report.Axis{})
	if x[0] != 0.5 || !slices.Equal(y, []float64{0, 0.25, 0.25, 0.5, 0.5, 0.25, 0.25, 0}) {
		t.Errorf("outline %v, %v", x, y)
	}
}
