package collindufresne

import (
	"math"

	"github.com/pricingkernel/pricingkernel/lib/replicate/internal/finding"
	"github.com/pricingkernel/pricingkernel/lib/replicate/ledger"
)

// Findings tests the main claims on the rows of [Ledger].
func Findings(rows ledger.Ledger) ledger.Findings { return mainClaims.Findings(rows) }

// The claims are those that the appendix's sections 3 and 6 sum up.
var mainClaims = finding.Paper{Name: "learning", Rules: []finding.Rule{
	{Claim: "Truncating the prior hardly matters", Items: `truncated`, Criteria: func(v finding.Values) []finding.Criterion {
		const risk, cost = "Figure 1, t=100, price of risk, %s", "Table 1, t=%d, truncated less revealed"
		return []finding.Criterion{
			finding.Below("its effect on the price of risk at 100 quarters, %", 100*math.Abs(v(risk, "truncated")/v(risk, "untruncated")-1), 5),
			finding.Below("its effect on the welfare cost at 100 quarters, points", math.Abs(v(cost, 100)), 1),
			finding.Below("the same at 40 quarters", math.Abs(v(cost, 40)), 1),
		}
	}},
	{Claim: "Most of an unknown mean's cost remains if it is revealed", Items: `^Table 1`, Criteria: func(v finding.Values) []finding.Criterion {
		least := math.Inf(1)
		for _, t := range []int{40, 100, 200, 400, 800} {
			least = min(least, v("Table 1, t=%d, revealed", t)/v("Table 1, t=%d, full learning", t))
		}
		return []finding.Criterion{finding.Above("the least share that remains, in Table 1", least, 0.5)}
	}},
	{Claim: "An unknown variance always adds to the mean's price of risk", Items: `^Figure 4`, Criteria: func(v finding.Values) []finding.Criterion {
		adds := func(t int) float64 {
			return v("Figure 4, unknown both, t=%d", t) - v("Figure 4, unknown mean, t=%d", t)
		}
		return []finding.Criterion{
			finding.Above("what it adds at first", adds(0), 0),
			finding.Above("the least that it adds at 20, 40 and 400 quarters", min(adds(20), adds(40), adds(400)), 0),
		}
	}},
	{Claim: "An unknown variance has a second-order effect", Items: `^Section 3.3|, variance, |σ₂`, Criteria: func(v finding.Values) []finding.Criterion {
		const premium = "Section 3.3, premium, unknown %s"
		known, mean := v("Section 3.2, known mean, premium"), v(premium, "mean")
		return []finding.Criterion{
			finding.Below("what it adds to the premium, over what the mean adds", max(v(premium, "variance")-known, v(premium, "mean and variance")-mean)/(mean-known), 0.25),
			finding.Below("in depressions: the premium over the known one", max(depressionGain(v, 3.9, "variance", 100), depressionGain(v, 5, "variance", 100)), 1.05),
		}
	}},
	{Claim: "A high ψ makes the risk last; a low one reverses the premium", Items: `ψ=0.5|ψ=1|sensitivity|fall in`, Criteria: func(v finding.Values) []finding.Criterion {
		return []finding.Criterion{
			finding.Above("learning risk after a century, at ψ = 2 over ψ = 0.5", v("Section 3.2, t=400, learning risk at ψ=2 over ψ=0.5"), 1.5),
			finding.Below("first premium at ψ = 0.5, %", v("Figure 3, ψ=0.5, t=0, premium"), 0),
		}
	}},
	{Claim: "An unknown mean is still priced after a century", Items: `^(Figure [23]|Section 3.2)`, Criteria: func(v finding.Values) []finding.Criterion {
		over := func(figure int, name string) float64 {
			return v("Figure %d, ψ=2, t=400, %s", figure, name) / v("Section 3.2, known mean, %s", name)
		}
		return []finding.Criterion{
			finding.Above("the premium over that with a known mean", over(3, "premium"), 1.5),
			finding.Above("the same for the price of risk", over(2, "price of risk"), 1.1),
			finding.Above("the same for volatility", over(3, "volatility"), 1.1),
		}
	}},
	{Claim: "An unknown depth of depressions raises the premium for long", Items: `^(Table 2|Section 6.1)`, Criteria: func(v finding.Values) []finding.Criterion {
		least := func(years int) float64 {
			return min(depressionGain(v, 3.9, "mean", years), depressionGain(v, 5, "mean", years))
		}
		return []finding.Criterion{
			finding.Above("the premium over the known one, with a 100-year prior", least(100), 1.5),
			finding.Above("the same with a 300-year prior", least(300), 1.1),
		}
	}},
	{Claim: "Unknown transition probabilities triple the premium", Items: `^Table 3`, Criteria: func(v finding.Values) []finding.Criterion {
		gain := func(column string) float64 {
			return v("Table 3, %s, learned, %s", column, statisticNames[0]) / v("Table 3, %s, known, %s", column, statisticNames[0])
		}
		return []finding.Criterion{finding.AtLeast("the least ratio to the known premium, in Table 3", min(gain("γ=4, β=0.994"), gain("γ=4, β=0.99"), gain("γ=5, β=0.99")), 3)}
	}},
}}

// depressionGain is a premium of Table 2 over that with known parameters.
func depressionGain(v finding.Values, gamma float64, unknown string, years int) float64 {
	return v("Table 2, γ=%v, %s, %d years, %s", gamma, unknown, years, statisticNames[0]) / v("Table 2, γ=%v, known, %s", gamma, statisticNames[0])
}
