package longrun

import (
	"fmt"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/parallel"
	"github.com/pricingkernel/pricingkernel/lib/internal/simd"
)

// Portmanteau tests that Euler errors are uncorrelated up to lag 8. Each
// autocovariance has its own robust variance, since
// the errors grow with the price (Lobato, Nankervis and Savin 2001).
type Portmanteau struct {
	Statistic, PValue float64
	DF                int
	firstLag          int
}

const lastLag = 8

// WarnBelow is the p-value that draws a warning. It keeps false alarms under 5%.
const WarnBelow = 0.03

// PortmanteauOf tests the errors of prices of about the given size. An exact fit,
// as under log utility, leaves only rounding and shows nothing.
// If growth is a state, the curve absorbs lag 1, and the test starts at 2.
func PortmanteauOf(errors []float64, size float64, onGrowth bool) Portmanteau {
	firstLag := 1
	if onGrowth {
		firstLag = 2
	}
	last := min(lastLag, max(len(errors)/4, firstLag))
	parts := make([]laggedSums, parallel.Parts(len(errors)))
	parallel.Rows(len(errors), func(part, from, to int) { parts[part].add(errors[from:], to-from, firstLag, last) })
	sums, variances, total := parts[0].products[:], parts[0].squares[:], parts[0].total
	for _, part := range parts[1:] {
		floats.Add(sums, part.products[:])
		floats.Add(variances, part.squares[:])
		total += part.total
	}
	test := Portmanteau{DF: last - firstLag + 1, PValue: 1, firstLag: firstLag}
	if !(total > 1e-12*size*size*float64(len(errors))) {
		return test
	}
	for lag, variance := range variances {
		if variance > 0 && check.IsFinite(variance) {
			test.Statistic += sums[lag] * sums[lag] / variance
		}
	}
	test.PValue = distuv.ChiSquared{K: float64(test.DF)}.Survival(test.Statistic)
	return test
}

// laggedSums are Σ e(t)e(t+lag), Σ e(t)²e(t+lag)² and Σ e(t)².
type laggedSums struct {
	products, squares [lastLag + 1]float64
	total             float64
}

// add takes t over the first rows of the errors.
func (s *laggedSums) add(errors []float64, rows, first, last int) {
	const piece = 2048 // rows at a time, which stay in cache
	buffer := make([]float64, min(len(errors), piece+lastLag))
	for from := 0; from < rows; from += piece {
		own := min(piece, rows-from)
		e := errors[from:min(from+own+last, len(errors))]
		squares := buffer[:len(e)]
		simd.Product(squares, e, e)
		s.total += floats.Sum(squares[:own])
		for lag := first; lag <= last && lag < len(e); lag++ {
			n := min(own, len(e)-lag)
			s.products[lag] += floats.Dot(e[:n], e[lag:][:n])
			s.squares[lag] += floats.Dot(squares[:n], squares[lag:][:n])
		}
	}
}

// Warnings reports a rejection, and gives the remedy.
func (p Portmanteau) Warnings(remedy string) []string {
	if p.PValue >= WarnBelow {
		return nil
	}
	return []string{fmt.Sprintf("The Euler errors are serially correlated (p = %.2g), so the state leaves out something that forecasts growth, and StdErr is likely too small. %s", p.PValue, remedy)}
}

// Null words the hypothesis.
func (p Portmanteau) Null() string {
	return fmt.Sprintf("the Euler errors are uncorrelated at lags %d to %d", p.firstLag, p.firstLag+p.DF-1)
}
