// Package npiv estimates a nonparametric instrumental regression,
//
//	Y = φ(Z) + U,   E[U | W] = 0,
//
// in which the regressors Z may be correlated with U. It follows Florens and
// Simoni, "Nonparametric Estimation of an Instrumental Regression: a Bayesian
// Approach Based on Regularized Posterior" (2008). The data see φ only through
// Kφ = E[φ(Z) | W], which smooths it, so some regularization is always needed.
// Exogenous [Covariates] may be added, linearly.
//
// # The default
//
// [Moments], which is not in the paper, needs no law for Z given W, no bandwidth
// and no α. U is uncorrelated with polynomials in the ranks of W, of which it
// takes up to √n and at most 100. A Gaussian-process prior on φ is conditioned on
// those sample moments, weighted for heteroskedasticity and on request for
// serial correlation. The posteriors for 41 prior variances and up to 9 prior
// lengths are averaged by marginal likelihood.
//
// # The paper's estimators
//
// These use the reduced form Y = Kφ(W) + ε with ε ~ N(0, σ²). Under the prior
// φ ~ GP(φ₀, Ω), the regularized posterior mean is
//
//	φ₀ + ΩK*(KΩK* + (σ² + nα)I)⁻¹(y − Kφ₀).
//
// K comes from a normal law for Z given W that is known ([Conjugate],
// [Independent]) or learned from a second sample ([TwoStep]), or from a kernel
// smoother ([Kernel]). A positive α acts as a tighter prior with wider bands.
//
// [Sieve] and [Naive] are there for comparison. With weak instruments every
// method leans towards the naive fit and its bands are too narrow; a result warns
// of that. docs/accuracy.md has measured errors and coverage.
package npiv
