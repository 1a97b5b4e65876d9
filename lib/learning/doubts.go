package learning

import (
	"fmt"
	"math"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
)

// This file holds the doubts about a model that still allow a solution.

// Rates and shocks of a quarter beyond these are likelier to be in percent.
const (
	usualRate     = 0.05
	usualSigma    = 0.15
	usualDisaster = 0.6 // which may come all in one quarter
)

func sizeDoubts(name string, v, usual float64) []string {
	if math.Abs(v) > usual {
		return []string{check.Percent(name, v)}
	}
	return nil
}

func (g Growth) doubts(name string) []string {
	return append(sizeDoubts(name+".Mean", g.Mean, usualRate), sizeDoubts(name+".Sigma", g.Sigma, usualSigma)...)
}

func (r Regimes) doubts() []string {
	return append(r.Good.doubts("Regimes.Good"), sizeDoubts("Regimes.Depression.Mean", r.Depression.Mean, usualDisaster)...)
}

func (n Normal) doubts(name string, usual float64) []string {
	warnings := sizeDoubts(name+".Mean", n.Mean, usual)
	if n.known() && (n.Lo != 0 || n.Hi != 0) {
		warnings = append(warnings, fmt.Sprintf("%[1]s.A is 0, so the mean is known, nothing is learned about it, and %[1]s.Lo and %[1]s.Hi are ignored. "+
			"In Go 1/40 is 0: for a prior worth 40 quarters, write 1.0/40.", name))
	}
	return warnings
}

func (g InverseGamma) doubts(name string) (warnings []string) {
	if sigma := math.Sqrt(g.Mean); sigma > 0.07 {
		warnings = append(warnings, fmt.Sprintf("%s.Mean is a variance, and gives growth a standard deviation of %.2g a quarter. If it is the standard deviation, or in percent, give the variance in decimals, such as 0.0165*0.0165.", name, sigma))
	}
	if g.known() && (g.Lo != 0 || g.Hi != 0) {
		warnings = append(warnings, fmt.Sprintf("%[1]s.DF is 0, so the variance is known, nothing is learned about it, and %[1]s.Lo and %[1]s.Hi are ignored.", name))
	}
	return warnings
}

// noting adds warnings, such as an economy's, that leave the state inside the
// solved range.
func (p Prices) noting(warnings []string) Prices {
	if len(warnings) > 0 {
		p.Warnings = slices.Concat(p.Warnings, warnings)
	}
	return p
}
