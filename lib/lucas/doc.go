// Package lucas estimates asset prices in a Lucas tree economy as a function of
// its state, without assuming a law of motion. It follows Simoni, "Bayesian
// Nonparametric Estimation of Asset Pricing Functionals" (2009).
//
// With output Y and discount factor M = β(Y′/Y)^−γ, the price solves
//
//	p(Y) = E[M·(Y′ + p(Y′)) | Y],   that is   (I − K)p = r.
//
// Where only growth is stationary, the form [PriceDividend] takes gross growth
// as the state and solves v(Y) = E[βY′^(1−γ)·(1 + v(Y′)) | Y] (the paper's eq. 9).
// [FitDiscounted] solves that equation for any discount factor and any dividend, and
// [FitTrees] prices each of several trees.
//
// # The default
//
// [Moments], which is not in the paper, needs no bandwidth and no α. The Euler
// error M·(Y′ + p(Y′)) − p(Y) is uncorrelated with every function of Y. A
// Gaussian-process prior on p is conditioned on its sample covariances with
// polynomials in the normal scores of Y, and the posteriors for 41 prior
// variances and 6 prior lengths are averaged by marginal likelihood. For a
// ratio, or several trees, the prior is centred on the classical solution,
// whose level it keeps.
//
// # The paper's estimators
//
// These replace K by a kernel estimate, see [Operator]. [Classical] inverts
// I − K̂. The others project the equation once more, K̂*r̂ = Ĥp + U with
// Ĥ = K̂*(I − K̂) and Var U = Σ = σ²K̂*K̂/T, which makes it ill-posed. Under the
// prior p ~ GP(p₀, Ω), [Tikhonov] has the posterior mean
//
//	p₀ + ΩĤ*(αI + Σ + ĤΩĤ*)⁻¹(K̂*r̂ − Ĥp₀).
//
// [Hilbert] puts αΩ^−s in place of αI, [GPrior] takes Ω ∝ (K̂*K̂)^s and needs no
// further regularization, and [Student] gives σ² a prior.
//
// The eigenvalues of ĤΩĤ* are tiny, so the paper's α = 0.3 leaves the posterior
// at the prior. A result warns when that happens. [Exact] gives true prices to
// check against, and docs/accuracy.md has measured errors and coverage.
package lucas
