// Package check holds the input checks that the public packages share, so that
// one mistake gets one message everywhere.
package check

import (
	"fmt"
	"math"
	"slices"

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

// Number requires a finite parameter.
func Number(name string, v float64) error {
	if !IsFinite(v) {
		return BadInput("%s is %v; it must be a finite number", name, v)
	}
	return nil
}

// Positive requires a finite parameter above zero.
func Positive(name string, v float64) error {
	if !IsFinite(v) || v <= 0 {
		return BadInput("%s is %v; it must be a finite number above 0", name, v)
	}
	return nil
}

// NonNegative requires a finite parameter of zero or more.
func NonNegative(name string, v float64) error {
	if !IsFinite(v) || v < 0 {
		return BadInput("%s is %v; it must be a finite number of 0 or more", name, v)
	}
	return nil
}

// Count requires a whole-number setting from lo to hi.
func Count(name string, n, lo, hi int) error {
	if n < lo || n > hi {
		return BadInput("%s is %d; it must be from %d to %d", name, n, lo, hi)
	}
	return nil
}

// Level requires a coverage level strictly between 0 and 1.
func Level(level float64) error {
	if level > 0 && level < 1 {
		return nil
	}
	return BadInput("level is %v; it must lie between 0 and 1, such as 0.95", level)
}

// Finite requires a column without NaN or infinities.
func Finite(name string, x []float64) error {
	for i, v := range x {
		if !IsFinite(v) {
			return BadInput("%s[%d] is %v; fill row %d or choose a window without it", name, i, v, i)
		}
	}
	return nil
}

// AllPositive requires a finite column above zero, as levels and gross rates are.
func AllPositive(name string, x []float64) error {
	for i, v := range x {
		if v <= 0 {
			return BadInput("%s[%d] is %v; every row must be above 0 (levels or gross rates, not logs or net rates)", name, i, v)
		}
	}
	return Finite(name, x)
}

// Rows requires a column of at least the given length.
func Rows(name string, x []float64, least int) error {
	if len(x) < least {
		return BadInput("%s is too short: it has %d rows and needs at least %d", name, len(x), least)
	}
	return nil
}

// SameLength requires two columns to have equally many rows.
func SameLength(nameA string, a []float64, nameB string, b []float64) error {
	if len(a) != len(b) {
		return BadInput("%s has %d rows but %s has %d; align them to the same length first", nameA, len(a), nameB, len(b))
	}
	return nil
}

// Varies requires a column whose spread is more than rounding noise.
func Varies(name string, x []float64) error {
	if len(x) == 0 {
		return BadInput("%s is empty", name)
	}
	lo, hi := slices.Min(x), slices.Max(x)
	if hi-lo <= 1e-10*max(math.Abs(lo), math.Abs(hi)) {
		return BadInput("%s is constant at %.6g; it must vary for anything to be learned from it", name, lo)
	}
	return nil
}
