package florens

import (
	"github.com/pricingkernel/pricingkernel/lib/replicate/internal/finding"
	"github.com/pricingkernel/pricingkernel/lib/replicate/ledger"
)

// Findings tests the main claims on the rows of [Ledger].
func Findings(rows ledger.Ledger) ledger.Findings { return mainClaims.Findings(rows) }

// The paper shows plots of the fit. We take a curve to be recovered if the data
// remove at least half of the prior mean's error.
var mainClaims = finding.Paper{Name: "npiv", Rules: []finding.Rule{
	{Claim: "The regularized posterior closes in on the curve as n grows", Items: `^Consistency`, Criteria: func(v finding.Values) []finding.Criterion {
		fall := func(method string) float64 {
			const item = "Consistency, n = %d, %s, RMS error"
			return v(item, growingSamples[1], method) / v(item, growingSamples[0], method)
		}
		return []finding.Criterion{
			finding.Below("f(Z, W) known: error at n = 2000 over that at 250", fall("conjugate"), 0.9),
			finding.Below("the same with f(Z, W) unknown", fall("kernel"), 0.9),
		}
	}},
	{Claim: "With f(Z, W) unknown, the posterior recovers the curve", Items: `^Figure 3`, Criteria: func(v finding.Values) []finding.Criterion {
		return []finding.Criterion{recovers(v, "Figure 3, %s, kernel, α = 0.3, RMS error", "far prior")}
	}},
	{Claim: "With f(Z, W) known, the posterior recovers the curve", Items: `^(Figure|Section 5)`, Criteria: func(v finding.Values) []finding.Criterion {
		const item = "Figure 1, %s, conjugate, α = 0.3, RMS error"
		return []finding.Criterion{recovers(v, item, "near prior"), recovers(v, item, "far prior")}
	}},
}}

func recovers(v finding.Values, item, prior string) finding.Criterion {
	return finding.Below(prior+": the posterior's error over the prior's", v(item, prior)/v(priorItem, prior), 0.5)
}
