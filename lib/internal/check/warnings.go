package check

import (
	"fmt"
	"log"
	"strings"
	"sync/atomic"
)

var lastAnnounced atomic.Pointer[string]

// Announce writes a warning to the standard logger's output, for a call whose
// result has no place for one. A loop that repeats the mistake is told once.
func Announce(warnings ...string) {
	if len(warnings) == 0 {
		return
	}
	text := "Warning: " + strings.Join(warnings, "\nWarning: ")
	if last := lastAnnounced.Swap(&text); last == nil || *last != text {
		fmt.Fprintln(log.Writer(), text)
	}
}

// WrongScale warns of growth at which a curve from lo to hi is read, if it is
// gross where the curve takes logs, or the reverse.
func WrongScale(growth, lo, hi float64) []string {
	switch {
	case lo < 0.3 && growth > max(hi, 0.7):
		return []string{fmt.Sprintf("This curve takes log growth, from %.4g to %.4g, and was read at what looks like gross growth or percent. The value given is that at its upper edge.", lo, hi)}
	case hi > 0.7 && growth < min(lo, 0.3):
		return []string{fmt.Sprintf("This curve takes gross growth, from %.4g to %.4g, and was read at what looks like log growth. The value given is that at its lower edge; use AtLogGrowth.", lo, hi)}
	}
	return nil
}

// Text joins warnings, a line each, for a struct that == must go on comparing.
func Text(warnings []string) string { return strings.Join(warnings, "\n") }

// Lines reverses [Text].
func Lines(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return r == '\n' })
}
