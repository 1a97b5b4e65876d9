// Package hypothesis holds the chi-squared tests that regressions and GMM share.
//
// For an estimate b with covariance V, the Wald statistic of the q linear
// restrictions Rb = r is
//
//	W = (Rb - r)′ (R V R′)⁻¹ (Rb - r),
//
// which under the null is chi-squared with q degrees of freedom in large samples.
package hypothesis
