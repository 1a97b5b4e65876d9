package kalman

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/longrun"
)

// leastLikelihoodRatio is passed by under 1 in 100 samples of independent growth.
// The ratio is not χ², since ρ means nothing there.
const leastLikelihoodRatio = 10

func (r *Result) warn(format string, args ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
}

func (r *Result) warnOfEstimate() {
	r.Warnings = append(r.Warnings, check.Short(len(r.State.Growth))...)
	m := r.Model
	switch {
	case r.LikelihoodRatio < leastLikelihoodRatio:
		r.warn("The hidden component is weakly identified: growth can hardly be told from independent draws (likelihood ratio %.1f, below %d). "+
			"Its persistence may be far from the estimate, whatever the standard error, and so may prices that rest on it.", r.LikelihoodRatio, leastLikelihoodRatio)
	case math.Abs(m.Rho) >= mostRho:
		r.warn("The hidden component's persistence is at the limit of the search, %g, so its standard error does not hold. Look for a trend or a break in growth.", m.Rho)
	case m.Rho < 0:
		r.warn("The hidden component's persistence is negative, %.2f, so it describes a zigzag, such as seasons or measurement error leave, and no long-run risk.", m.Rho)
	case m.Rho+2*r.RhoStdErr >= 1:
		r.warn("The hidden component's persistence, %.3f, is within two standard errors of 1, and prices are very sensitive to it there.", m.Rho)
	}
	if m.Noise == 0 {
		r.warn("The noise is estimated at its bound of 0, so nothing is hidden: the filtered state is only growth rescaled, and standard errors are rough.")
	}
}

// warnOfErrors takes the forecast errors, each over its standard deviation.
func (r *Result) warnOfErrors(standardized []float64) {
	// An estimated filter absorbs lag 1, as a curve in growth does.
	if test := longrun.PortmanteauOf(standardized, 1, r.Estimated); test.PValue < longrun.WarnBelow {
		r.warn("The filter's forecast errors are serially correlated (p = %.2g), so its state leaves out something that forecasts growth.", test.PValue)
	}
	if r.Estimated {
		return
	}
	centre, spread := stat.MeanStdDev(standardized, nil)
	if math.Abs(centre) > 4*spread/math.Sqrt(float64(len(standardized))) || spread < 0.5 || spread > 2 {
		r.warn("Options.Known does not fit this growth: its forecast errors have a mean of %.2g and a spread of %.2g standard deviations, not 0 and 1. "+
			"Check that it is in fractions, not percent, and for one period of the data.", centre, spread)
	}
}
