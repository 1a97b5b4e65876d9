// Package beliefs deduces investors' beliefs from the Euler equation and tests
// whether they are rational, after Chernozhukov and Morozov, "Econometric
// Evaluation of Rational Belief Models".
//
// Let c be log consumption growth and r the log return. The conditional
// stationary measure is what history alone predicts: (c, r) at t+1 is normal
// with mean mₜ and covariance Sₜ, both linear in what is known at t and fitted
// by least squares. It misprices the return by
//
//	kₜ = ln β - γ m₁ₜ + m₂ₜ + (γ² S₁₁ₜ - 2γ S₁₂ₜ + S₂₂ₜ)/2.
//
// A belief adds to one mean the sentiment μₜ that makes the Euler equation hold
// (the paper's 4.24, whose α is -γ): μₜ = -kₜ to m₂ₜ in system R, and
// μₜ = kₜ/γ to m₁ₜ in system C.
//
// Beliefs are rational if on average they agree with history. For a function g
// of the system's variable, the score is
//
//	mean over the window of the believed E g  -  mean over all rows of g,
//
// where the window is the last seventh of the sample. [Fit] finds the beliefs
// and [Result.Test] bootstraps their scores. [Result.SupTest] takes the largest
// score of g = 1{y ≤ δ} over every δ, and so compares whole distributions.
//
// That is the paper's example. For its general method:
//
//   - With Options.Horizon K, c and r are sums over K periods, and β becomes βᴷ.
//   - Each of Data.Assets has an Euler equation and a sentiment of its own.
//   - [SystemV] adds -2kₜ to S₂₂ₜ. [SystemCR] takes μₜ = kₜ/γ for growth from the
//     bill's equation, and then each return's sentiment from its own.
//   - With Options.Learning, mₜ and Sₜ are fitted only to what was known at t.
//   - A [Model] replaces the normal law or the Euler equation.
//
// Sentiments are the model's pricing errors under another name, so wrong
// preferences look the same as sentiments. A discount factor fitted to the
// return itself, as in the paper, absorbs any lasting bias; see [Method].
package beliefs
