package delimited

import (
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/dates"
	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/number"
)

// A header may have more fields than its data, or fewer. This file rewrites it
// with one field for each column, and keeps every line's number.

// headRowNames gives a field to the row names of R's write.table, which quotes
// them and the header, or else counts from 1.
func headRowNames(text string, delimiter byte) string {
	g, _ := split(text[:min(len(text), sampleBytes)], delimiter, nil) // the sample may end inside quotes
	if g.Rows() < 2 || g.Line(0, 0) != 1 || g.Width(0)+1 != g.Width(1) || g.Cell(1, g.Width(0)) == "" || delimiter == ' ' && dates.IsText(g.Cell(1, 0)) {
		return text
	}
	_, second, _ := strings.Cut(text, "\n")
	quoted := strings.HasPrefix(text, `"`) && strings.HasPrefix(second, `"`)
	if quoted && number.Is(g.Cell(1, 0)) && !dates.Could(g.Cell(0, 0)) || delimiter == ' ' && g.Rows() > 2 && g.Cell(1, 0) == "1" && g.Cell(2, 0) == "2" && text[0] > ' ' {
		return `""` + string(rune(delimiter)) + text
	}
	return text
}

// dropCommentField takes a mark of comment that is a field of its own off the header.
func dropCommentField(text string, delimiter byte) string {
	d, at := string(rune(delimiter)), 0
	for header := range strings.Lines(text[:min(len(text), sampleBytes)]) {
		mark, _, found := strings.Cut(header, d)
		next, _, _ := strings.Cut(text[at+len(header):], "\n")
		if found && commentMark.FindString(mark) == mark && mark != "" && isData(strings.ReplaceAll(next, d, " ")) && strings.Count(header, d) == strings.Count(next, d)+1 {
			return text[:at] + text[at+len(mark)+1:]
		}
		at += len(header)
	}
	return text
}

// span is some text of a line, and the positions of its first character and past its last.
type span struct {
	text     string
	from, to int
}

// line is the fields of a line, or the names given to its columns.
type line []span

// extents are where the columns of a table lie.
type extents []span

var (
	wordPattern   = regexp.MustCompile(`\S+`)
	phrasePattern = regexp.MustCompile(`\S+( \S+)*`)
	// One unbreakable space may join a name, but several come from a web page.
	unbreakablePadding = regexp.MustCompile("[ \u00a0]{2,}")
	commentMark        = regexp.MustCompile(`^\s*[#%]+(\s|$)`)
)

func plainBlanks(padding string) string { return strings.ReplaceAll(padding, "\u00a0", " ") }

func spans(text string, pattern *regexp.Regexp) (found line) {
	bytes, characters := 0, 0
	for _, at := range pattern.FindAllStringIndex(text, -1) {
		from := characters + utf8.RuneCountInString(text[bytes:at[0]])
		bytes, characters = at[1], from+utf8.RuneCountInString(text[at[0]:at[1]])
		found = append(found, span{text[at[0]:at[1]], from, characters})
	}
	return found
}

func isValue(word string) bool {
	return number.Is(word) || number.IsMissing(word) || dates.IsText(word)
}

// isData reports whether values outnumber words, and the line is no comment or rule.
func isData(text string) bool {
	balance := 0
	for word := range strings.FieldsSeq(text) {
		if balance--; isValue(word) {
			balance += 2
		}
	}
	return balance > 0 && !isRule(text) && !commentMark.MatchString(text)
}

func isRule(text string) bool { return strings.Trim(text, "#%-=_ \t\r\n") == "" }

func indent(text string) int { return len(text) - len(strings.TrimLeft(text, " ")) }

// alignHeaders places the names over each table of columns set apart by blanks.
func alignHeaders(text string) string {
	const longestLine = 1 << 16
	lines := strings.SplitAfter(strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(text), "\n")
	var pending []int // the lines since the last of data
	for i := range lines {
		if len(lines[i]) > longestLine {
			return text
		}
		if !isData(lines[i]) || i+1 < len(lines) && isNumericHeader(lines[i], lines[i+1]) {
			lines[i], pending = unbreakablePadding.ReplaceAllStringFunc(lines[i], plainBlanks), append(pending, i)
			continue
		}
		if len(pending) > 0 {
			alignAbove(lines, pending, columnsOf(lines[i:]))
		}
		pending = nil
	}
	return strings.Join(lines, "")
}

// isNumericHeader tells a header of names such as "1 2 3" or "Lo 10 2 3" from
// data, by the column of dates that it leaves empty or names.
func isNumericHeader(text, below string) bool {
	first, _, _ := strings.Cut(strings.TrimSpace(text), " ")
	date, _, _ := strings.Cut(strings.TrimSpace(below), " ")
	if isValue(first) && indent(text) < indent(below)+len(date) {
		return false
	}
	return dates.Could(date)
}

// columnsOf returns the extent of each column over the first lines of data.
func columnsOf(lines []string) extents {
	const enough = 50
	columns := extents(spans(lines[0], wordPattern))
	for _, text := range lines[1:min(len(lines), enough)] {
		fields := spans(text, wordPattern)
		if len(fields) != len(columns) || !isData(text) {
			break
		}
		for k, field := range fields {
			columns[k].from, columns[k].to = min(columns[k].from, field.from), max(columns[k].to, field.to)
		}
	}
	return columns
}

// alignAbove rewrites the header, which is the last line above the data that is
// no rule, and the lines above it.
func alignAbove(lines []string, above []int, columns extents) {
	above = slices.DeleteFunc(above, func(i int) bool { return isRule(lines[i]) })
	if len(above) == 0 || strings.Contains(lines[above[len(above)-1]], `"`) {
		return
	}
	at := above[len(above)-1]
	header := lines[at]
	if words := spans(header, wordPattern); len(words) == len(columns) && slices.ContainsFunc(words, span.isDatum) {
		return // a row of data with much text
	}
	if mark := commentMark.FindString(header); len(strings.Fields(header)) > len(columns) {
		header = strings.Repeat(" ", len(mark)) + header[len(mark):]
	}
	names := columns.namesIn(header)
	if names == nil {
		return
	}
	if header != lines[at] || names[0].text == "" || len(spans(header, phrasePattern)) > 1 {
		alignStack(lines, above[:len(above)-1], at, columns, names)
	}
	lines[at] = names.String()
}

// alignStack rewrites the lines above a header that is set out in columns. Prose
// becomes one field, so that it is a title and not more names.
func alignStack(lines []string, above []int, header int, columns extents, names line) {
	for k, i := range slices.Backward(above) {
		words, phrases := spans(lines[i], wordPattern), spans(lines[i], phrasePattern)
		isProse := len(phrases) == 1 && len(words) > 1 && !columns.areHeadedBy(words)
		isApart := header-i > len(above)-k+1 // by more than one empty line
		switch own := columns.namesIn(lines[i]); {
		case len(words) == 0 || strings.HasPrefix(words[0].text, `"`):
		case isProse || isApart || commentMark.MatchString(lines[i]):
			lines[i] = line{{text: strings.TrimSpace(lines[i])}}.String()
		case i == header-1 && names.takeGroups(phrases):
			if lines[i] = "\n"; k > 0 && above[k-1] == i-1 { // the title stays next to the header
				lines[i], lines[i-1], above[k-1] = lines[i-1], "\n", i
			}
		case own != nil:
			lines[i] = own.String()
		default:
			lines[i] = columns.gather(phrases).String()
		}
	}
}

// namesIn returns a name for each column, or nil if the header does not fit them.
func (columns extents) namesIn(header string) line {
	words := spans(header, wordPattern)
	if len(words) == 0 {
		return nil
	}
	var names line
	if len(columns) > 1 && words[0].from >= columns[0].to && (len(words) != len(columns) || !dateWord.MatchString(words[0].text)) {
		names = line{{}}
	}
	for _, parts := range []line{words, spans(header, phrasePattern)} {
		if len(names)+len(parts) == len(columns) && (len(parts) > 1 || len(words) == 1 || len(names) > 0) {
			return append(names, parts...)
		}
	}
	names = columns.gather(words)
	for k, name := range names {
		if k > 0 && columns[k].from <= columns[k-1].to || (k > 0 || name.text != "") && (name.text == "" || !name.linesUpWith(columns[k])) {
			return nil
		}
	}
	return names
}

func (s span) isDatum() bool {
	return number.Is(s.text) && strings.Contains(s.text, ".") || dates.Could(s.text)
}

func (s span) linesUpWith(column span) bool {
	return max(s.to-column.to, column.to-s.to) <= 1 || s.from == column.from
}

// areHeadedBy tells names that happen to be one blank apart from prose.
func (columns extents) areHeadedBy(words line) bool {
	unnamed := len(columns) - len(words)
	return unnamed == 0 && dateWord.MatchString(words[0].text) ||
		(unnamed == 0 || unnamed == 1) && slices.EqualFunc(words, columns[unnamed:], span.linesUpWith)
}

var dateWord = regexp.MustCompile(`(?i)^(date|year|month|quarter|time|period)$`)

// gather gives each word to the column beneath it, or else to the next, since
// numbers are set flush right.
func (columns extents) gather(words line) line {
	names := make(line, len(columns))
	for _, word := range words {
		k := slices.IndexFunc(columns, func(column span) bool { return word.from < column.to && word.from+word.to <= 2*column.to })
		if k < 0 {
			k = len(columns) - 1
		}
		if names[k].text == "" {
			names[k].from = word.from
		}
		names[k].text, names[k].to = strings.TrimSpace(names[k].text+" "+word.text), word.to
	}
	return names
}

// takeGroups puts headings such as "Small" and "Big" before names that repeat
// once beneath each, and reports whether they do.
func (l line) takeGroups(groups line) bool {
	names := l[1:]
	if len(groups) < 2 || len(names)%len(groups) != 0 || len(names) <= len(groups) {
		return false
	}
	size := len(names) / len(groups)
	if !slices.EqualFunc(names[size:], names[:len(names)-size], func(a, b span) bool { return a.text == b.text }) {
		return false
	}
	for k := range names {
		names[k].text = groups[k/size].text + " " + names[k].text
	}
	return true
}

// String writes the line with each field in quotes.
func (l line) String() string {
	var text strings.Builder
	for _, field := range l {
		text.WriteString(`"` + strings.ReplaceAll(field.text, `"`, `""`) + `" `)
	}
	return text.String() + "\n"
}
