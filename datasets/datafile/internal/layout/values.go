package layout

import (
	"fmt"
	"math"
	"slices"

	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/dates"
	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/grid"
	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/number"
)

// census counts the kinds of cell in a column.
type census struct {
	numbers, words, percents int
	flags                    int
	firstWords, firstFlag    int // rows
	start                    int // the index in rows after a heading that spills into the data
}

// readColumns fills the table with the columns that hold numbers.
func (b *Block) readColumns(t *Table, h header, dottedDates bool) error {
	columns, err := b.wanted(h)
	if err != nil {
		return err
	}
	var marks markEvidence
	var censuses []census
	var textColumns []string
	var firstRefusal error
	for _, column := range columns {
		if isIndex := b.isRowIndex(column, h); len(b.options.Columns) == 0 && (isIndex || b.key.uses(column.index)) {
			if b.setAside(t, column); isIndex {
				t.note("Skipped the first column, which numbers the rows.")
			}
			continue
		}
		c, evidence := b.count(column.index, h)
		isCopy, err := b.checkOtherDates(t, h, column, c)
		switch {
		case err != nil:
			return err
		case isCopy || c.numbers+c.words == 0 && (column.Heading == "" || b.options.Where[column.Name] != "" || b.Variable(column.index).IsText):
		case c.words == 0:
			t.Columns, censuses = append(t.Columns, column), append(censuses, c)
			marks.add(evidence)
		case c.numbers*labelShare >= c.words && !b.Variable(column.index).IsText && !codeHeading.MatchString(column.Name) || len(b.options.Columns) > 0:
			return b.strayText(column, c.firstWords)
		default:
			if example := b.Cell(c.firstWords, column.index); startsWithDigit(example) && !dates.IsText(example) && !codeHeading.MatchString(column.Name) {
				t.warn("Column %s was skipped, since %s on line %d is not a number.", grid.Quote(column.Name), grid.Quote(example), b.Line(c.firstWords, column.index))
			}
			if textColumns = append(textColumns, column.Name); firstRefusal == nil {
				firstRefusal = b.strayText(column, c.firstWords)
			}
		}
	}
	if len(t.Columns) == 0 {
		if firstRefusal != nil {
			return firstRefusal
		}
		return fmt.Errorf("the table from line %d has no column of numbers", b.Line(b.rows[0], 0))
	}
	if len(textColumns) > 0 {
		t.note("Skipped columns of text: %s.", QuoteAll(textColumns, listed))
	}
	mark, err := b.chooseMark(t, marks, dottedDates)
	for k := 0; k < len(t.Columns) && err == nil; k++ {
		err = b.readValues(t, &t.Columns[k], censuses[k], mark)
	}
	if err == nil {
		b.removeSentinels(t, h)
	}
	return err
}

// A column of labels may have a few that look like numbers, up to one for every
// labelShare others. With more it is a column of numbers with stray text.
const labelShare = 4

// isRowIndex reports whether a column is the row numbers that pandas and R write.
// They count from 0 or 1, or in a dated table may be those of a larger one.
func (b *Block) isRowIndex(column Column, h header) bool {
	if column.index > 0 || column.Heading != "" || h.main < 0 || b.key.uses(0) {
		return false
	}
	previous := -1.0
	for i, row := range b.rows {
		r := number.Read(b.Cell(row, 0))
		n := r.Count()
		if r.Ambiguous() && b.Delimiter != ';' && isPlain(b.Cell(row, 0)) { // 1.234 is likelier a value
			return false
		}
		if follows := n == previous+1 || i == 0 && n == 1; r.Marks == 0 || n != math.Trunc(n) || !follows && (n <= previous || !b.key.dated() && len(b.options.Where) == 0) {
			return false
		}
		previous = n
	}
	return true
}

// setAside keeps a column that is no data within reach, if it is numbers.
func (b *Block) setAside(t *Table, column Column) {
	for _, row := range b.rows {
		r := number.Read(b.Cell(row, column.index))
		if r.Marks == 0 || r.Ambiguous() {
			return
		}
		column.Values = append(column.Values, r.Value(r.Marks))
	}
	t.aside = append(t.aside, column)
}

// wanted returns the columns that the options ask for, or else all.
func (b *Block) wanted(h header) ([]Column, error) {
	if len(b.options.Columns) == 0 {
		return h.columns, nil
	}
	var chosen []Column
	for _, name := range b.options.Columns {
		all := slices.DeleteFunc(slices.Clone(h.columns), func(c Column) bool { return b.key.uses(c.index) && Fold(c.Name) != Fold(name) })
		k, err := Lookup(all, name)
		if err != nil {
			return nil, err
		}
		if !slices.ContainsFunc(chosen, func(c Column) bool { return c.index == all[k].index }) {
			chosen = append(chosen, all[k])
		}
	}
	return chosen, nil
}

func (b *Block) count(column int, h header) (c census, marks markEvidence) {
	c.start = b.spill(column, h)
	for _, row := range b.rows[c.start:] {
		cell := b.Cell(row, column)
		if b.isMissing(cell) {
			continue
		}
		r := number.Read(cell)
		if r.Marks == 0 {
			if c.words++; c.words == 1 {
				c.firstWords = row
			}
			continue
		}
		if c.numbers++; r.Percent {
			c.percents++
		}
		if r.Flagged {
			if c.flags++; c.flags == 1 {
				c.firstFlag = row
			}
		}
		marks.see(r, position{row, column}, b.Delimiter == 0 && isPlain(cell))
	}
	return c, marks
}

// spill returns how many of the first data rows hold the end of a stacked
// heading, as in Shiller's annual workbook. Empty cells must follow them.
func (b *Block) spill(column int, h header) int {
	const longestSpill = 4
	if len(h.rows) < tallStack || b.Cell(h.rows[len(h.rows)-1], column) == "" {
		return 0
	}
	for n, row := range b.rows[:min(len(b.rows), longestSpill+1)] {
		if cell := b.Cell(row, column); cell == "" {
			return n
		} else if !b.isWords(cell) {
			break
		}
	}
	return 0
}

func (b *Block) strayText(column Column, row int) error {
	return fmt.Errorf("line %d has the text %s among the numbers of column %s; correct it, list it in the option Missing (-missing), or leave the column out with Columns (-column)",
		b.Line(row, column.index), grid.Quote(b.Cell(row, column.index)), grid.Quote(column.Name))
}

// checkOtherDates looks at a column that may be a second column of dates. A copy
// of the first is dropped. Different dates under the same heading mean tables
// side by side, whose rows must not be read as one.
func (b *Block) checkOtherDates(t *Table, h header, column Column, c census) (isCopy bool, err error) {
	if !b.key.dated() || b.key.uses(column.index) || c.numbers+c.words == 0 {
		return false, nil
	}
	name := ""
	if h.main >= 0 {
		name = b.Cell(h.main, column.index)
	}
	sameHeading := name != "" && (Fold(name) == Fold(b.Cell(h.main, b.key.column)) || oneOf(name, dateNames) && c.words > c.numbers)
	if !sameHeading && column.Heading != "" && (c.words == 0 || !dates.IsText(b.Cell(c.firstWords, column.index))) {
		return false, nil
	}
	i := slices.IndexFunc(b.rows, func(row int) bool {
		cell := b.Cell(row, column.index)
		return cell != "" && cell != b.Cell(row, b.key.column)
	})
	switch {
	case i < 0 || b.repeatsDates(t, column.index):
		t.note("Skipped column %d, which repeats the dates.", column.index+1)
		return true, nil
	case sameHeading && b.options.DateColumn == "":
		return false, fmt.Errorf("tables stand side by side, and on line %d their dates differ (%s and %s); put each in a sheet of its own, or name the dates in the option DateColumn (-date-column) and their columns in Columns (-column)",
			b.Line(b.rows[i], 0), grid.Quote(b.Cell(b.rows[i], b.key.column)), grid.Quote(b.Cell(b.rows[i], column.index)))
	case c.words > c.numbers:
		t.warn("Column %s holds other dates, which were not used; to use them, name it in the option DateColumn (-date-column).", grid.Quote(column.Name))
	}
	return false, nil
}

// repeatsDates reports whether a column has the table's dates in another form.
func (b *Block) repeatsDates(t *Table, column int) bool {
	other, err := b.readDates(dateKey{column: column, part: -1, day: -1}, b.rows)
	return err == nil && slices.Equal(other.Dates, t.Dates)
}

func (b *Block) readValues(t *Table, column *Column, c census, mark number.Marks) error {
	if c.start > 0 {
		t.note("Took the text in column %s down to line %d as part of its heading.", grid.Quote(column.Name), b.Line(b.rows[c.start-1], 0))
	}
	if c.percents > 0 {
		t.note("Column %s has percent signs; 5%% was read as 5.", grid.Quote(column.Name))
	}
	if c.flags > 0 {
		t.note("Column %s has a flag after %d of its numbers, as in %s on line %d; the numbers were read and the flags left out.",
			grid.Quote(column.Name), c.flags, grid.Quote(b.Cell(c.firstFlag, column.index)), b.Line(c.firstFlag, column.index))
	}
	column.Values = make([]float64, len(b.rows))
	for i, row := range b.rows {
		cell := b.Cell(row, column.index)
		if i < c.start || b.isMissing(cell) {
			column.Values[i] = math.NaN()
			continue
		}
		r, cellMark := number.Read(cell), mark
		if b.Delimiter == 0 && r.Marks == number.Point && isPlain(cell) { // a worksheet's true number
			cellMark = number.Point
		}
		column.Values[i] = r.Value(cellMark)
		where := func() string {
			return fmt.Sprintf("%s on line %d, in column %s,", grid.Quote(cell), b.Line(row, column.index), grid.Quote(column.Name))
		}
		switch {
		case r.Marks&cellMark == 0:
			return fmt.Errorf("%s is not a number with a decimal %s, as the others are taken to be; correct it, or set the option Decimal (-decimal)", where(), markNames[mark])
		case b.Delimiter == 0 && mark == number.Comma && b.options.Decimal == 0 && r.Ambiguous() && isPlain(cell):
			return fmt.Errorf("%s is ambiguous beside text with decimal commas; convert that text to numbers, or set the option Decimal (-decimal)", where())
		case c.percents > 0 && !r.Percent && column.Values[i] != 0:
			return fmt.Errorf("%s has no percent sign, but other values there have; write them all in one way", where())
		}
	}
	return nil
}
