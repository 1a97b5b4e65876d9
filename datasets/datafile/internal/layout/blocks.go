package layout

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/grid"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

// Block is one table of a sheet, found but not yet read.
type Block struct {
	Title string // the line just above its header, if any
	*sheet
	above     []int            // titles and header
	rows      []int            // data
	skipped   []int            // notes among and below the data
	summary   int              // the row from which averages and the like stand below the data, or 0
	frequency series.Frequency // of its dates, if the sheet stacks several
	flaw      error            // why it cannot be read; it matters only if this block is wanted
}

// cut divides the rows into blocks. A header after data starts a new block,
// unless it only repeats the top of the page.
func (s *sheet) cut() []*Block {
	s.classify()
	var blocks []*Block
	var pending []int
	for row, kind := range s.kinds {
		if kind != dataRow {
			pending = append(pending, row)
			continue
		}
		switch last := len(blocks) - 1; {
		case last >= 0 && len(pending) == 0:
		case last < 0:
			blocks = append(blocks, &Block{sheet: s, above: pending})
		case blocks[last].endsAt(pending):
			start := s.startOfHeading(pending)
			blocks[last].skip(pending[:start], false)
			blocks = append(blocks, &Block{sheet: s, above: pending[start:]})
		default:
			blocks[last].skip(pending, true)
		}
		b := blocks[len(blocks)-1]
		b.rows, pending = append(b.rows, row), nil
	}
	if len(blocks) > 0 {
		blocks[len(blocks)-1].skip(pending, false)
	}
	return s.keepTables(blocks)
}

// keepTables drops what only looked like data, such as a title that starts with
// a date, and gives its rows to the block after it.
func (s *sheet) keepTables(blocks []*Block) []*Block {
	var tables []*Block
	var carried []int
	for i, b := range blocks {
		isPreamble := i+1 < len(blocks) && len(b.rows) == 1 && !slices.ContainsFunc(b.above, s.isHeader)
		if isPreamble || !slices.ContainsFunc(b.rows, func(row int) bool { return s.profile(row).numbers > 0 }) && (i+1 < len(blocks) || len(b.above) == 0) {
			carried = append(append(append(carried, b.above...), b.rows...), b.skipped...)
			continue
		}
		b.above, carried = append(carried, b.above...), nil
		if b.checkTop(); b.key.dated() || b.isMoreThanProse() {
			tables = append(tables, b.byFrequency()...)
		}
	}
	return tables
}

// endsAt reports whether the rows between two data rows start another table.
func (b *Block) endsAt(between []int) bool {
	header := slices.IndexFunc(between, b.isHeader)
	if header < 0 || b.repeatsTop(between) {
		return false
	}
	// Words straight after data are a header only if they head the dates as one does.
	label, row := b.Cell(between[0], b.key.column), between[0]
	return header > 0 || len(b.stack()) == 0 || b.Line(row, 0) > b.Line(row-1, 0)+1 || b.key.dated() && (label == "" || oneOf(label, periodNames))
}

// isMoreThanProse tells an undated table from a message such as "404 Not Found".
func (b *Block) isMoreThanProse() bool {
	if p := b.profile(b.rows[0]); b.Delimiter == ' ' && p.words > p.numbers {
		return false
	}
	return len(b.stack()) > 0 || len(b.rows) > max(len(b.above)+len(b.skipped), 1)
}

func (b *Block) repeatsTop(rows []int) bool {
	top := b.above[max(len(b.above)-2*tallestHeader, 0):]
	return !slices.ContainsFunc(rows, func(row int) bool {
		text := b.Text(row)
		return !slices.ContainsFunc(top, func(above int) bool { return b.Text(above) == text })
	})
}

// startOfHeading returns where, among rows between two blocks, the second's
// title and header begin.
func (s *sheet) startOfHeading(between []int) int {
	start := slices.IndexFunc(between, s.isHeader)
	if start > 0 && s.kinds[between[start-1]] == noteRow {
		start--
	}
	return start
}

// skip passes over rows among or below the data, unless one may be data gone wrong.
func (b *Block) skip(rows []int, among bool) {
	b.skipped = append(b.skipped, rows...)
	for _, row := range rows {
		label := b.Cell(row, max(b.key.column, 0))
		if !among && b.kinds[row] != labelledRow && !b.adjacent(row-1) && !b.hasNumber(row) && !startsWithDigit(label) {
			b.summary = row // an empty line and a title end the data
			return
		}
		var broken bool
		switch b.kinds[row] {
		case headerRow:
			broken = among && !b.repeatsTop([]int{row})
		case labelledRow:
			broken = b.key.dated() && !b.isTotal(row) && (among && !oneOf(label, totalNames) || !hasLetter(label) || hasDigit(label) || b.isMissing(label))
		case noteRow:
			broken = startsWithDigit(label) && (among || !hasLetter(label) || b.Width(row) == b.Width(b.rows[0]) && b.Cell(row, b.Width(row)-1) != "") ||
				among && !b.key.dated() && b.filledWidth(b.rows[0]) == 1
		}
		if broken && b.flaw == nil {
			b.flaw = b.brokenRow(row)
		}
	}
}

func (b *Block) brokenRow(row int) error {
	line := b.Line(row, 0)
	if label := b.Cell(row, b.key.column); b.key.dated() && label == "" {
		return fmt.Errorf("line %d has values but no date; give it one, or delete it", line)
	} else if b.key.dated() {
		return fmt.Errorf("%s on line %d is not a date; correct it, or delete the line", grid.Quote(label), line)
	}
	return fmt.Errorf("line %d, %s, is not a row of numbers; correct it, or delete it", line, grid.Quote(b.Text(row)))
}

// checkTop finds the block's title, and refuses a first data row gone wrong,
// which would otherwise pass for part of the header.
func (b *Block) checkTop() {
	end := len(b.above)
	for ; end > 0 && !b.isHeader(b.above[end-1]); end-- {
		row := b.above[end-1]
		label := b.Cell(row, max(b.key.column, 0))
		isCodes := oneOf(label, codeNames) || oneOf(label, totalNames) || !b.key.dated() ||
			b.isWords(label) && hasLetter(label) && !hasDigit(label) && b.wholeNumbers(row)
		if b.kinds[row] == labelledRow && !isCodes || b.kinds[row] == noteRow && startsWithDigit(label) && slices.ContainsFunc(b.above, b.isHeader) {
			b.flaw = b.brokenRow(row)
		}
	}
	if stack := b.stack(); b.key.dated() && len(stack) > 1 {
		if last := stack[len(stack)-1]; last != b.mainRow(stack) && hasDigit(b.Cell(last, b.key.column)) {
			b.flaw = b.brokenRow(last)
		}
	}
	if end -= len(b.stack()); end > 0 && b.Line(b.above[end-1], 0)+1 == b.Line(b.above[end-1]+1, 0) {
		b.Title = b.Text(b.above[end-1])
	}
}

// Plausible reports whether the block is surely a table, and not some numbers on
// a sheet of notes. Of stacked frequencies, it must have any that is asked for.
func (b *Block) Plausible() bool {
	if b.frequency != 0 && b.options.Frequency != 0 {
		return b.frequency == b.options.Frequency
	}
	return b.key.dated() || len(b.rows) >= 2 && len(b.stack()) > 0 && 2*len(b.rows) >= len(b.above)+len(b.skipped)
}

func (b *Block) noteSkippedRows(t *Table, h header) {
	skipped := slices.DeleteFunc(slices.Concat(b.above, b.skipped), func(row int) bool { return slices.Contains(h.rows, row) })
	if len(skipped) > 0 {
		t.Notes = append(t.Notes, b.skippedNote(skipped))
	}
	for _, row := range skipped {
		if b.profile(row).numbers > 0 && !b.isHeader(row) && b.kinds[row] != metadataRow && (b.summary == 0 || row < b.summary) && !oneOf(b.Cell(row, max(b.key.column, 0)), codeNames) {
			t.warn("Line %d holds numbers, but was not taken as data: %s.", b.Line(row, 0), grid.Quote(b.Text(row)))
			return
		}
	}
}

func (s *sheet) skippedNote(rows []int) string {
	var shown []string
	for i, row := range rows {
		if i < listed-2 || i >= len(rows)-2 {
			shown = append(shown, fmt.Sprintf("line %d %s", s.Line(row, 0), grid.Quote(s.Text(row))))
		} else if i == listed-2 {
			shown = append(shown, fmt.Sprintf("%d more lines", len(rows)-listed))
		}
	}
	return "Skipped, as not data: " + strings.Join(shown, "; ") + "."
}
