// Package learning prices assets in economies where an investor with
// Epstein-Zin preferences learns the parameters of consumption growth. It
// follows the online appendix of Collin-Dufresne, Johannes and Lochstoer,
// "Parameter Learning in General Equilibrium: The Asset Pricing Implications",
// whose sections and equations the comments cite.
//
// Beliefs about a fixed parameter are a martingale, so each revision is
// permanent. An investor who prefers early resolution of uncertainty therefore
// treats learning as a long-run risk, even when growth itself is i.i.d.
//
// # Economies
//
// Each is a struct of parameters with a Solve method:
//
//	UnknownMean         i.i.d. growth with an unknown mean; closed forms at ψ = 1
//	ContinuousTime      the same in continuous time, at ψ = 1
//	UnknownVariance     an unknown variance, with or without the mean
//	KnownRegimes        good times and depressions, with everything known
//	UnknownTransitions  how often depressions come and how long they last
//	UnknownDepression   the mean or variance of growth in a depression
//	UnknownGrowth       the same in both regimes
//	UnknownModel        i.i.d. growth against long-run risk
//
// A solved economy gives [Prices] at any date and belief through At, follows a
// given history through Follow, draws histories through its [Simulator], and
// estimates its own numerical error through Accuracy. [Revelation] measures
// what an uncertain parameter costs in any model, without solving for learning.
//
// To draw a [Field] of the prices, use [Profiles.Draw], or [Path.Series] along a dated history.
//
// # Units
//
// A period is a quarter, growth is in logs, and every rate is a decimal per
// quarter. [Prices.Annual] converts to a year.
//
// # The recursion
//
// With α = 1-γ, ρ = 1-1/ψ and v = ln(V/C), every economy solves
//
//	ce   = ln E exp(α(v' + Δc)) / α
//	v    = ln(1 - β + β exp(ρ·ce)) / ρ
//	ln M = ln β - γΔc + (α-ρ)(v' - ce)
//	PC   = β/(1-β)·exp(ρ·ce)
//	PD   = E[M·exp(Δd)·(1 + PD')]
//
// where the expectation is the investor's, and the primes are next quarter's
// values at the updated beliefs. In logs this needs no large powers, and it has
// limits at γ = 1 and ψ = 1. Time-separable utility is the case γ = 1/ψ.
//
// Learning ends in an economy with known parameters, so the recursion runs
// backwards from one. Prices are finite if they are so in each such economy
// that the prior allows (section 5.3). Solve checks that first, for consumption
// and for dividends, and its error names the bound at fault.
package learning
