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
	s := Serial{Ratio: 1, Lags: UsualLags(len(x))}
	if s.Lags == 0 || check.Varies("", x) != nil {
		return s
	}
	s.Ratio = Ratio(sample.Standardised(x), s.Lags)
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

// UsualLags is enough lags for mild serial correlation in n rows.
func UsualLags(n int) int { return min(int(math.Sqrt(float64(n))/2), 50) }

// Ratio is the Bartlett long-run variance of scores of unit length.
func Ratio(u []float64, lags int) float64 {
	ratio := 1.0
	for j, weight := range Bartlett.weights(float64(lags+1), len(u)) {
		ratio += 2 * weight * floats.Dot(u[j+1:], u[:len(u)-j-1])
	}
	return ratio
}

// Cosines is the long-run variance of scores of unit length by equal-weighted
// cosines (Lazarus, Lewis, Stock and Watson 2018), with half their number of terms.
// For white noise it is χ²(terms)/terms.
func Cosines(u []float64) (ratio float64, terms int) {
	n := float64(len(u))
	terms = min(max(int(0.2*math.Pow(n, 2.0/3)), 8), 50)
	// Each cos(πj(t + ½)/n) follows from the two before it.
	type wave struct{ before, now, twice, sum float64 }
	waves := make([]wave, terms)
	for j := range waves {
		step := math.Pi * float64(j+1) / n
		waves[j] = wave{before: math.Cos(step / 2), now: math.Cos(step / 2), twice: 2 * math.Cos(step)}
	}
	for _, v := range u {
		for j := range waves {
			w := &waves[j]
			w.sum += v * w.now
			w.before, w.now = w.now, w.twice*w.now-w.before
		}
	}
	for _, w := range waves {
		ratio += 2 * w.sum * w.sum / float64(terms)
	}
	return ratio, terms
}
