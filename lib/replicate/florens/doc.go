// Package florens holds the simulation design of Florens and Simoni,
// "Nonparametric Estimation of an Instrumental Regression: a Bayesian Approach
// Based on Regularized Posterior" (2008), its figures, and studies of package
// npiv on that and other designs.
//
// In the paper's section 5,
//
//	y = z² − 0.5v + ξ,   z = 0.1w₁ + 0.1w₂ + v,
//
// where w₁ and w₂ are standard normal with correlation 0.3, and v and ξ are normal
// with standard deviations 0.27 and 0.05.
package florens
