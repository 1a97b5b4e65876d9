// Package series holds dated series and the operations that turn levels into
// what an estimator needs.
//
// Operations return a new series and can be chained:
//
//	growth := consumption.Between(series.Quarter(1947, 1), series.Quarter(2016, 1)).LogDiff()
//
// gives log(C[t]/C[t-1]), dated t. Two series are always matched by date, never
// by position. Give series to an estimator's dated call, such as FitSeries, which
// does the same; bare Values have lost their dates, and with them any lag.
//
// # Failures
//
// An operation that cannot be done, such as a window outside the data, a mix of
// frequencies, a difference across a gap or the log of zero, gives a failed
// series, and so does every operation after it. A failure shows in four ways:
//
//   - [Series.Err] returns the cause, which wraps fault.ErrBadInput.
//   - The cause is written once to the standard logger's output, which is
//     standard error unless [log.SetOutput] changed it.
//   - Values is a single NaN, which every estimator refuses and no sum hides.
//   - The summary and the figure state the cause.
//
// # Gaps
//
// An annual, quarterly or monthly series has a row for every period from its
// first value to its last; a period without a value, a gap, holds NaN. A gap
// stays at its own date through windows, lags, arithmetic and aggregation, and
// the summary warns of it. Differences and [Join] fail at a gap. Choose a window
// without it, or call [Series.Interpolate].
//
// A [Daily] series has rows for the days observed only, so it also serves for
// weekly and irregular data. Its lags and differences count rows. Up to ten absent
// weekdays are a holiday or a closure; a longer hole is a gap.
package series
