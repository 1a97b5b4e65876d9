package simoni

import (
	"github.com/pricingkernel/pricingkernel/lib/replicate/internal/finding"
	"github.com/pricingkernel/pricingkernel/lib/replicate/ledger"
)

// Findings tests the main claims on the rows of [Ledger].
func Findings(rows ledger.Ledger) ledger.Findings { return mainClaims.Findings(rows) }

// The paper shows plots and says that they show a good fit. We take that to mean
// that the data remove at least half of the prior mean's error.
var mainClaims = finding.Paper{Name: "lucas", Rules: []finding.Rule{
	{Claim: "The posteriors close in on the price as T grows", Items: `^Consistency`, Criteria: func(v finding.Values) []finding.Criterion {
		fall := func(method string) float64 {
			const item = "Consistency, T = %d, %s, α from the data, RMS error"
			return v(item, growingSamples[1], method) / v(item, growingSamples[0], method)
		}
		return []finding.Criterion{
			finding.Below("Tikhonov: error at T = 2000 over that at 250", fall("Tikhonov"), 0.9),
			finding.Below("the same for the g-prior", fall("g-prior"), 0.9),
		}
	}},
	{Claim: "The classical solution can stand for the true price", Items: `no prior`, Criteria: func(v finding.Values) []finding.Criterion {
		return []finding.Criterion{finding.Below("its RMS error, for a price of about 32", v("Figures 1-2, no prior, classical, h = 0.1, RMS error"), 1)}
	}},
	{Claim: "With an extended g-prior the posterior fits well", Items: `^Figure 2`, Criteria: fitsWell("Figure 2, %s, g-prior, α = 0.3, RMS error")},
	{Claim: "At α = 0.3 the Tikhonov posterior fits well", Items: `^Figure`, Criteria: fitsWell("Figure 1, %s, Tikhonov, α = 0.3, RMS error")},
}}

func fitsWell(item string) func(finding.Values) []finding.Criterion {
	return func(v finding.Values) (criteria []finding.Criterion) {
		for _, p := range priors() {
			criteria = append(criteria, finding.Below(p.name+": the posterior's error over the prior's", v(item, p.name)/v(priorItem, p.name), 0.5))
		}
		return criteria
	}
}
