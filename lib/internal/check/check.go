// Package check holds the input checks that the public packages share, so that
// one mistake gets one message everywhere. What cannot be right is an error, and
// what is only doubtful is a warning for the result to keep.
package check

import (
	"fmt"
	"math"

	"github.com/pricingkernel/pricingkernel/lib/fault"
)

// BadInput returns an error that wraps [fault.ErrBadInput].
func BadInput(format string, args ...any) error {
	return wrap(fault.ErrBadInput, format, args)
}

// NoFinitePrice returns an error that wraps [fault.ErrNoFinitePrice].
func NoFinitePrice(format string, args ...any) error {
	return wrap(fault.ErrNoFinitePrice, format, args)
}

// NotIdentified returns an error that wraps [fault.ErrNotIdentified].
func NotIdentified(format string, args ...any) error {
	return wrap(fault.ErrNotIdentified, format, args)
}

// NoConvergence returns an error that wraps [fault.ErrNoConvergence].
func NoConvergence(format string, args ...any) error {
	return wrap(fault.ErrNoConvergence, format, args)
}

func wrap(kind error, format string, args []any) error {
	return fmt.Errorf("%w: %w", kind, fmt.Errorf(format, args...))
}

// First returns the first error that is not nil, so that checks can be listed.
func First(errs ...error) error {
	for _, err := range errs {
		if err != nil {
			return err
		}
	}
	return nil
}

// IsFinite reports whether v is neither NaN nor infinite.
func IsFinite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

// Guard runs code that calls a user's function, and returns the cause of its
// panic, if any. From another goroutine that panic would end the program.
func Guard(call func()) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
	}()
	call()
	return nil
}
