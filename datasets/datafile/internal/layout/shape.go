package layout

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/dates"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

// Read reads the block's dates and numbers, or refuses it. Where that changes the
// table's shape, the columns as the file has them stay available by name.
func (b *Block) Read() (*Table, error) {
	t, err := b.read()
	chosen := len(b.options.Columns) > 0 || b.options.Frequency != 0
	switch {
	case err == nil && !chosen:
		t = cmp.Or(t.unfolded(), t)
	case err != nil && chosen: // the options may speak of the other shape
		if other := cmp.Or(b.unfoldedAsAsked(), b.unturned()); other != nil && b.options.allow(other) {
			return other, nil
		}
	}
	if err == nil && t.Unlisted == nil {
		t.Unlisted = b.unturned()
	}
	return t, err
}

func (o Options) allow(t *Table) bool {
	return (o.Frequency == 0 || len(t.Dates) > 0 && t.Dates[0].Frequency() == o.Frequency) &&
		!slices.ContainsFunc(o.Columns, func(name string) bool { _, err := Lookup(t.Columns, name); return err != nil })
}

// unturned reads a wide table as plain columns, if it can be.
func (b *Block) unturned() *Table {
	if b.flat == nil {
		return nil
	}
	blocks := (&sheet{Grid: b.flat, options: b.options, key: undated, repeated: undated}).cut()
	if len(blocks) == 0 {
		return nil
	}
	t, _ := blocks[0].read() // nil if it cannot
	return t
}

func (b *Block) unfoldedAsAsked() *Table {
	whole, s := *b, *b.sheet
	s.options.Columns, s.options.Frequency, whole.sheet = nil, 0, &s
	t, err := whole.read()
	if err != nil {
		return nil
	}
	return t.unfolded()
}

var summaryHeading = regexp.MustCompile(`(?i)ann|year|half|total|av[eg]|mean|sum`)

// unfolded returns the one series in a table with a row for each year and a column
// for each month or quarter. It is nil for any other table.
func (t *Table) unfolded() *Table {
	const fewestMonths = 3
	if len(t.Dates) == 0 || t.Dates[0].Frequency() != series.Annual {
		return nil
	}
	var parts []Column
	var others []string
	var f series.Frequency
	for _, column := range t.Columns {
		part := dates.PartOfYear(column.Name)
		if f = cmp.Or(f, part.Frequency()); part.Frequency() != f || f == 0 {
			others = append(others, column.Name)
		} else {
			parts = append(parts, column)
		}
	}
	if !sortWithinYear(parts) {
		return nil
	}
	// Q1 to Q4 beside other data may be portfolios, and M1 to M3 are money.
	isData := func(name string) bool { return !summaryHeading.MatchString(name) }
	if len(parts) < fewestMonths || f == series.Quarterly && slices.ContainsFunc(others, isData) || len(parts) < f.PerYear() && hasDigit(parts[0].Name) {
		return nil
	}
	long := &Table{Columns: []Column{{Name: "value"}}, Notes: slices.Clone(t.Notes), Warnings: slices.DeleteFunc(slices.Clone(t.Warnings), IsZerosWarning), Unlisted: t}
	var values []float64
	for i, year := range t.Dates {
		for k, part := range parts {
			if len(values) > 0 || !math.IsNaN(part.Values[i]) {
				long.Dates, values = append(long.Dates, year.In(f).Add(k)), append(values, part.Values[i])
			}
		}
	}
	for len(values) > 0 && math.IsNaN(values[len(values)-1]) {
		values = values[:len(values)-1]
	}
	if len(values) == 0 {
		return nil
	}
	long.Dates, long.Columns[0].Values = long.Dates[:len(values)], values
	note := fmt.Sprintf(`The columns %q to %q became one %v series, "value"`, parts[0].Name, parts[len(parts)-1].Name, f)
	if len(others) > 0 {
		note += ", leaving out " + QuoteAll(others, listed)
	}
	long.note("%s. To keep them apart, name them or set the option Frequency to Annual (-frequency annual).", note)
	long.warnOfZeros()
	if len(parts) < f.PerYear() && len(t.Dates) > 1 {
		long.warnOfAbsentRows()
	}
	return long
}

// sortWithinYear sorts months or quarters, and reports whether they are the first
// of one calendar year. Those of a fiscal year, which start again once, are not.
func sortWithinYear(parts []Column) bool {
	place := func(c Column) int { p := dates.PartOfYear(c.Name); return p.Sub(p.In(series.Annual)) }
	restarts := 0
	for k := 1; k < len(parts); k++ {
		restarts += rank(place(parts[k]) < place(parts[k-1]))
	}
	slices.SortFunc(parts, func(a, b Column) int { return place(a) - place(b) })
	for k, part := range parts {
		if place(part) != k {
			return false
		}
	}
	return restarts != 1
}

// byFrequency makes a block of each frequency in a column that holds several. A
// lone row of another is left to be refused, unless a column of periods labels it
// or the rest of its year is there.
func (b *Block) byFrequency() []*Block {
	var blocks []*Block
	for _, row := range b.rows {
		f := dates.Stated(b.dateText(b.key, row))
		if f == 0 {
			return []*Block{b}
		}
		k := slices.IndexFunc(blocks, func(part *Block) bool { return part.frequency == f })
		if k < 0 {
			part := *b
			part.Title, part.frequency, part.rows = f.String(), f, nil
			k, blocks = len(blocks), append(blocks, &part)
		}
		blocks[k].rows = append(blocks[k].rows, row)
	}
	isSlip := func(lone *Block) bool {
		return len(lone.rows) == 1 && !slices.ContainsFunc(blocks, func(finer *Block) bool { return finer.fills(lone) })
	}
	if len(blocks) == 1 || b.key.part < 0 && slices.ContainsFunc(blocks, isSlip) {
		return []*Block{b}
	}
	if b.key.part >= 0 { // the years are then averages of the data
		slices.SortFunc(blocks, func(x, y *Block) int { return int(y.frequency - x.frequency) })
	}
	return blocks
}

// fills reports whether the block has every quarter or month of another's one year.
func (b *Block) fills(lone *Block) bool {
	if lone.frequency != series.Annual || b == lone {
		return false
	}
	year := b.dateText(b.key, lone.rows[0])[:len("yyyy")]
	within := slices.DeleteFunc(slices.Clone(b.rows), func(row int) bool { return !strings.Contains(b.dateText(b.key, row), year) })
	return len(within) == b.frequency.PerYear()
}
