package nb

import (
	"context"
	"errors"
	"fmt"
	"os"
	"sync/atomic"
)

// Must returns the value of a call that may fail. If the call failed, it prints
// the error and stops the cell.
func Must[T any](value T, err error) T {
	Check(err)
	return value
}

// Check is [Must] for a call that returns only an error.
func Check(err error) {
	if err == nil {
		return
	}
	if redrawing.Load() {
		panic(err)
	}
	if errors.Is(err, context.Canceled) {
		fmt.Fprintln(os.Stderr, "Interrupted.")
	} else {
		fmt.Fprintln(os.Stderr, "Error:", err)
	}
	os.Exit(1)
}

// redrawing is set while [Explore] runs the user's function, whose errors are
// shown in place of the figure and must not end the cell.
var redrawing atomic.Bool
