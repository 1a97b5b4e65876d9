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
