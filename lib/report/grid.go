package report

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
)

// column is one column of a table, rounded for display. All formats but CSV
// start from these.
type column struct {
	name       string
	entries    []entry
	flushRight bool // it holds numbers, and no words long enough to push them far off
	stdErrs    bool // some entry has a standard error
}

type entry struct {
	value, stdErr string
	number        bool
}

// shortWords is the most characters that sit well among numbers.
const shortWords = 14

// whole is the part of a number up to the units digit.
func whole(number string) string { return strings.TrimSuffix(number, fraction(number)) }

// fraction is the part of a number that lies to the right of the units digit.
func fraction(number string) string {
	_, tail := cutBefore(number, ".e")
	return tail
}

// columnCount is the length of the longest row or of the header.
func (t Table) columnCount() int {
	n := len(t.Columns)
	for _, row := range t.Rows {
		n = max(n, len(row))
	}
	return n
}

// at is list[k], or the zero value past its end, which fills ragged tables.
func at[T any](list []T, k int) (item T) {
	if k < len(list) {
		return list[k]
	}
	return item
}

func (t Table) columns() []column {
	columns := make([]column, t.columnCount())
	for k := range columns {
		c := column{name: oneLine(at(t.Columns, k)), entries: make([]entry, len(t.Rows))}
		for i, row := range t.Rows {
			cell := at(row, k)
			value, stdErr := cell.display()
			c.entries[i] = entry{value, stdErr, cell.isNumber()}
			c.flushRight = c.flushRight || cell.isNumber()
			c.stdErrs = c.stdErrs || stdErr != ""
		}
		c.flushRight = c.flushRight && c.wordsWidth() <= shortWords
		columns[k] = c
	}
	return columns
}

// wordsWidth is the width of the longest entry that is not a number.
func (c column) wordsWidth() int {
	width := 0
	for _, e := range c.entries {
		if !e.number {
			width = max(width, textWidth(e.value))
		}
	}
	return width
}

// widest is the largest measure of a number in the column.
func widest[T cmp.Ordered](c column, measure func(entry) T) (largest T) {
	for _, e := range c.entries {
		if e.number {
			largest = max(largest, measure(e))
		}
	}
	return largest
}

func hasHeader(columns []column) bool {
	return slices.ContainsFunc(columns, func(c column) bool { return c.name != "" })
}

// footnotes are the notes and then the warnings.
func (t Table) footnotes() []string {
	var lines []string
	for _, note := range t.Notes {
		lines = append(lines, oneLine(note))
	}
	for _, warning := range t.Warnings {
		lines = append(lines, warningLabel+" "+oneLine(warning))
	}
	return slices.DeleteFunc(lines, func(line string) bool { return line == "" })
}

const warningLabel = "Warning:"

// oneLine turns line breaks and other control characters, which would break a
// row or steer a terminal, into spaces.
func oneLine(text string) string {
	return strings.TrimRight(strings.Map(func(r rune) rune {
		if unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp) {
			return ' '
		}
		return r
	}, text), " ")
}
