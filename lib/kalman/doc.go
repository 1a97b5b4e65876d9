// Package kalman finds a hidden state in growth that is not Markov in itself, as
// section 3.3 of Cui, Hong and Li, "Solving Asset Pricing Models Via Nonparametric
// Two-Stage Penalized B-spline Regression", suggests.
//
// # The model
//
// Log growth g is a mean, a persistent component h that nobody sees, and noise:
//
//	g = μ + h + τη,   h′ = ρh + σz′                                  (1)
//
// with independent standard normal η and z′. It is a [process.HiddenAR1], and an
// ARMA(1,1).
//
// # The filter
//
// Let m be the forecast of next period's growth from growth so far, and P the
// variance of h′ given the same. From m = μ and P = σ²/(1-ρ²), each period brings
//
//	m′ = μ + ρ(m - μ) + ρP/(P + τ²)·(g′ - m),   P′ = ρ²Pτ²/(P + τ²) + σ²   (2)
//
// P soon settles, and then m holds all that the past says of future growth. So m,
// expected growth, is a state on which to price: pass the result to
// pspline.FitFiltered, or [Result.ExpectedSeries] as a dated state to any estimator.
// The price is that of an investor who sees growth and not h.
//
// # The fit
//
// The forecast errors g′ - m are independent with variance P + τ², which gives the
// exact likelihood. [Fit] maximizes it over a grid of ρ and of h's share in the
// variance of growth, and refines the best point; μ and the scale have closed forms.
// Standard errors are sandwich estimates, which do not need normal shocks. The
// parameters come from the whole sample, so m is not an out-of-sample forecast.
package kalman
