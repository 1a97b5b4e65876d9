package learning

import (
	"cmp"
	"fmt"
	"math"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/recursion"
)

// Dividend describes the market's cash flow (eq. 114 and 142):
//
//	Δd = μ̄ + Leverage·(Δc - μ̄) + Sigma·η
//
// where η is an independent standard normal, and μ̄ is long-run mean growth at
// the investor's latest estimates. The zero value is the consumption claim.
type Dividend struct {
	Leverage float64 // 0 stands for 1
	Sigma    float64 // per quarter
	Jensen   bool    // subtract Sigma²/2, so that η adds nothing to mean gross growth
}

func (d Dividend) leverage() float64 { return cmp.Or(d.Leverage, 1) }

func (d Dividend) validate() error {
	return check.First(checkLeverage("Dividend.Leverage", d.Leverage),
		checkRange("Dividend.Sigma", d.Sigma, 0, 0.5, "give the standard deviation per quarter in decimals, such as 0.05"))
}

// drift is the part of log dividend growth that no shock moves.
func (d Dividend) drift(longRunMean float64) float64 {
	drift := (1 - d.leverage()) * longRunMean
	if d.Jensen {
		drift -= d.Sigma * d.Sigma / 2
	}
	return drift
}

// logPayoff is the log of (P'+D')/D before any shock, given next quarter's price-dividend ratio.
func logPayoff(drift, ratio float64) float64 { return drift + math.Log1p(ratio) }

// payout is ln E exp(Δd - γΔc) for normal consumption growth, less the drift.
func (d Dividend) payout(prefs *recursion.Prefs, g Growth) float64 {
	exposure := d.leverage() - prefs.Gamma
	return exposure*g.Mean + (exposure*exposure*g.Sigma*g.Sigma+d.Sigma*d.Sigma)/2
}

// noPrice is the error for dividends that grow faster than they are discounted.
func (d Dividend) noPrice(where string) error {
	return check.NoFinitePrice("utility is finite, but the dividend claim has no finite price at %s; change that, "+
		"lower Dividend.Leverage (%.4g), Dividend.Sigma (%.4g) or Beta, or leave Dividend empty to price consumption alone", where, d.leverage(), d.Sigma)
}

// String gives the parameters as summaries print them.
func (d Dividend) String() string {
	text := fmt.Sprintf("leverage %.4g, own σ = %.4g", d.leverage(), d.Sigma)
	if d.Jensen {
		text += ", with the Jensen term"
	}
	return text
}
