// Package study runs Monte Carlo experiments.
//
// A [Study] names some outcomes and gives a function that simulates one
// replication. [Study.Run] calls it on all cores and returns every value with a
// table. Replication i draws from its own random stream, which depends only on
// the seed and on i. So the number of cores, an interruption and a split into
// shards change no digit, and raising Reps extends the same experiment.
//
// # Monte Carlo error
//
// Over the n replications that gave a value, with standard deviation s and
// sample quantiles Q, the standard errors are
//
//	mean:    s / √n                                                (1)
//	median:  (Q(½+h) − Q(½−h)) / (2h) / (2√n),   h = 1.96 / (2√n)  (2)
//
// Equation 2 is the width of the median's distribution-free 95% interval in
// standard errors, so it holds for outcomes whose mean does not exist.
//
// # Failures
//
// A replication that returns an error or panics, and a value that is NaN or
// infinite, are left out of the statistics. Every table counts them by cause,
// and Result.Failures lists each one.
//
// # Long studies
//
// With Options.Dir, replications are saved as they finish, and the same call
// resumes after any interruption. A folder that holds another experiment is
// refused. [Study.RunShard] computes a part of the study, and [Study.Merge] or
// [Load] put the parts together. Package batch gives a study a command line
// that does all this and submits to Slurm.
package study
