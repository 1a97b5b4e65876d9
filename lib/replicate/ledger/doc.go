// Package ledger sets each figure that a paper prints beside ours, and gives it
// a status by one rule. Percentages are of the published number.
//
// A figure reproduces if ours rounds to it, or is within 1%. Where ours is
// simulated, two of our Monte Carlo standard errors are also allowed, up to 5%.
//
// Otherwise it is close if ours is within one unit of its last digit, or 5%, or
// what the paper's own method leaves open, which depends on its [Basis]:
//
//	Computed    nothing more
//	Estimated   one published standard error, or ours if that is illegible, or else 10%
//	Simulated   30%
//	SingleDraw  it lies between the 10th and 90th percentiles of our draws
//
// Otherwise it differs, and its note says what is known of why. Where the paper
// shows only a plot, the figure is unpublished.
//
// A figure of the opposite sign always differs. One printed as a whole number
// reproduces only if ours rounds to it. If ours is whole too, it is a count, and
// only the paper's own noise can make it close.
//
// A row with a [Reason] is shown but not counted. Each row names the claim that it
// supports, and a [Finding] says whether that claim holds on our numbers.
package ledger
