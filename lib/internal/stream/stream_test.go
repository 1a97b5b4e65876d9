package stream

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
)

func TestMixIsSplitMix64(t *testing.T) {
	// The first output of the reference generator from state 0.
	if got := mix(0); got != 0xe220a8397b1dcdaf {
		t.Errorf("got %x", got)
	}
}

func TestNeighbouringStreamsAreUnrelated(t *testing.T) {
	const n = 20000
	first, otherSeed := make([]float64, n+1), make([]float64, n+1)
	for i := range first {
		first[i], otherSeed[i] = New(1, i).NormFloat64(), New(2, i).NormFloat64()
	}
	fourStdErrs := 4 / math.Sqrt(n)
	testkit.Near(t, "mean", stat.Mean(first, nil), 0, fourStdErrs)
	testkit.Near(t, "correlation with the next draw", stat.Correlation(first[1:], first[:n], nil), 0, fourStdErrs)
	testkit.Near(t, "correlation with the next seed", stat.Correlation(first, otherSeed, nil), 0, fourStdErrs)
	testkit.Near(t, "the same, shifted", stat.Correlation(first[1:], otherSeed[:n], nil), 0, fourStdErrs)
}
