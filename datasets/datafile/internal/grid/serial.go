package grid

import (
	"regexp"
	"strconv"
	"strings"
	"time"
)

// SerialTime returns the time of a spreadsheet's serial date, if it is one.
func SerialTime(serial float64, epoch1904 bool) (time.Time, bool) {
	const (
		lastSerial     = 2958465 // 31 December 9999
		daysTo1904     = 1462
		daysTo1970     = 25569
		firstTrueMarch = 61 // Excel counts a 29 February 1900, which never was
	)
	if epoch1904 {
		serial += daysTo1904
	} else if serial > 0 && serial < firstTrueMarch-1 {
		serial++
	}
	if !(serial > -daysTo1970*10 && serial < lastSerial+1) {
		return time.Time{}, false
	}
	return time.UnixMilli(int64((serial - daysTo1970) * 24 * 60 * 60 * 1000)).Round(time.Second).UTC(), true
}

// NumberText returns the cell for a worksheet's number: an ISO date if it is
// styled as a date, and otherwise the shortest text that keeps every bit.
func NumberText(v float64, isDate, epoch1904 bool) string {
	if isDate {
		if t, ok := SerialTime(v, epoch1904); ok {
			return strings.TrimSuffix(t.Format(time.DateTime), " 00:00:00")
		}
	}
	if text := strconv.FormatFloat(v, 'g', -1, 64); !strings.Contains(text, "e+0") {
		return text
	}
	return strconv.FormatFloat(v, 'f', -1, 64) // so that 20000131 can be a date
}

var formatLiterals = regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|[\\_*].`)

// IsDateFormat reports whether a number format shows a date. A built-in format
// has an id and no code (ECMA-376 part 1, 18.8.30).
func IsDateFormat(id int, code string) bool {
	if code == "" {
		return id >= 14 && id <= 17 || id == 22 || id >= 27 && id <= 31 || id == 36 || id >= 50 && id <= 58
	}
	code = strings.ToLower(formatLiterals.ReplaceAllString(code, ""))
	return strings.Contains(code, "y") || strings.Contains(code, "m") && strings.Contains(code, "d")
}
