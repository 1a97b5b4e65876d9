package hypothesis_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/hypothesis"
)

var (
	names    = []string{"a", "b"}
	estimate = []float64{3, 1}
	cov      = [][]float64{{2, 1}, {1, 1}}
)

func TestJointWaldByHand(t *testing.T) {
	test, err := hypothesis.Wald(names, estimate, cov, hypothesis.Equal("a", 0), hypothesis.Equal("b", 0))
	testkit.NoError(t, err)
	testkit.Near(t, "Statistic", test.Statistic, 9-6+2, 1e-12) // the inverse is [1 -1; -1 2]
	testkit.Near(t, "PValue", test.PValue, math.Exp(-2.5), 1e-12)
}

func TestWaldNamesBadInput(t *testing.T) {
	a := hypothesis.Equal("a", 0)
	for phrase, restrictions := range map[string][]hypothesis.Restriction{
		"number of restrictions":  nil,
		"the parameters are a, b": {hypothesis.Equal("c", 0)},
		"Value":                   {hypothesis.Equal("a", math.NaN())},
		"overflows":               {hypothesis.Equal("a", 1e300)},
	} {
		_, err := hypothesis.Wald(names, estimate, cov, restrictions...)
		testkit.Fails(t, err, fault.ErrBadInput, phrase)
	}
	_, err := hypothesis.Wald(names, estimate, cov, a, a)
	testkit.Fails(t, err, fault.ErrNotIdentified, "earlier")
	_, err = hypothesis.Wald(names, estimate, [][]float64{{2, 1}, {0, 1}}, a)
	testkit.Fails(t, err, fault.ErrBadInput, "symmetric")
	_, err = hypothesis.Wald(nil, nil, nil, a)
	testkit.Fails(t, err, fault.ErrBadInput, "0 names")
}

func ExampleWald() {
	same := hypothesis.Restriction{Weights: map[string]float64{"a": 1, "b": -1}}
	test, err := hypothesis.Wald([]string{"a", "b"}, []float64{3, 1}, [][]float64{{2, 1}, {1, 1}}, same)
	if err != nil {
		panic(err)
	}
	fmt.Printf("%s: statistic %.1f, p = %.4f\n", test.Null, test.Statistic, test.PValue)
	// Output: a - b = 0: statistic 4.0, p = 0.0455
}
