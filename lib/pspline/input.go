package pspline

import (
	"fmt"
	"math"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/dated"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// Beyond this size, sums of squares overflow.
const greatestDiscount = 1e12

// checkGrowth refuses a column that cannot be log growth under these preferences.
func checkGrowth(s check.Spread, prefs utility.CRRA) (warnings []string, err error) {
	warnings, err = check.LogGrowth(s)
	if err = check.First(prefs.Validate(), err); err != nil {
		return nil, err
	}
	for _, extreme := range []float64{s.Lo, s.Hi} {
		if math.Abs((1-prefs.Gamma)*extreme) > math.Log(greatestDiscount) {
			return nil, check.BadInput("%s[%d] is %g, which with Gamma = %g puts the discount factor out of all scale; "+
				"mend that row, divide by 100 if growth is in percent, or lower Gamma", s.Name, slices.Index(s.Values, extreme), extreme, prefs.Gamma)
		}
	}
	return warnings, nil
}

func checkDiscount(discount []float64, states dated.Rows) (warnings []string, err error) {
	rows := len(states.Columns[0])
	if len(discount) != rows-1 {
		return nil, check.BadInput("discount has %d rows and needs %d, one for each step from a row of states to the next; "+
			"if it is dated like the states, pass discount[1:]", len(discount), rows-1)
	}
	if err := check.Finite("discount", discount); err != nil {
		return nil, err
	}
	notPositive := 0
	for t, y := range discount {
		if math.Abs(y) > greatestDiscount {
			return nil, check.BadInput("discount[%d] is %g; a discount factor times gross dividend growth should be near 1", t, y)
		}
		if y <= 0 {
			notPositive++
		}
	}
	if notPositive > 0 {
		warnings = []string{fmt.Sprintf("%d of %d discount factors are not positive; they should be gross factors near 1, not logs.", notPositive, len(discount))}
	}
	return append(warnings, check.Outliers(states.Dates[min(1, len(states.Dates)):], check.Describe("discount", discount))...), nil
}
