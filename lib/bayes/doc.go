// Package bayes holds the priors and posteriors of curves that packages lucas
// and npiv share.
//
// A [Prior] is a Gaussian process: before the data are seen, the curve f has
// mean f₀(x) and
//
//	Cov(f(x), f(x′)) = Variance·exp(−r²)  or  Variance·exp(−r),
//
// where r is the distance between x and x′ in units of Length. The first gives
// smooth curves and the second rough ones. Both packages observe f through
// linear equations with noise, so the [Posterior] is again a Gaussian process,
// a Student process if the noise variance has an [InverseGamma] prior, or an
// average of such processes where the tuning is left to the data.
package bayes
