// Package ledger sets each figure that a paper prints beside ours, and gives it
// a status by one rule.
//
// Let gap be the distance between the two figures, less half a unit of the
// paper's last printed digit. Percentages are of the published figure.
//
// A figure reproduces if the gap is at most 1%. Where ours is simulated, two of
// our Monte Carlo standard errors are allowed instead, up to 5%.
//
// Otherwise it is close if the gap is at most 5%, or within what the paper's own
// method leaves open, which depends on its [Basis]:
//
//	Computed    nothing more
//	Estimated   one published standard error, or 10% if none is printed
//	Simulated   30%
//	SingleDraw  it lies between the 10th and 90th percentiles of our draws
//
// Otherwise it differs, and its note says what is known of why. Where the paper
// shows only a plot, the figure is unpublished.
package ledger
