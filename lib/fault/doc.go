// Package fault names the kinds of error that the library returns.
//
// Every error that data or parameters cause wraps one of these values, and its
// message names the argument, the row where there is one, and the remedy. Rows
// in messages count from 0, as Go's slices do; lines of a file count from 1.
// Tell the kinds apart with [errors.Is].
package fault
