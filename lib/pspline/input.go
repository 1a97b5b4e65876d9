package pspline

import (
	"math"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// checkGrowth refuses a column that cannot be log growth under these preferences.
func checkGrowth(s check.Spread, prefs utility.CRRA) (warnings []string, err error) {
	warnings, err = check.LogGrowth(s)
	if err = check.First(prefs.Validate(), err); err != nil {
		return nil, err
	}
	for _, extreme := range []float64{s.Lo, s.Hi} {
		if math.Abs((1-prefs.Gamma)*extreme) > math.Log(check.GreatestDiscount) {
			return nil, check.BadInput("%s[%d] is %g, which with Gamma = %g puts the discount factor out of all scale; "+
				"mend that row, divide by 100 if growth is in percent, or lower Gamma", s.Name, slices.Index(s.Values, extreme), extreme, prefs.Gamma)
		}
	}
	return warnings, nil
}
