package bootstrap

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
)

// Method is a way to redraw rows.
type Method int

// The methods.
const (
	Stationary Method = iota // blocks of geometric length, which wrap round
	Circular                 // blocks of one length, which wrap round
	IID                      // single rows, for independent data
)

// String names the method as summaries print it.
func (m Method) String() string {
	return check.Enum(m, "stationary", "circular", "i.i.d.")
}

func (m Method) validate() error {
	if m < Stationary || m > IID {
		return check.BadInput("Method is %d; use bootstrap.Stationary, Circular or IID", int(m))
	}
	return nil
}

// minBlockRows is the shortest series that has the lags the rule looks at.
const minBlockRows = 12

// BlockLength is the mean block length that best estimates the variance of the
// mean of x, by the rule of Politis and White (2004) as corrected by Patton,
// Politis and White (2009). It is not rounded, and lies between 1 and
// min(3√n, n/3) rounded up. For IID it is 1.
func BlockLength(x []float64, method Method) (float64, error) {
	if err := check.First(method.validate(), check.Finite("x", x), check.Rows("x", x, minBlockRows)); err != nil {
		return 0, err
	}
	if method == IID || check.Varies("x", x) != nil {
		return 1, nil
	}
	n := float64(len(x))
	run := max(5, int(math.Ceil(math.Sqrt(math.Log10(n)))))
	maxLag := int(math.Ceil(math.Sqrt(n))) + run
	correlations := autocorrelations{series: sample.Standardised(x)}

	// The window is twice the first lag that starts a run of small correlations.
	window, small, streak := maxLag, 2*math.Sqrt(math.Log10(n)/n), 0
	for lag := 1; lag <= maxLag; lag++ {
		if streak++; math.Abs(correlations.at(lag)) >= small {
			streak = 0
		}
		if streak == run {
			window = min(2*(lag-run+1), maxLag)
			break
		}
	}
	level, slope := 1.0, 0.0
	for lag := 1; lag <= window; lag++ {
		term := 2 * min(1, 2*(1-float64(lag)/float64(window))) * correlations.at(lag) // flat-top weights
		level, slope = level+term, slope+float64(lag)*term
	}
	cube := n * (slope / level) * (slope / level)
	if method == Circular {
		cube *= 1.5
	}
	return max(1, min(math.Cbrt(cube), longestBlock(len(x)))), nil
}

func longestBlock(n int) float64 { return math.Ceil(min(3*math.Sqrt(float64(n)), float64(n)/3)) }

// autocorrelations computes only the lags asked for: most series need few.
type autocorrelations struct{ series, known []float64 }

func (a *autocorrelations) at(lag int) float64 {
	for k := len(a.known); k <= lag; k++ {
		a.known = append(a.known, floats.Dot(a.series[k:], a.series[:len(a.series)-k]))
	}
	return a.known[lag]
}
