// Package bootstrap gives standard errors and confidence intervals for any
// statistic of a time series.
//
// [Run] redraws whole rows, so the columns keep their joint behaviour, and draws
// them in blocks, so they keep their short-run dependence. The blocks have
// geometric lengths (Politis and Romano 1994) or a fixed one; [BlockLength]
// chooses their size.
//
// With estimate θ, its draws θ*, and Q their quantiles, the intervals at level
// 1 - 2a are
//
//	Percentile   Q(θ*, a) to Q(θ*, 1-a)
//	Basic        2θ - Q(θ*, 1-a) to 2θ - Q(θ*, a)
//	Studentized  θ - s Q(t*, 1-a) to θ - s Q(t*, a),  t* = (θ* - θ)/s*,
//
// where s and s* are the standard errors of the sample and of a draw.
//
// Each draw has its own random stream, so the number of cores changes no digit.
package bootstrap
