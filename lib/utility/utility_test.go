package utility_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

func TestImpossiblePreferences(t *testing.T) {
	for prefs, name := range map[interface{ Validate() error }]string{
		utility.CRRA{}:                                  "Beta",
		utility.CRRA{Beta: 96, Gamma: 2}:                "Beta",
		utility.CRRA{Beta: 0.96, Gamma: -2}:             "Gamma",
		utility.CRRA{Beta: 0.96, Gamma: math.Inf(1)}:    "Gamma",
		utility.EpsteinZin{Beta: 1, Gamma: 2, Psi: 2}:   "below 1",
		utility.EpsteinZin{Beta: 0.9, Gamma: 2, Psi: 0}: "Psi",
	} {
		testkit.Fails(t, prefs.Validate(), fault.ErrBadInput, name)
	}
	testkit.NoError(t, utility.CRRA{Beta: 1.01}.Validate())
}

func ExampleCRRA_Discount() {
	// With log utility, a good is worth half as much once consumption has doubled.
	fmt.Printf("%.2f\n", utility.CRRA{Beta: 0.96, Gamma: 1}.Discount(math.Log(2)))
	// Output: 0.48
}
