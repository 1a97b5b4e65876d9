// Package number reads numbers as people and spreadsheets write them.
package number

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Marks is a set of decimal marks.
type Marks uint8

// The decimal marks.
const (
	Point Marks = 1 << iota
	Comma
	Either = Point | Comma
)

// Reading is what a cell's text can mean. "1,234" has a value under each mark,
// "1,5" only under Comma, and text under none.
type Reading struct {
	Marks   Marks
	Percent bool // it ends in a percent sign, which does not change its value
	Flagged bool // letters after it say that it is provisional, estimated or the like

	withPoint, withComma float64
}

// Value returns the number under a decimal mark that is in r.Marks.
func (r Reading) Value(mark Marks) float64 {
	if mark == Comma {
		return r.withComma
	}
	return r.withPoint
}

// Count returns the value where it should be a whole number, so that the separator
// in 1,234 or 1.234 stands between thousands.
func (r Reading) Count() float64 {
	if math.Abs(r.withComma) > math.Abs(r.withPoint) {
		return r.withComma
	}
	return r.withPoint
}

// Ambiguous reports whether the value depends on the decimal mark.
func (r Reading) Ambiguous() bool { return r.Marks == Either && r.withPoint != r.withComma }

// Is reports whether the text is a number under some decimal mark.
func Is(text string) bool { return Read(text).Marks != 0 }

// Read reads a finite decimal number, which may have thousands separators, a
// currency or percent sign, and brackets for a minus sign.
func Read(text string) Reading {
	if r, ok := readPlain(text); ok {
		return r
	}
	return readAny(text)
}

// readPlain is the fast path for text such as -12.5. Up to 15 digits and their
// power of ten are exact as floats, so one division rounds correctly.
func readPlain(text string) (Reading, bool) {
	const exactDigits = 15
	digits, sign := text, 1.0
	if text != "" && text[0] == '-' {
		digits, sign = text[1:], -1
	}
	if digits == "" || len(digits) > exactDigits {
		return Reading{}, false
	}
	mantissa, point := int64(0), -1
	for i := range len(digits) {
		switch c := digits[i]; {
		case isDigit(c):
			mantissa = 10*mantissa + int64(c-'0')
		case c == '.' && point < 0 && i > 0:
			point = i
		default:
			return Reading{}, false
		}
	}
	v, decimals := sign*float64(mantissa), len(digits)-1-point
	switch {
	case point < 0:
		return Reading{Marks: Either, withPoint: v, withComma: v}, true
	case decimals == 3 && point <= 3 && digits[0] != '0':
		return Reading{Marks: Either, withPoint: v / 1000, withComma: v}, true
	}
	return Reading{Marks: Point, withPoint: v / math.Pow10(decimals)}, true
}

func readAny(text string) Reading {
	var r Reading
	text, r.Flagged = cutFlag(text)
	text, negative := cutSign(text, &r)
	if text == "" || !isDigit(text[0]) && text[0] != '.' && text[0] != ',' {
		return Reading{}
	}
	if v, ok := parse(text, '.'); ok {
		r.Marks, r.withPoint = Point, v
	}
	if strings.IndexByte(text, '.') < 0 && strings.IndexByte(text, ',') < 0 {
		r.Marks, r.withComma = r.Marks*Either, r.withPoint
	} else if v, ok := parse(text, ','); ok {
		r.Marks, r.withComma = r.Marks|Comma, v
	}
	if negative {
		r.withPoint, r.withComma = -r.withPoint, -r.withComma
	}
	return r
}

const (
	spaces     = " \u00a0\u2009\u202f"
	currencies = "$€£¥"
)

// The flags of Eurostat, which come in order, and of the BLS. Letters that may be a unit, as in "5 m" or
// "2 bn", are no flag.
var flagPattern = regexp.MustCompile(`( b?c?d?e?f?i?p?r?s?u?z?| [nEPR]| ?\([eprEPR]\))$`)

func cutFlag(text string) (rest string, flagged bool) {
	const longest = 5
	if text == "" || isDigit(text[len(text)-1]) || !strings.ContainsAny(text[max(len(text)-longest, 0):], " (") {
		return text, false
	}
	rest = strings.TrimSuffix(text, flagPattern.FindString(text[max(len(text)-longest, 0):]))
	return rest, rest != text
}

// cutSign strips what surrounds the digits.
func cutSign(text string, r *Reading) (digits string, negative bool) {
	if text == "" || isDigit(text[0]) && isDigit(text[len(text)-1]) {
		return text, false
	}
	text, r.Percent = strings.CutSuffix(text, "%")
	text = strings.Trim(text, currencies+spaces)
	if inner, ok := strings.CutPrefix(text, "("); ok {
		if text, ok = strings.CutSuffix(inner, ")"); !ok {
			return "", false
		}
		negative = true
	} else if sign, size := utf8.DecodeRuneInString(text); strings.ContainsRune("+-−–", sign) {
		text, negative = text[size:], sign != '+'
	}
	return strings.Trim(text, currencies+spaces), negative
}

// parse reads unsigned digits with the given decimal mark. Any other separator
// must stand between groups of three digits.
func parse(text string, mark byte) (float64, bool) {
	plain := make([]byte, 0, 32)
	i := skipDigits(text, 0)
	plain = append(plain, text[:i]...)
	if separator := separatorAt(text[i:], mark); separator != "" && i >= 1 && i <= 3 && text[0] != '0' {
		for strings.HasPrefix(text[i:], separator) {
			group := i + len(separator)
			if i = skipDigits(text, group); i-group != 3 {
				return 0, false
			}
			plain = append(plain, text[group:i]...)
		}
	}
	if i < len(text) && text[i] == mark {
		end := skipDigits(text, i+1)
		plain, i = append(append(plain, '.'), text[i+1:end]...), end
	}
	if i < len(text) && (text[i] != 'e' && text[i] != 'E' || strings.ContainsRune(text[i:], '_')) {
		return 0, false
	}
	v, err := strconv.ParseFloat(string(append(plain, text[i:]...)), 64)
	return v, err == nil && !math.IsInf(v, 0)
}

func separatorAt(text string, mark byte) string {
	r, size := utf8.DecodeRuneInString(text)
	if r == rune(mark) || !strings.ContainsRune(".,'’"+spaces, r) {
		return ""
	}
	return text[:size]
}

func skipDigits(text string, i int) int {
	for i < len(text) && isDigit(text[i]) {
		i++
	}
	return i
}

func isDigit(c byte) bool { return c >= '0' && c <= '9' }

// IsMissing reports whether the text is empty or a usual mark of a missing value.
func IsMissing(text string) bool {
	const longestMark = 8
	if text == "" || len(text) > longestMark || isDigit(text[len(text)-1]) {
		return text == ""
	}
	if rest, _ := cutFlag(text); rest == ":" {
		return true
	}
	switch strings.ToLower(text) {
	case "na", "nan", "n/a", "#n/a", "#na", "#nv", "n.a.", "n.a", "(na)", "<na>", "null", "none", "nd", "(d)":
		return true
	}
	return strings.Trim(text, ".…") == "" || strings.Trim(text, "-–—") == ""
}
