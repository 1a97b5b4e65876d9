package calibrations

import (
	"github.com/pricingkernel/pricingkernel/lib/replicate/internal/finding"
	"github.com/pricingkernel/pricingkernel/lib/replicate/ledger"
)

// Findings tests the main claims on the rows of [Ledger].
func Findings(rows ledger.Ledger) ledger.Findings { return mainClaims.Findings(rows) }

// A large premium is half of the historical 6%, and a low rate twice the historical 1%.
const largePremium, lowRate = 3, 2

// The claims are worded from the figures that we have, many of them at second hand.
var mainClaims = finding.Paper{Name: "economy", Rules: []finding.Rule{
	{Claim: "Power utility gives only a small premium", Items: `^Mehra`, Criteria: func(v finding.Values) []finding.Criterion {
		return []finding.Criterion{finding.Below("the largest premium, %", v("Mehra and Prescott, largest premium (%%)"), 1)}
	}},
	{Claim: "Long-run risk gives a large premium with a low risk-free rate", Items: `^(Bansal|Beeler)`, Criteria: func(v finding.Values) []finding.Criterion {
		const item = "Bansal and Yaron (second-hand), %s (%%)"
		return premiumAndRate(v(item, "simple excess return"), v(item, "risk-free rate"))
	}},
	{Claim: "The long-run-risk economy has a finite utility", Items: `^Borovička`, Criteria: func(v finding.Values) []finding.Criterion {
		const item = "Borovička and Stachurski, Λ at γ = %v"
		return []finding.Criterion{finding.Below("the largest Λ", max(v(item, 7.5), v(item, 10), v(item, 12.5)), 1)}
	}},
	{Claim: "Log-linear solutions overstate the premium and the volatility of prices", Items: `^Pohl`, Criteria: func(v finding.Values) []finding.Criterion {
		const item = "Pohl, Schmedders and Wilms (second-hand), error in the %s"
		return []finding.Criterion{
			finding.Above("error in the excess return, points", v(item, "excess return (points)"), 0.5),
			finding.Above("error in the s.d. of log price-dividend, %", v(item, "s.d. of log price-dividend (%)"), 10),
		}
	}},
	{Claim: "A coarse grid overstates the premium of the habit economy", Items: `^Wachter|17 points`, Criteria: func(v finding.Values) []finding.Criterion {
		return []finding.Criterion{finding.Above("the premium on 17 points over the accurate one",
			v("Campbell and Cochrane, Table 2, 17 points, excess return (%%)")/v("Wachter, finest grid (second-hand), excess return (%%)"), 1.25)}
	}},
	{Claim: "Habits give a large premium", Items: `^Campbell`, Criteria: func(v finding.Values) []finding.Criterion {
		return []finding.Criterion{finding.Above("the accurate solution's premium, %", v("Campbell and Cochrane, Table 2, accurate, excess return (%%)"), largePremium)}
	}},
	{Claim: "Disasters give a large premium with a low risk-free rate", Items: `^Barro`, Criteria: func(v finding.Values) []finding.Criterion {
		const item = "Barro (second-hand), %s (%%)"
		return premiumAndRate(v(item, "expected return")-v(item, "risk-free rate"), v(item, "risk-free rate"))
	}},
	{Claim: "Risk aversion raises the kernel's entropy but not the long-run yield", Items: `^Christensen`, Criteria: func(v finding.Values) []finding.Criterion {
		rise := func(name string) float64 {
			return v("Christensen, %s, γ = 30", name) / v("Christensen, %s, γ = 20", name)
		}
		return []finding.Criterion{
			finding.Above("entropy at γ = 30 over that at 20", rise("entropy"), 1),
			finding.Below("the same for the long-run yield", rise("long-run yield"), 1),
		}
	}},
}}

func premiumAndRate(premium, rate float64) []finding.Criterion {
	return []finding.Criterion{finding.Above("the premium, %", premium, largePremium), finding.Below("the risk-free rate, %", rate, lowRate)}
}
