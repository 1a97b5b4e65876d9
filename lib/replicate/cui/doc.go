// Package cui holds the designs, studies and published numbers of Cui, Hong and
// Li, "Solving Asset Pricing Models Via Nonparametric Two-Stage Penalized
// B-spline Regression".
//
// # Tables 1 and 2
//
// A [Design] draws a state x from an AR(1) or ARCH process, and makes up a
// discount factor under which a chosen function f is the price-dividend ratio:
//
//	y' = (f(x) + e)/(1 + f(x')),   e normal with variance 0.1.
//
// The paper does not say how it drew y'. This rule satisfies the Euler equation
// exactly, and its variance was fitted to the published tables, so agreement with
// them is weak evidence.
//
// # Tables 3 and 4
//
// An [Economy] is a Lucas tree whose true price is known. A [Race] sets the
// classical solvers against the spline estimators on one sample from it. Where
// growth follows a threshold model, the solvers wrongly take it for an AR(1).
//
// Errors are mean squares over the sample's states X₀…X_{T-1}.
//
// # Section 5
//
// [Apply] fits the ratio to U.S. consumption and joins it to the S&P. Its result
// gives the present values of Figure 12, the split of the dividend yield, and
// the regressions of Tables 5 and 6 and Figures 13 to 16.
//
// # Studies and ledger
//
// [Studies] repeats each design and race 400 times, with the paper's estimator
// and the default of package pspline side by side. The paper's GCV has two readings,
// which we call two-stage GCV (pspline.TwoStage) and structural GCV (pspline.Structural).
// [CompareDesigns], [CompareRaces] and [Forecast.SlopeFigure] chart Tables 1 to 6 with
// the published values. [Ledger] recomputes those, and [Findings] tests the claims.
package cui
