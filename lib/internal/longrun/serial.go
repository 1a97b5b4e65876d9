package longrun

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/sample"
)

// Serial compares a series' Bartlett long-run variance with its variance. For
// white noise their ratio is 1, with variance 4·Lags/(3T).
type Serial struct {
	Ratio float64
	Lags  int
	Z     float64 // the ratio's distance above 1, in its standard deviations
}

// SerialOf measures a series. One that is constant or very short shows nothing.
func SerialOf(x []float64) Serial {
	periods := float64(len(x))
	s := Serial{Ratio: 1, Lags: min(int(math.Sqrt(periods)/2), 50)}
	if s.Lags == 0 || check.Varies("", x) != nil {
		return s
	}
	u := sample.Standardised(x)
	for j, weight := range Bartlett.weights(float64(s.Lags+1), len(u)) {
		s.Ratio += 2 * weight * floats.Dot(u[j+1:], u[:len(u)-j-1])
	}
	s.Z = (s.Ratio - 1) / math.Sqrt(4*float64(s.Lags)/(3*periods))
	return s
}

// Warnings says that what is named is serially correlated, if the ratio is too
// high for chance, and gives the remedy.
func (s Serial) Warnings(name, remedy string) []string {
	if !(s.Z > 3) {
		return nil
	}
	return []string{fmt.Sprintf("%s are serially correlated: their long-run variance is %.1f times their variance, so standard errors and bands are too narrow. %s", name, s.Ratio, remedy)}
}
