// Package fault names the kinds of error that the library returns.
//
// Every error that data or parameters cause wraps one of these values, and its
// message names the argument, the row where there is one, and the remedy. Rows
// in messages count from 0, as Go's slices do; lines of a file count from 1.
// Tell the kinds apart with [errors.Is].
package fault

import "errors"

var (
	// ErrBadInput marks data or settings that cannot be used as given.
	ErrBadInput = errors.New("bad input")
	// ErrNoFinitePrice marks an economy in which discounted payoffs do not sum.
	ErrNoFinitePrice = errors.New("no finite price")
	// ErrNotIdentified marks data that cannot pin down what was asked for.
	ErrNotIdentified = errors.New("not identified")
	// ErrNoConvergence marks an iteration that did not reach its tolerance.
	ErrNoConvergence = errors.New("no convergence")
)
