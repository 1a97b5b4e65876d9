package longrun

import (
	"math/rand/v2"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
)

func TestPortmanteauOfALongSampleIsThePlainSum(t *testing.T) {
	rng, errors := rand.New(rand.NewPCG(1, 2)), make([]float64, 70_001)
	for i := range errors {
		errors[i] = rng.NormFloat64()
	}
	want := 0.0
	for lag := 1; lag <= lastLag; lag++ {
		var sum, squares float64
		for i, e := range errors[lag:] {
			sum, squares = sum+e*errors[i], squares+e*errors[i]*e*errors[i]
		}
		want += sum * sum / squares
	}
	testkit.NearRel(t, "statistic", PortmanteauOf(errors, 1, false).Statistic, want, 1e-10)
}
