package chernozhukov

import (
	"github.com/pricingkernel/pricingkernel/lib/replicate/internal/finding"
	"github.com/pricingkernel/pricingkernel/lib/replicate/ledger"
)

// Findings tests the main claims on the rows of [Ledger].
func Findings(rows ledger.Ledger) ledger.Findings { return mainClaims.Findings(rows) }

// The claims are those of the abstract and of section 4.3.
var mainClaims = finding.Paper{Name: "beliefs", Rules: []finding.Rule{
	{Claim: "Sentiments are the dominant source of volatility", Items: `price of risk`, Criteria: func(v finding.Values) []finding.Criterion {
		const beliefs, consumption = "median price of risk, beliefs", "median price of risk, consumption"
		return []finding.Criterion{
			finding.Above("system C: beliefs' price of risk, less consumption's", v(inC+beliefs)-v(inC+consumption), 0),
			finding.Above("the same in system R", v(inR+beliefs)-v(inR+consumption), 0),
		}
	}},
	{Claim: "Beliefs are pessimistic on average", Items: `historical mean|mean implied`, Criteria: func(v finding.Values) []finding.Criterion {
		const believed, historical = "mean implied by beliefs", "historical mean"
		return []finding.Criterion{
			finding.Below("consumption: believed less historical mean, % a month", 100*(v(inC+believed)-v(inC+historical)), 0),
			finding.Below("the same for returns", 100*(v(inR+believed)-v(inR+historical)), 0),
		}
	}},
	{Claim: "Beliefs improve forecasts of consumption, but not of returns", Items: `RMSE`, Criteria: func(v finding.Values) []finding.Criterion {
		const believed, stationary = "RMSE of the believed forecast", "RMSE of the stationary forecast"
		return []finding.Criterion{
			finding.Below("consumption: believed over stationary forecast's RMSE", v(inC+believed)/v(inC+stationary), 1),
			finding.Above("the same for returns", v(inR+believed)/v(inR+stationary), 1),
		}
	}},
	{Claim: "The canonical test passes system C and rejects system R", Items: `canonical`, Criteria: func(v finding.Values) []finding.Criterion {
		return []finding.Criterion{
			finding.Above("p-value of system C", v("Figure 5, system C, canonical p-value"), 0.05),
			finding.Below("p-value of system R", v("Figure 6, system R, canonical p-value"), 0.05),
		}
	}},
	{Claim: "Allowing for finite history, both systems pass as rational", Items: `Bonferroni`, Criteria: func(v finding.Values) []finding.Criterion {
		return []finding.Criterion{
			finding.Above("Bonferroni p-value of system C", v("Figure 5, system C, Bonferroni p-value"), 0.05),
			finding.Above("the same of system R", v("Figure 6, system R, Bonferroni p-value"), 0.05),
		}
	}},
}}

const inC, inR = "Section 4.3, system C, ", "Section 4.3, system R, "
