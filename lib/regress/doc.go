// Package regress fits linear regressions to time series.
//
// [Fit] estimates yₜ = xₜ′b + eₜ by least squares. The covariance of b is
//
//	(X′X)⁻¹ B (X′X)⁻¹,   B = Σₜ Σₛ w(t-s) eₜ eₛ xₜ xₛ′,
//
// and [Errors] chooses the weights w. The conventions are those of R's
// sandwich, except that prewhitening and the factor n/(n-k) are applied only
// when asked for, and that all regressors count alike in the choice of lags.
//
// [LongHorizon] regresses rₜ₊₁ + ... + rₜ₊ₕ on xₜ. Its rows overlap, and kernel
// estimators then reject a true null of no predictability far too often. Its
// default is therefore the estimator 1B of Hodrick (1992), which sums the
// regressors backwards in place of the errors forwards:
//
//	B = Σₜ (rₜ₊₁ - r̄)² wₜ wₜ′,   wₜ = xₜ + ... + xₜ₋ₕ₊₁.
//
// It is valid under that null, so use it to test for predictability.
package regress
