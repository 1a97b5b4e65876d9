// Package lowrank conditions a Gaussian process on noisy linear data without
// forming an n × n matrix. Packages lucas and npiv are built on it.
//
// With prior covariance k, data d = A·f + noise and λ the ratio of noise
// variance to prior scale, the posterior has
//
//	mean = k(x,·)A′(AkA′ + λI)⁻¹d,   var ∝ k(x,x) − k(x,·)A′(AkA′ + λI)⁻¹Ak(·,x).
//
// A pivoted Cholesky factor k ≈ Φ′Φ ([Factor]) turns this into a ridge
// regression of d on X = AΦ′, whose one eigendecomposition ([Ridge]) serves every
// λ. Posteriors for several λ and k are averaged in a [Mixture], which is plain
// data and can be evaluated anywhere. The prior variance that the factor leaves
// out is added back to the posterior variance.
//
// A set of points is a matrix with one row for each variable, and a set of
// functions is a matrix with one row for each function.
package lowrank
