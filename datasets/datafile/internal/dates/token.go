package dates

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/pricingkernel/pricingkernel/lib/series"
)

// shape is what one cell shows of its meaning, before the column is seen.
type shape uint8

const (
	notDate  shape = iota
	exact          // 1990-08-01, Aug 1990, 1990Q3
	triple         // 1/8/1990: day, month and year in some order
	yearPart       // 1990:3: a quarter or a month
	dashed         // 1990-03: a month, but perhaps a quarter or, as 2004-05, a fiscal year
	integer        // 1990, 199008, 19903, 33086
	decimal        // 1990.08, 1990.25, 33086.5
)

type token struct {
	period    series.Period // if exact, and the month if dashed
	parts     [3]int32      // if a decimal: the whole part, the digits after the mark, and their count
	shape     shape
	shortYear bool // the year has two digits, and is taken as 20yy for now
	dotted    bool // a triple such as 1.8.1990
	timed     bool // a time other than midnight was dropped
	eve       bool // that time may be the next midnight in a zone east of Greenwich
}

// IsText reports whether a cell is a date that could not be a number.
func IsText(cell string) bool {
	s := tokenize(cell).shape
	return s != notDate && s != integer && s != decimal
}

// Could reports whether a cell is a date under some reading.
func Could(cell string) bool {
	const shortest, longest = 1000, 99991231
	t := tokenize(cell)
	if t.shape == integer || t.shape == decimal {
		return t.parts[0] >= shortest && t.parts[0] <= longest
	}
	return t.shape != notDate
}

// word is a run of digits or of letters.
type word struct {
	text   string
	number int
	digits int // 0 for letters
}

func tokenize(cell string) token {
	const longestDate = 48
	if len(cell) > longestDate {
		return token{}
	}
	if t, ok := iso(cell); ok {
		return t
	}
	cell = strings.TrimPrefix(cell, "'")                                                        // how people force text in a spreadsheet
	if period, code, ok := strings.Cut(cell, " ["); ok && strings.HasSuffix(code, period+"]") { // the World Bank's 2000 [YR2000]
		cell = period
	}
	if t, ok := numeric(ungroup(cell)); ok {
		return t
	}
	if years := strings.TrimLeft(strings.TrimPrefix(cell, "FY"), " "); strings.ContainsAny(years, "-/–") {
		cell = strings.Replace(years, "–", "-", 1)
	}
	cell, timed, eve := cutTime(cell)
	var buffer [4]word
	words, separator := splitWords(cell, buffer[:0])
	var t token
	if slices.ContainsFunc(words, func(w word) bool { return w.digits == 0 }) {
		t = fromWords(words)
	} else {
		t = fromNumbers(words, separator)
	}
	if t.shape == exact && t.period == (series.Period{}) {
		return token{}
	}
	t.timed, t.eve = timed, eve
	return t
}

// iso is the fast path for 1990-08-01, the form of nearly all long files.
func iso(cell string) (token, bool) {
	if len(cell) != len(time.DateOnly) || cell[4] != '-' || cell[7] != '-' || countDigits(cell)+countDigits(cell[5:])+countDigits(cell[8:]) != 8 {
		return token{}, false
	}
	pair := func(i int) int { return int(cell[i]-'0')*10 + int(cell[i+1]-'0') }
	day := series.Day(100*pair(0)+pair(2), pair(5), pair(8))
	return token{shape: exact, period: day}, day != series.Period{}
}

var groupSeparators = []string{",", ".", " ", "'", "\u00a0", "\u202f"}

// ungroup undoes a spreadsheet's thousands separators in a year, a month or a
// day, as in 1,871, 187,101 and 18,710,131.
func ungroup(cell string) string {
	lead := countDigits(cell)
	if lead == 0 || lead > 3 || lead == len(cell) {
		return cell
	}
	for _, separator := range groupSeparators {
		if !strings.HasPrefix(cell[lead:], separator) {
			continue
		}
		groups := strings.Split(cell, separator)
		digits := strings.Join(groups, "")
		inThrees := !slices.ContainsFunc(groups[1:], func(group string) bool { return len(group) != 3 })
		if n := len(digits); inThrees && n == countDigits(digits) && n%2 == 0 && n <= 8 && digits >= "1700" && digits < "2100" {
			return digits
		}
	}
	return cell
}

func numeric(cell string) (token, bool) {
	const mostDigits, keptDecimals = 8, 6
	if strings.Contains(cell, "e+0") { // as NumPy and MATLAB save every number
		if v, err := strconv.ParseFloat(cell, 64); err == nil {
			cell = strconv.FormatFloat(v, 'f', -1, 64)
		}
	}
	end := countDigits(cell)
	if end == 0 || end > mostDigits {
		return token{}, false
	}
	whole, _ := strconv.Atoi(cell[:end])
	if end == len(cell) {
		return token{shape: integer, parts: [3]int32{int32(whole)}}, true
	}
	decimals := cell[end+1:]
	if cell[end] != '.' && cell[end] != ',' || decimals == "" || countDigits(decimals) < len(decimals) {
		return token{}, false
	}
	if end <= 2 && len(decimals) == 4 && cell[end] == '.' && decimals >= "1800" && decimals < "2100" && cell[0] == '0' && whole > 0 {
		return token{}, false // 08.1990 is a month; a number has no leading zero
	}
	if len(decimals) > keptDecimals { // sums such as 1871.3749999 carry rounding error
		v, _ := strconv.ParseFloat(cell[:end]+"."+decimals, 64)
		return numeric(strings.TrimRight(strings.TrimRight(strconv.FormatFloat(v, 'f', keptDecimals, 64), "0"), "."))
	}
	fraction, _ := strconv.Atoi(decimals)
	if fraction == 0 { // 1990.0, as pandas writes an integer column that had gaps
		return token{shape: integer, parts: [3]int32{int32(whole)}}, true
	}
	return token{shape: decimal, parts: [3]int32{int32(whole), int32(fraction), int32(len(decimals))}}, true
}

func countDigits(text string) int {
	n := 0
	for n < len(text) && text[n] >= '0' && text[n] <= '9' {
		n++
	}
	return n
}

// cutTime drops a time of day, and reports whether it was other than midnight.
func cutTime(cell string) (date string, timed, eve bool) {
	const shortestDate = 6
	colon := strings.IndexByte(cell, ':')
	start := strings.LastIndexAny(cell[:max(colon, 0)], " T")
	if hour := colon - start - 1; start < shortestDate || hour < 1 || hour > 2 || countDigits(cell[start+1:]) != hour {
		return cell, false, false
	}
	clock := cell[start+1:]
	zone := strings.TrimLeft(clock, "0123456789:.")
	if strings.Trim(strings.ToUpper(zone), " APMZUTCGESD+-:0123456789") != "" {
		return cell, false, false
	}
	clock = clock[:len(clock)-len(zone)]
	if strings.Contains(strings.ToUpper(zone), "AM") {
		clock = strings.TrimPrefix(clock, "12")
	}
	return cell[:start], strings.Trim(clock, "0:.") != "", evening.MatchString(clock + zone)
}

// evening is when midnight falls in Europe or, if the time says that it is UTC,
// anywhere as far east as New Zealand.
var evening = regexp.MustCompile(`^(2[1-3]:00[:.0]*|(1\d|2[0-3]):[03]0[:.0]* ?(Z|UTC|GMT|\+00[:0]*))$`)

// splitWords returns a date's words and its first separator, or no words if the
// cell has a character that no date has.
func splitWords(cell string, words []word) (_ []word, separator byte) {
	for first := true; cell != ""; first = false {
		n := countDigits(cell)
		w := word{digits: n}
		for w.digits == 0 && n < len(cell) && (cell[n]|0x20 >= 'a' && cell[n]|0x20 <= 'z' || strings.HasPrefix(cell[n:], "ä") || n > 0 && cell[n-1] == "ä"[0]) {
			n++
		}
		switch {
		case n == 0 && !first && strings.IndexByte(" -/.,:_'", cell[0]) >= 0:
			if separator == 0 {
				separator = cell[0]
			}
			n = 1
		case n == 0 || w.digits > 4 || len(words) == cap(words):
			return nil, 0
		case w.digits > 0:
			w.number, _ = strconv.Atoi(cell[:n])
			words = append(words, w)
		default:
			if w.text = strings.ToLower(cell[:n]); !slices.Contains(fillers, w.text) {
				words = append(words, w)
			}
		}
		cell = cell[n:]
	}
	return words, separator
}

var fillers = strings.Fields(`st nd rd th of mon tue wed thu fri sat sun
	monday tuesday wednesday thursday friday saturday sunday`)

func fromNumbers(w []word, separator byte) token {
	short := func(i int) bool { return w[i].digits <= 2 }
	switch {
	case len(w) == 2 && w[0].digits == 4 && (separator == '-' || separator == '/') && (w[1].digits == 2 || w[1].number == w[0].number+1):
		t := token{shape: dashed, period: series.Month(w[0].number, w[1].number), parts: [3]int32{int32(w[0].number), int32(w[1].number % 100)}}
		if t.period == (series.Period{}) && fiscalYear(t) == t.period {
			return token{}
		}
		return t
	case len(w) == 2 && w[0].digits == 4 && short(1):
		return yearAndPart(w[0], w[1], separator)
	case len(w) == 2 && w[1].digits == 4 && short(0) && separator != ',':
		return yearAndPart(w[1], w[0], separator)
	case len(w) != 3 || separator == ':' || separator == ',' || !short(1):
		return token{}
	case w[0].digits == 4 && short(2):
		return token{shape: exact, period: series.Day(w[0].number, w[1].number, w[2].number)}
	case short(0) && (w[2].digits == 4 || w[2].digits == 2):
		return token{
			shape: triple, shortYear: short(2), dotted: separator == '.',
			parts: [3]int32{int32(w[0].number), int32(w[1].number), int32(w[2].number)},
		}
	}
	return token{}
}

func yearAndPart(year, part word, separator byte) token {
	switch {
	case part.number < 1 || part.number > 12:
		return token{}
	case separator != ':' && part.digits == 2:
		return token{shape: exact, period: series.Month(year.number, part.number)}
	}
	return token{shape: yearPart, parts: [3]int32{int32(year.number), int32(part.number)}}
}

// fromWords reads a date with a month's name or a letter for its frequency.
func fromWords(words []word) token {
	var numbers []word
	var name string
	position := 0
	for i, w := range words {
		switch {
		case w.digits > 0:
			numbers = append(numbers, w)
		case name != "":
			return token{}
		default:
			name, position = w.text, i
		}
	}
	if len(numbers) == 0 || len(numbers) > 2 {
		return token{}
	}
	year, other := numbers[len(numbers)-1], numbers[0]
	isLetter := name == "q" || name == "qtr" || name == "quarter" || name == "m"
	if other.digits == 4 || isLetter && position == 1 && other.digits == 2 && year.digits == 1 { // 1990Q3 or 90Q3
		year, other = other, year
	}
	if year.digits != 4 && (year.digits != 2 || name == "m") || len(numbers) == 2 && other.digits > 2 {
		return token{}
	}
	t := token{shape: exact, shortYear: year.digits == 2}
	if t.shortYear {
		year.number += 2000
	}
	switch month := monthNumbers[name]; {
	case len(numbers) == 1 && month > 0:
		t.period = series.Month(year.number, month)
	case len(numbers) == 1 && !t.shortYear:
		t.period = series.Quarter(year.number, slices.Index(romanQuarters, name)+1)
	case len(numbers) == 2 && name == "m" && other.number == 13: // the BLS's average of the year
		t.period = series.Year(year.number)
	case len(numbers) == 2 && name == "m":
		t.period = series.Month(year.number, other.number)
	case len(numbers) == 2 && isLetter:
		t.period = series.Quarter(year.number, other.number)
	default:
		t.period = series.Day(year.number, month, other.number)
	}
	return t
}

var romanQuarters = []string{"i", "ii", "iii", "iv"}

// monthNumbers has the English and German names, whole and cut to three letters.
var monthNumbers = func() map[string]int {
	numbers := map[string]int{"sept": 9, "mrz": 3}
	names := strings.Fields(`january february march april may june july august september october november december
		januar februar märz april mai juni juli august september oktober november dezember`)
	for i, name := range names {
		numbers[name], numbers[string([]rune(name)[:3])] = i%12+1, i%12+1
	}
	return numbers
}()
