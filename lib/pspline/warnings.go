package pspline

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/hypothesis"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/longrun"
)

func (r *Result) warn(format string, args ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
}

func (r *Result) warnOfData(spreads []check.Spread) {
	if r.State.Filter == nil { // which has judged growth itself
		r.Warnings = append(r.Warnings, check.Outliers(r.Dates, spreads...)...)
	}
	if r.estimatedFilter() == nil { // which has judged the sample's length
		r.Warnings = append(r.Warnings, check.Short(len(r.State.Residuals))...)
	}
	if floats.Min(r.Coefficients) <= 0 { // or else the curve is positive everywhere
		if n := floats.Count(func(f float64) bool { return f <= 0 }, r.State.Fitted); n > 0 {
			r.warn("%d of %d fitted ratios are not positive, which no price can be; try a larger Lambda or a longer sample.", n, len(r.State.Fitted))
		}
	}
}

// warnOfPenalty takes the number of coefficients that the penalty leaves free, and of instruments.
func (r *Result) warnOfPenalty(free, instruments int) {
	second := cmp.Or(r.SecondLambda, r.Lambda)
	chosen := len(r.Lambdas) > 1
	atTop := chosen && second == r.Lambda && r.Lambda == r.Lambdas[len(r.Lambdas)-1]
	switch {
	case chosen && r.Lambda == r.Lambdas[0]:
		r.warn("The penalty is at the bottom of its grid, so the curve is hardly smoothed and its wiggles may be noise.")
	case atTop && r.EDF >= float64(free)+0.1:
		r.warn("The penalty is at the top of its grid, which is too light for so many intervals; use fewer Knots.")
	}
	if min(r.Lambda, second) < 1 { // the weight of a single row
		r.warn("With a penalty below 1 the curve runs through lone rows. Where data are sparse, as in the tails, an interval made from StdErr is far too narrow; use the bands.")
	}
	if r.Method != Galerkin && r.EDF < float64(instruments)/4 {
		r.warn("The first stage keeps %d instruments for %.1f degrees of freedom, which can pull the level of the curve down towards least squares; "+
			"set fewer InstrumentKnots, or compare with the default Method.", instruments, r.EDF)
	}
}

func (r *Result) testSerial() {
	errors := r.State.Residuals
	test := longrun.PortmanteauOf(errors, 1+math.Abs(r.State.Fitted[0]), r.onGrowth())
	r.Serial = hypothesis.Test{Name: "Test of serial correlation", Null: test.Null(), Statistic: test.Statistic, DF: test.DF, PValue: test.PValue}
	if r.Lags == 0 {
		remedy := fmt.Sprintf("Set Lags to %d or more, or add a state. The ratio's bands allow for it either way.", longrun.UsualLags(len(errors)))
		r.Warnings = append(r.Warnings, test.Warnings(remedy)...)
	}
}
