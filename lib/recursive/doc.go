// Package recursive prices assets under Epstein-Zin preferences from a sample of growth
// and states, with no model of how they move. It builds on Christensen, "Nonparametric
// Stochastic Discount Factor Decomposition" (2017), and allows any elasticity ψ.
//
// With α = 1 − γ, ρ = 1 − 1/ψ, log growth g and a prime for next period,
//
//	ce = ln E[exp(α(g′ + v′))]/α       v = ln(1 − β + β·exp(ρ·ce))/ρ
//	N′ = exp(α(g′ + v′ − ce))          rc′ = g′ − ln β + ρ(v′ − ce)
//	M′ = N′·exp(−rc′)                  PC = β/(1 − β)·exp(ρ·ce),  κ = PC/(1 + PC).
//
// Here v is log utility over consumption, rc the log return on wealth, M the discount
// factor and PC wealth over consumption.
//
// # The estimator
//
// Each step finds a penalized spline f, as in package pspline, whose residual cannot be
// forecast from the state. An eigenfunction's level is free, so its mean coefficient ā
// holds the log of the eigenvalue. With z = Δd′ − g′ and tilt(u) = (exp(αu) − 1)/α,
//
//  1. tilt(g′ + f′ − f − ā) gives long-run risk-adjusted growth m = ā. Utility exists if
//     Λ = β·exp(ρm) is below 1 (Borovička and Stachurski 2020). REML here chooses the penalty.
//  2. tilt(g′ + v′ − ce) gives ce.
//  3. N(κ′·exp(z + f′ − f − ā) − 1) gives the radius exp(ā), which must be below 1.
//  4. N(exp(z − f)(1 − κ′ + κ′·exp f′) − 1) gives f = ln(PD/PC), and so the return R.
//  5. N − M·exp f gives the risk-free rate rf.
//  6. (1 − M·exp rf)(R·exp(−rf) − 1) − f gives the premium ln(1 + f), under its own penalty.
//  7. M·exp(f′ − f − ā) − N gives the permanent part of M, and the long-run yield −ā.
//
// Standard errors come from one sandwich for all the steps. Estimating M cancels most of
// its noise, so do not hand Discount to pspline.FitDiscounted, which cannot know that.
//
// The states must hold all that forecasts growth. If one is left out the premium can be a
// tenth of the truth, with narrow bands; docs/accuracy.md has the figures.
package recursive
