package layout

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

const (
	tallStack     = 3  // rows from which headings are taken to be sentences, cut up
	tallestHeader = 12 // the most rows that headings may be stacked over
)

var plainWord = regexp.MustCompile(`^[A-Z][a-z]{3,}$`)

type header struct {
	rows    []int // the stack, top first
	main    int   // the row of short names, or -1
	shift   int   // 1 if it has no cell over the row names, as R writes it
	columns []Column
}

func (b *Block) width() int {
	width := b.key.column + 1
	for _, row := range b.rows {
		width = max(width, b.filledWidth(row))
	}
	if stack := b.stack(); len(stack) > 0 {
		width = max(width, b.filledWidth(b.mainRow(stack)))
	}
	return width
}

// stack returns the last run of header rows above the data.
func (b *Block) stack() []int {
	end := len(b.above)
	for end > 0 && !b.isHeader(b.above[end-1]) {
		end--
	}
	start := max(end-1, 0)
	for start > 0 && end-start < tallestHeader && b.continuesHeader(b.above[start-1]) {
		start--
	}
	return b.above[start:end]
}

// continuesHeader reports whether a row belongs with the header row below it.
// Only one without a label may stand beyond an empty line; others are titles.
func (b *Block) continuesHeader(row int) bool {
	return b.isHeader(row) && (b.adjacent(row) || b.Cell(row, 0) == "" && b.profile(row).words > 1)
}

// adjacent reports whether the next row follows without an empty line, or the
// file leaves one after every row.
func (s *sheet) adjacent(row int) bool {
	step := func(row int) int { return s.Line(row+1, 0) - s.Line(row, 0) }
	return step(row) == 1 || row+2 < s.Rows() && step(row) == step(row+1) && step(row) == step(s.Rows()-2)
}

// mainRow returns the row of the stack that names the columns: the one that
// names the dates, or else the fullest. Of equally full rows it takes the last
// with a label, since a preamble lies above and units have no label, or else the
// first.
func (b *Block) mainRow(stack []int) int {
	label := func(row int) string { return b.Cell(row, max(b.key.column, 0)) }
	fullness := func(row int) int { p := b.profile(row); return p.words + p.numbers }
	main := stack[0]
	for _, row := range stack {
		if b.key.dated() && oneOf(label(row), periodNames) {
			return row
		}
		if change := fullness(row) - fullness(main); change > 0 || change == 0 && label(row) != "" && !strings.ContainsAny(label(row)[:1], "([") {
			main = row
		}
	}
	return main
}

func (b *Block) readHeader() header {
	h := header{rows: b.stack(), main: -1, columns: make([]Column, b.width())}
	if len(h.rows) > 0 {
		h.main = b.mainRow(h.rows)
		// Rows with a label above the names are a preamble, unless they end in column headings.
		for h.rows[0] != h.main && b.Cell(h.rows[0], max(b.key.column, 0)) != "" && b.filledWidth(h.rows[0]) <= 2 {
			h.rows = h.rows[1:]
		}
		if b.Delimiter == ' ' && b.Width(h.main)+1 == b.Width(b.rows[0]) && !oneOf(b.Cell(h.main, 0), periodNames) {
			h.shift = 1
		}
	}
	counts := map[string]int{}
	for k := range h.columns {
		var words []string
		for _, row := range h.rows {
			words = append(words, b.Cell(row, k-h.shift))
		}
		h.columns[k] = Column{index: k, Heading: oneLine(strings.Join(words, " "))}
		if h.main >= 0 {
			h.columns[k].Name = oneLine(b.Cell(h.main, k-h.shift))
		}
		h.columns[k].Heading = cmp.Or(oneLine(b.Variable(k).Label), h.columns[k].Heading)
		if name := h.columns[k].Name; k > 0 && k <= len(b.labels) {
			h.columns[k].Labels = b.labels[k-1]
		} else if bare := strings.TrimLeft(name, "#% "); k == 0 && bare != name && bare != "" { // a header written as a comment
			h.columns[k].Labels = []string{bare}
		}
		counts[h.columns[k].Name]++
	}
	// Under a tall stack a plain word is only the end of a heading: in Shiller's
	// workbook "Dividend" ends "Real Dividend".
	tall := len(h.rows) >= tallStack && h.main == h.rows[len(h.rows)-1]
	for k, column := range h.columns {
		if column.Name == "" || counts[column.Name] > 1 || tall && plainWord.MatchString(column.Name) {
			h.columns[k].Name = cmp.Or(column.Heading, fmt.Sprintf("column %d", k+1))
		}
	}
	numberRepeats(h.columns)
	return h
}

func oneLine(text string) string {
	return strings.Join(strings.FieldsFunc(text, func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) }), " ")
}

// numberRepeats tells columns of one name apart by their position.
func numberRepeats(columns []Column) {
	counts := map[string]int{}
	for _, column := range columns {
		counts[column.Name]++
	}
	for k, column := range columns {
		if counts[column.Name] > 1 {
			columns[k].Name = fmt.Sprintf("%s (column %d)", column.Name, k+1)
		}
	}
}

// checkWidths refuses a row of a text file with too many or too few fields, since
// its values may stand under the wrong names. Short rows are allowed only where
// series start late or end early.
func (b *Block) checkWidths(t *Table, h header) error {
	if h.main < 0 {
		if first := b.rows[0]; b.Delimiter == ',' && !b.key.dated() && first > 0 && b.Width(first) == 2 && b.wholeNumbers(first) {
			return fmt.Errorf("line %d has 2 fields, but line %d has 1; if the comma is a decimal comma, end each line with a semicolon, and if not, name both columns",
				b.Line(first, 0), b.Line(first-1, 0))
		}
		t.warn("Found no header, so the columns are named by position.")
	}
	if b.Delimiter == 0 {
		return nil
	}
	top, width := b.rows[0], b.Width(b.rows[0])
	if h.main >= 0 {
		top, width = h.main, b.key.column+1
		for _, row := range h.rows {
			width = max(width, b.filledWidth(row)+h.shift)
		}
	}
	isShort := func(row int) bool { return b.Width(row) < width }
	first := slices.IndexFunc(b.rows, func(row int) bool { return !isShort(row) })
	ragged := b.Delimiter != ' ' && !slices.ContainsFunc(b.rows, func(row int) bool { return b.filledWidth(row) < min(b.Width(row), width) })
	end := len(b.rows)
	for end > 0 && isShort(b.rows[end-1]) {
		end--
	}
	var short []int
	for i, row := range b.rows {
		atEdge := i < first || i >= end && end < len(b.rows)-1 // one short last row is a file cut short
		switch dateOnly := b.key.dated() && b.Width(row) == 1; {
		case b.filledWidth(row) > width && !b.onlyWordsFrom(row, width):
			return fmt.Errorf("line %d has %d fields, but line %d has %d; put quotes round any value that holds the delimiter, such as \"1,234\", or name the extra column",
				b.Line(row, 0), b.filledWidth(row), b.Line(top, 0), width)
		case !isShort(row):
		case dateOnly || atEdge && ragged && first >= 0:
			short = append(short, row)
		default:
			return fmt.Errorf("line %d has %d fields, but line %d has %d; the file may be cut short, and a missing value needs an empty field or NA",
				b.Line(row, 0), b.Width(row), b.Line(top, 0), width)
		}
	}
	if len(short) > 0 {
		t.warn("%d lines, from line %d, have fewer fields than the header; their last columns count as missing.", len(short), b.Line(short[0], 0))
	}
	return nil
}

// onlyWordsFrom reports whether a row ends in a remark, and not in more numbers.
func (s *sheet) onlyWordsFrom(row, first int) bool {
	for column := first; column < s.Width(row); column++ {
		if startsWithDigit(strings.TrimLeft(s.Cell(row, column), "+-.")) {
			return false
		}
	}
	return s.Delimiter != ' '
}
