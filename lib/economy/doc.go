// Package economy solves the calibrated economies that answer the equity premium
// puzzle, simulates them, and sets their annual moments beside data.
//
// Each is a struct of parameters with a Solve method, and has presets:
//
//	LongRunRisk  BansalYaron, BansalKikuYaron   the state is expected growth and its variance
//	Habit        CampbellCochrane               the state is log surplus consumption
//	Markov       MehraPrescott, Barro           the state is the last period's growth
//
// A solved [Economy] gives [Prices] at any state, measures its own [Accuracy],
// and draws a [Path] or the [Moments] of many. [Observed] gives the same moments
// of data, and [Compare] and [CompareModels] make one table of them.
//
// # Units
//
// A year has PerYear periods. Growth and rates are logs, in decimals per period,
// and a ratio is an ex-dividend price over one period's flow. [Prices.Annual]
// converts to a year. Moments are annual.
//
// # Equations
//
// A prime marks the next period, g is the log growth of consumption and Δd that
// of dividends. Given the discount factor M, every economy solves
//
//	PD      = E[M′·exp(Δd′)·(1 + PD′)]                   (1)
//	rf      = -ln E[M′]                                  (2)
//	premium = ln E[exp(Δd′)·(1 + PD′)] - ln PD - rf      (3)
//
// Under Epstein-Zin preferences, with α = 1-γ and ρ = 1-1/ψ,
//
//	ce    = ln E exp(α(g′ + v′)) / α                     (4)
//	v     = ln(1 - β + β exp(ρ·ce)) / ρ                  (5)
//	ln M′ = ln β - γg′ + (α-ρ)(v′ - ce)                  (6)
//	PC    = β/(1-β)·exp(ρ·ce)                            (7)
//
// These have limits at γ = 1 and ψ = 1, and power utility is the case ψ = 1/γ.
// Utility exists if and only if
//
//	Λ = β·exp(ρm) < 1,  m = lim ln E exp(α(g₁ + … + gₙ)) / (αn)      (8)
//
// as Borovička and Stachurski show in "Necessary and Sufficient Conditions for
// Existence and Uniqueness of Recursive Utilities".
package economy
