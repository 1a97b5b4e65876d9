// Package layout finds the tables in a grid by their structure, never by fixed
// position, and reads them.
//
// The steps are: keep one group of a panel (where.go), turn a wide table on its
// side (wide.go), find the column of dates (datecolumn.go), cut the rows into
// blocks (blocks.go), name the columns (header.go), read their numbers (values.go),
// refuse a panel (panel.go), order the rows (order.go) and unfold months that run
// across (shape.go).
package layout

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/dates"
	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/grid"
	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/number"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

// Options are those of package datafile, which documents them.
type Options struct {
	Order      dates.Order
	Frequency  series.Frequency
	Decimal    number.Marks
	DateColumn string
	DateOrigin series.Period
	Undated    bool
	Where      map[string]string
	Columns    []string
	Missing    []string
}

// Table is a block, read.
type Table struct {
	Dates    []series.Period // ascending; nil if undated
	Columns  []Column
	Notes    []string
	Warnings []string
	Unlisted *Table // more columns, which are found by name only

	aside []Column // the dates and row numbers, where they are numbers
}

// Column is a column of numbers, with NaN for missing.
type Column struct {
	Name    string
	Heading string   // everything written above it
	Labels  []string // other names for it
	Values  []float64

	index int // in the grid
}

func (t *Table) note(format string, args ...any) {
	t.Notes = append(t.Notes, fmt.Sprintf(format, args...))
}

func (t *Table) warn(format string, args ...any) {
	t.Warnings = append(t.Warnings, fmt.Sprintf(format, args...))
}

// sheet is a grid and what is known of it before it is cut into blocks.
type sheet struct {
	*grid.Grid
	options  Options
	key      dateKey
	repeated dateKey    // the periods of an undated table, which may be a panel
	flat     *grid.Grid // a wide table, before it was turned
	labels   [][]string // those of its rows
	kinds    []rowKind
	notes    []string
}

// Find returns the tables in a grid, none if it holds no data.
func Find(g *grid.Grid, options Options) ([]*Block, error) {
	if g.Rows() == 0 {
		return nil, nil
	}
	s := &sheet{Grid: g, options: options, key: undated, repeated: undated}
	if err := s.keepGroup(); err != nil {
		return nil, err
	}
	if !options.Undated {
		if err := s.countFromOrigin(); err != nil {
			return nil, err
		}
		if err := s.turnIfWide(); err != nil {
			return nil, err
		}
		var err error
		if s.key, err = s.findDates(); err != nil {
			return nil, err
		}
	}
	return s.cut(), nil
}

func (b *Block) read() (*Table, error) {
	if b.flaw != nil {
		return nil, b.flaw
	}
	t := &Table{Notes: slices.Concat(b.Notes, b.notes), Warnings: slices.Clone(b.Warnings)}
	if b.width()*len(b.rows) > grid.MaxCells {
		return nil, grid.ErrTooManyCells
	}
	header := b.readHeader()
	if err := b.checkWidths(t, header); err != nil {
		return nil, err
	}
	var calendar dates.Column
	if b.key.dated() {
		var err error
		if calendar, err = b.readDates(b.key, b.rows); err != nil {
			return nil, err
		}
		if err := b.refusePanel(header, calendar.Dates); err != nil {
			return nil, err
		}
		t.Dates, t.Notes, t.Warnings = calendar.Dates, append(t.Notes, calendar.Notes...), append(t.Warnings, calendar.Warnings...)
	} else if err := b.warnOfPanel(t, header); err != nil {
		return nil, err
	}
	if err := b.readColumns(t, header, calendar.Dotted); err != nil {
		return nil, err
	}
	b.noteSkippedRows(t, header)
	if b.key.dated() {
		if err := b.order(t, header); err != nil {
			return nil, err
		}
		t.warnOfZeros()
	}
	if len(t.aside) > 0 {
		t.Unlisted = &Table{Dates: t.Dates, Columns: t.aside}
	}
	return t, nil
}

// Fold returns a name as it is compared: without case or spaces.
func Fold(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) {
			return -1
		}
		return unicode.ToLower(r)
	}, name)
}

// Lookup returns the index of the one column that a name means. An exact name
// comes first, then one that differs in case or spaces, then a whole heading,
// then a label.
func Lookup(columns []Column, name string) (int, error) {
	folded := Fold(name)
	for _, matches := range []func(Column) bool{
		func(c Column) bool { return c.Name == name },
		func(c Column) bool { return Fold(c.Name) == folded },
		func(c Column) bool { return Fold(c.Heading) == folded },
		func(c Column) bool { return strings.HasPrefix(Fold(c.Name), folded+"(") },
		func(c Column) bool {
			return slices.ContainsFunc(c.Labels, func(label string) bool { return Fold(label) == folded })
		},
	} {
		var found []string
		for _, column := range columns {
			if matches(column) {
				found = append(found, column.Name)
			}
		}
		if len(found) > 1 {
			return 0, fmt.Errorf("the name %s fits several columns; use one of %s", grid.Quote(name), QuoteAll(found, mostChoices))
		}
		if len(found) == 1 {
			return slices.IndexFunc(columns, matches), nil
		}
	}
	names := make([]string, len(columns))
	for k, column := range columns {
		names[k] = column.Name
	}
	return 0, fmt.Errorf("there is no column %s; the columns are %s", grid.Quote(name), QuoteAll(names, mostChoices))
}

// QuoteAll lists at most so many names for a message, whole so that they can be copied.
func QuoteAll(names []string, most int) string {
	const longest = 500
	quoted := make([]string, min(len(names), most))
	for i := range quoted {
		quoted[i] = fmt.Sprintf("%.*q", longest, names[i])
	}
	if len(names) > most {
		quoted = append(quoted, fmt.Sprintf("and %d more", len(names)-most))
	}
	return strings.Join(quoted, ", ")
}

const (
	listed      = 8   // how many names or lines a note shows
	mostChoices = 300 // and how many an error offers
)

func (s *sheet) isMissing(cell string) bool {
	return number.IsMissing(cell) || slices.ContainsFunc(s.options.Missing, func(mark string) bool { return cell == mark || sameNumber(mark, cell) })
}

// isWords reports whether a cell is neither a number nor missing.
func (s *sheet) isWords(cell string) bool { return !s.isMissing(cell) && !number.Is(cell) }

func hasDigit(text string) bool  { return strings.ContainsAny(text, "0123456789") }
func hasLetter(text string) bool { return strings.ContainsFunc(text, unicode.IsLetter) }

// oneOf reports whether a cell, folded and without punctuation at its ends, is
// among the words.
func oneOf(cell string, words []string) bool {
	const longest = 24
	return len(cell) <= longest && slices.Contains(words, strings.Trim(strings.ReplaceAll(Fold(cell), "_", ""), ":#%."))
}
