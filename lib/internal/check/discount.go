package check

import (
	"fmt"
	"math"
)

// GreatestDiscount is the size beyond which sums of squares overflow.
const GreatestDiscount = 1e12

// Discount requires a discount factor times dividend growth for each step between so
// many rows of states. Any dates are the discount's own.
func Discount[Date fmt.Stringer](discount []float64, rows int, dates []Date) (warnings []string, err error) {
	if len(discount) != rows-1 {
		return nil, BadInput("discount has %d rows and needs %d, one for each step from a row of states to the next; "+
			"if it is dated like the states, pass discount[1:]", len(discount), rows-1)
	}
	if err := Finite("discount", discount); err != nil {
		return nil, err
	}
	notPositive := 0
	for t, y := range discount {
		if math.Abs(y) > GreatestDiscount {
			return nil, BadInput("discount[%d] is %g; a discount factor times gross dividend growth should be near 1", t, y)
		}
		if y <= 0 {
			notPositive++
		}
	}
	if notPositive > 0 {
		warnings = []string{fmt.Sprintf("%d of %d discount factors are not positive; they should be gross factors near 1, not logs.", notPositive, len(discount))}
	}
	spread := Describe("discount", discount)
	if spread.Mean > 0 && spread.Mean < 0.25 {
		warnings = append(warnings, fmt.Sprintf("The discount factors average %.2g, not near 1; multiply by gross dividend growth, not by its log or net rate.", spread.Mean))
	}
	return append(warnings, Outliers(dates, spread)...), nil
}
