package euler

import (
	"cmp"
	"fmt"
	"math"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
)

// CheckGrowth requires gross growth that can identify risk aversion.
func CheckGrowth(name string, growth []float64) error {
	if err := check.Gross(name, growth); err != nil {
		return err
	}
	if check.Varies(name, growth) != nil {
		return check.NotIdentified("%s is constant at %.6g, so risk aversion cannot be told from the discount factor; it must vary", name, growth[0])
	}
	return nil
}

// CheckReach requires the discount factor to stay within the range of a
// float64, and its square too, for risk aversion up to maxGamma in size.
func CheckReach(logGrowth []float64, maxGamma float64) error {
	for _, c := range logGrowth {
		if math.Abs(c)*maxGamma > 150 {
			return check.BadInput("gross growth of %.4g overflows the discount factor at risk aversion %g; check that row, or narrow the range of risk aversion", math.Exp(c), maxGamma)
		}
	}
	return nil
}

// Lags returns the number of lags in the instruments, given under its name or its
// older one.
func Lags(instrumentLags, older, most int) (int, error) {
	if instrumentLags != 0 && older != 0 {
		return 0, check.BadInput("both InstrumentLags and Lags are set; they are one setting, so give only InstrumentLags")
	}
	return cmp.Or(instrumentLags, older, 1), check.First(check.Count("InstrumentLags", instrumentLags, 0, most), check.Count("Lags", older, 0, most))
}

// Doubts warns of the units, the order and the outliers of gross growth and returns.
func Doubts[Date fmt.Stringer](dates []Date, rates []check.Spread) []string {
	growth, riskiest := rates[0], 0.0
	warnings := check.GrossDoubts(growth, check.UsualGrowth)
	for _, r := range rates[1:] {
		warnings, riskiest = append(warnings, check.GrossDoubts(r, check.UsualReturn)...), max(riskiest, r.StdDev)
	}
	// A bill is calmer than growth too, so growth must also look like a stock: very
	// volatile, or volatile beside its own mean.
	if sd := growth.StdDev; sd > 3*riskiest && (sd > 0.06 || sd > max(0.02, 3*math.Abs(growth.Mean-1))) {
		warnings = append(warnings, fmt.Sprintf("Growth has a standard deviation of %.2g, as a stock return would, and no return has more than %.2g. Were growth and the return swapped?", sd, riskiest))
	}
	return append(warnings, check.Outliers(dates, rates...)...)
}
