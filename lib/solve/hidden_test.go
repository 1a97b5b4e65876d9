package solve_test

import (
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/solve"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

func TestAHiddenComponentIsPricedThroughItsFilter(t *testing.T) {
	prefs, law := utility.CRRA{Beta: 0.96, Gamma: 2.5}, process.AR1{Mean: 0.0179, Rho: 0.8, Sigma: 0.0348}
	noiseless := process.HiddenAR1{Mean: law.Mean, Rho: law.Rho, Sigma: law.Sigma}
	_, err := solve.Radius(noiseless, prefs)
	testkit.Fails(t, err, fault.ErrBadInput, "Filtered")

	seen, err := solve.Exact(law, prefs)
	testkit.NoError(t, err)
	filtered, err := solve.ExactVAR(noiseless.Filtered(), prefs)
	testkit.NoError(t, err)
	expected, _ := law.Next(0.05)
	testkit.NearRel(t, "ratio", filtered.At(0, expected), seen.At(0.05), 1e-12)
}
