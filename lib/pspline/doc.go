// Package pspline estimates the price-dividend ratio as a function of the state
// of the economy, with no model of how that state moves. It follows Cui, Hong
// and Li, "Solving Asset Pricing Models Via Nonparametric Two-Stage Penalized
// B-spline Regression".
//
// # The model
//
// The price-dividend ratio f solves the Euler equation
//
//	f(x) = E[y′ (1 + f(x′)) | x]                                    (1)
//
// where a prime marks next period and y′ is the stochastic discount factor
// times gross dividend growth. In [Fit] the state x is log consumption growth,
// the dividend is consumption, and y′ = β exp((1-γ) x′). [FitStates] allows a
// second state variable, [FitFiltered] a hidden one, and [FitDiscounted] any y′.
// The ratio is price over one period's dividend: divide by 4 to compare a quarterly
// fit with annual ratios.
//
// # The estimators
//
// Write f(x) = φ(x)ᵀa, where φ holds B-splines on equally spaced knots over the
// range of the data. The error in (1), e′ = y′(1 + f(x′)) - f(x), cannot be
// predicted from x, so φ(x) are instruments. With G = Σ w φφᵀ and
// C = Σ w y′ φφ′ᵀ over the sample, and aᵀPa the sum of squared differences of
// the coefficients, the default [Galerkin] fit solves
//
//	(G - C + λP) a = C 1                                            (2)
//
// It chooses the penalty λ by restricted maximum likelihood (REML). A pilot fit
// has weights w = 1. The size of e′ grows with 1+f, so the fit is repeated with
// w = 1/(1+f)² if that raises the likelihood.
//
// With Ψ the matrix of rows φ - y′φ′ and Ψ̂ its projection on the instruments, which
// may have a basis of their own, the paper's equation 5 minimises
//
//	|y - Ψ̂a|² + λ aᵀPa                                              (3)
//
// and chooses λ by generalized cross-validation (GCV). Its criterion can be read in
// two ways, and we do not know which the authors ran: [TwoStage], "two-stage GCV",
// and [Structural], "structural GCV". All three methods take time in proportion to
// the sample and never form a design matrix.
//
// # Does a price exist?
//
// Discounted dividends sum only if the operator f → E[y′ f(x′) | x] has a
// spectral radius below 1. Every fit estimates it by the largest real eigenvalue
// of (G + λP)⁻¹C in the pilot, and refuses with [fault.ErrNoFinitePrice] at 1
// or more. A fitted curve can look sound when no price exists, so simulation
// studies that want every draw must ask with [Options.AllowNoPrice].
//
// # Standard errors and bands
//
// Standard errors are sandwich estimates that allow heteroskedasticity, and serial
// correlation up to [Options.Lags], and take λ and the weights as fixed. Bands come
// from a less smoothed fit, and allow for smoothing bias and serial correlation. They
// are formed for the dividend yield 1/f, whose error is nearer to normal, and then
// inverted. So they reach further up than down, and the upper edge can be infinite.
// docs/accuracy.md gives their measured coverage.
package pspline
