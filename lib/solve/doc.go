// Package solve finds the price-dividend ratio of a Lucas tree by the classical
// numerical methods, for comparison with the estimator in package pspline.
//
// The state x is log growth of consumption, which is also the dividend. With
// power utility the price-dividend ratio f solves the Euler equation
//
//	f(x) = E[ y'·(1 + f(x')) | x ],   y' = β exp(θx'),   θ = 1 - γ.   (1)
//
// # Methods
//
//	Exact, ExactVAR   the series for a Gaussian AR(1) or VAR
//	Markov            the linear system for a Markov chain
//	Quadrature        the threshold model, to about nine digits
//	Perturbation      a Taylor expansion in the state and the shock size
//	Projection        Chebyshev collocation
//	Tauchen, TauchenHussey, Rouwenhorst
//	                  a chain in place of the AR(1), and a cubic through its prices
//	PEA               parameterized expectations, from a sample alone
//	ImprovedPEA       the same, with the expectation taken under an AR(1)
//
// Each returns a [Solution], which is a [curve.Curve].
//
// # Existence
//
// A price is the sum of all discounted dividends. It is finite only if the
// operator g ↦ E[y'·g(x') | x] has a spectral radius below one. For an AR(1) the
// [Radius] is
//
//	β exp(θμ + (θσ/(1-ρ))²/2).   (2)
//
// An approximation will often give numbers where no price exists, so every
// solver tests the radius first and returns [fault.ErrNoFinitePrice]. One that
// does not converge returns [fault.ErrNoConvergence], never its last iterate.
//
// # Accuracy
//
// The Euler-equation error at x is the right side of (1) over the left, less
// one. It needs no true solution. Errors pile up over the life of the asset, so
// a steady error e puts the price off by about e/(1 - radius), and errors at far
// states can do more. So every approximation is also held against [Exact]. It
// reports that as PriceError, and warns above 1%.
package solve
