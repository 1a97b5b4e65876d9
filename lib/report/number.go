package report

import (
	"math"
	"strconv"
	"strings"
)

const (
	valueDigits  = 4 // significant digits of a number
	stdErrDigits = 2 // the fewest of a standard error
	mostDigits   = 7 // the most that a small standard error can give its estimate
	mostDecimals = 20

	missing = "n/a"
)

// String is the cell as a table shows it, with any standard error in
// parentheses.
func (c Cell) String() string {
	value, stdErr := c.display()
	if stdErr == "" {
		return value
	}
	return value + " (" + stdErr + ")"
}

func (c Cell) isNumber() bool { return c.Kind == NumberCell || c.Kind == EstimateCell }

// display rounds the cell. stdErr is empty if the cell has none.
func (c Cell) display() (value, stdErr string) {
	switch {
	case !c.isNumber():
		return oneLine(c.Text), ""
	case math.IsNaN(c.Value):
		return missing, ""
	case c.Kind == NumberCell && c.Fixed:
		return fixed(c.Value, c.Decimals), ""
	case c.Kind == NumberCell:
		return significant(c.Value, valueDigits), ""
	case c.Fixed:
		return fixed(c.Value, c.Decimals), fixed(c.StdErr, c.Decimals)
	}
	return withStdErr(c.Value, c.StdErr)
}

// withStdErr gives an estimate and its standard error the same decimals where
// that hides neither.
func withStdErr(value, stdErr float64) (string, string) {
	larger := max(math.Abs(value), stdErr)
	if stdErr > 0 && isOrdinary(larger) {
		decimals := max(decimalsFor(larger, valueDigits), decimalsFor(stdErr, stdErrDigits))
		if decimals <= decimalsFor(larger, mostDigits) {
			return fixed(value, decimals), fixed(stdErr, decimals)
		}
	}
	return significant(value, valueDigits), significant(stdErr, stdErrDigits)
}

// isOrdinary reports whether v reads well without an exponent.
func isOrdinary(v float64) bool { return math.Abs(v) >= 1e-4 && math.Abs(v) < 1e9 }

// significant rounds v to a number of significant digits, but never before the
// point. Trailing zeros stay unless they are exact: 0.96, but 0.9600 for 0.96001.
func significant(v float64, digits int) string {
	if v == 0 || math.IsNaN(v) || math.IsInf(v, 0) {
		return fixed(v, 0)
	}
	text := strconv.FormatFloat(v, 'e', digits-1, 64)
	if isOrdinary(v) {
		text = fixed(v, decimalsFor(v, digits))
	}
	mantissa, exponent := cutBefore(text, "e")
	shown, _ := strconv.ParseFloat(text, 64)
	if math.Abs(shown-v) <= 1e-14*math.Abs(v) && strings.Contains(mantissa, ".") {
		mantissa = strings.TrimSuffix(strings.TrimRight(mantissa, "0"), ".")
	}
	return mantissa + exponent
}

// decimalsFor is how many decimals show that many significant digits of v.
func decimalsFor(v float64, digits int) int {
	// Rounding comes first, so that 9.9999 counts as 10.00.
	_, exponent, _ := strings.Cut(strconv.FormatFloat(v, 'e', digits-1, 64), "e")
	power, _ := strconv.Atoi(exponent)
	return max(digits-1-power, 0)
}

func fixed(v float64, decimals int) string {
	switch {
	case math.IsNaN(v):
		return missing
	case math.IsInf(v, 1):
		return "∞"
	case math.IsInf(v, -1):
		return "-∞"
	case math.Abs(v) >= 1e15:
		return significant(v, valueDigits)
	}
	text := strconv.FormatFloat(v, 'f', min(max(decimals, 0), mostDecimals), 64)
	if strings.Trim(text, "-0.") == "" {
		return strings.TrimPrefix(text, "-")
	}
	return text
}

// cutBefore splits s before the first of any of the characters.
func cutBefore(s, chars string) (head, tail string) {
	if i := strings.IndexAny(s, chars); i >= 0 {
		return s[:i], s[i:]
	}
	return s, ""
}
