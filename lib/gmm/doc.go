// Package gmm estimates models by the generalized method of moments.
//
// A model says that q moments uₜ(θ) have mean zero at the true k parameters.
// With g their sample mean over n rows, the estimate minimises
//
//	g(θ)′ W g(θ).
//
// The efficient weight is W = S⁻¹, where S is the long-run covariance of uₜ;
// [Weighting] says how it is reached and [Covariance] how S is estimated. The
// covariance of the estimate is (G′S⁻¹G)⁻¹/n, with G = ∂g/∂θ′ and S both taken
// at the estimate. Hansen's J = n g′Wg, with the W that was minimised, tests the
// q - k moments to spare. These are the conventions of R's gmm.
//
// [Fit] takes any moments. [Euler] and [EulerAssets] take those of Hansen and
// Singleton (1982), for gross consumption growth Gₜ, gross returns Rₜ and
// instruments zₜ₋₁:
//
//	uₜ = (β Gₜ^(-γ) Rₜ - 1) ⊗ zₜ₋₁.
//
// Consumption growth is hard to forecast, so these moments say little about γ
// and its standard error misleads. [EulerResult.SSet] gives a confidence set
// that holds however weak they are, and [HansenJagannathan] asks whether the
// discount factor is volatile enough to price the assets at all.
package gmm
