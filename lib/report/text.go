package report

import (
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

const (
	noteWidth = 80 // notes wrap here, or at the table's edge if that is wider
	cellWidth = 60 // longer words in a cell continue on the next line
	columnGap = "  "
)

// String is the table as plain text, for a font of fixed width.
func (t Table) String() string {
	var lines []string
	columns := t.columns()
	cells := make([][][]string, 1+len(t.Rows)) // row, column, line; the header is row 0
	widths := make([]int, len(columns))
	total := -len(columnGap)
	for k, c := range columns {
		for i, text := range append([]string{c.name}, c.aligned()...) {
			wrapped := wrap(text, cellWidth)
			cells[i] = append(cells[i], wrapped)
			for _, line := range wrapped {
				widths[k] = max(widths[k], textWidth(line))
			}
		}
		total += widths[k] + len(columnGap)
	}
	if title := oneLine(t.Title); title != "" {
		lines = wrap(title, max(total, noteWidth))
	}
	if len(columns) > 0 {
		rule := strings.Repeat("─", total)
		lines = append(lines, rule)
		if hasHeader(columns) {
			lines = append(append(lines, textRow(cells[0], columns, widths)...), rule)
		}
		for _, row := range cells[1:] {
			lines = append(lines, textRow(row, columns, widths)...)
		}
		if len(t.Rows) > 0 {
			lines = append(lines, rule)
		}
	}
	for _, note := range t.footnotes() {
		lines = append(lines, wrap(note, max(total, noteWidth))...)
	}
	return joinLines(lines)
}

func textRow(cells [][]string, columns []column, widths []int) []string {
	height := 0
	for _, cell := range cells {
		height = max(height, len(cell))
	}
	lines := make([]string, height)
	parts := make([]string, len(cells))
	for i := range lines {
		for k, cell := range cells {
			parts[k] = pad(at(cell, i), widths[k], columns[k].flushRight)
		}
		lines[i] = strings.TrimRight(strings.Join(parts, columnGap), " ")
	}
	return lines
}

// aligned pads the numbers to one width, with their decimal points in line.
func (c column) aligned() []string {
	wholeWidth := widest(c, func(e entry) int { return textWidth(whole(e.value)) })
	fractionWidth := widest(c, func(e entry) int { return len(fraction(e.value)) })
	stdErrWidth := widest(c, func(e entry) int { return textWidth(e.afterValue()) })
	texts := make([]string, len(c.entries))
	for i, e := range c.entries {
		texts[i] = e.value
		if e.number {
			texts[i] = pad(whole(e.value), wholeWidth, true) + pad(fraction(e.value), fractionWidth, false) +
				pad(e.afterValue(), stdErrWidth, false)
		}
	}
	return texts
}

func (e entry) afterValue() string {
	if e.stdErr == "" {
		return ""
	}
	return " (" + e.stdErr + ")"
}

func pad(text string, to int, flushRight bool) string {
	spaces := strings.Repeat(" ", max(to-textWidth(text), 0))
	if flushRight {
		return spaces + text
	}
	return text + spaces
}

// textWidth counts a terminal's cells: none for the hat on a letter, two for a
// Chinese character.
func textWidth(text string) int {
	n := 0
	for _, r := range text {
		switch kind := width.LookupRune(r).Kind(); {
		case r > unicode.MaxASCII && unicode.In(r, unicode.Mn, unicode.Cf):
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			n += 2
		default:
			n++
		}
	}
	return n
}

// wrap breaks text at spaces. A word longer than the limit stays whole.
func wrap(text string, limit int) []string {
	if textWidth(text) <= limit {
		return []string{text}
	}
	var lines []string
	used := 0
	for word := range strings.FieldsSeq(text) {
		if used += 1 + textWidth(word); len(lines) > 0 && used <= limit {
			lines[len(lines)-1] += " " + word
			continue
		}
		lines, used = append(lines, word), textWidth(word)
	}
	return lines
}

func joinLines(lines []string) string {
	if len(lines) == 0 {
		return ""
	}
	return strings.Join(lines, "\n") + "\n"
}
