package check

import "fmt"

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

// Tuning requires 0, which leaves a setting to the fit, or a moderate
// positive number.
func Tuning(name string, v float64) error {
	if v == 0 || v >= smallest && v <= Largest {
		return nil
	}
	return BadInput("%s is %v; it must be 0, or positive and between %g and %g", name, v, smallest, Largest)
}

// Lengths requires no value, one, or one for each variable.
func Lengths(name string, lengths []float64, variables int) error {
	if len(lengths) > 1 && len(lengths) != variables {
		return BadInput("%s has %d values for %d variables; give one for all, or one for each", name, len(lengths), variables)
	}
	for k, v := range lengths {
		name := fmt.Sprintf("%s[%d]", name, k)
		if err := First(Positive(name, v), Tuning(name, v)); err != nil {
			return err
		}
	}
	return nil
}

// Setting is one of a user's options, and whether the method reads it.
type Setting struct {
	Name      string
	Set, Used bool
}

// Unused refuses a setting that the method would ignore.
func Unused(method string, settings ...Setting) error {
	for _, s := range settings {
		if s.Set && !s.Used {
			return BadInput("%s has no meaning for %s; leave it out, or choose a method that uses it", s.Name, method)
		}
	}
	return nil
}

// Ignored is the warning for a setting that has no effect, in a call that may
// have been meant.
func Ignored(setting, method string) string {
	return fmt.Sprintf("%s has no effect on %s, and was ignored.", setting, method)
}

// Range requires a parameter from lo to hi. The remedy says what it stands for.
func Range(name string, v, lo, hi float64, remedy string) error {
	if v >= lo && v <= hi {
		return nil
	}
	return BadInput("%s is %v; it must be from %.5g to %.5g: %s", name, v, lo, hi, remedy)
}
