package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
)

// Column is one column for [FromColumns]: either Labels or Values.
type Column struct {
	Name   string
	Labels []string
	Values []float64
	StdErr []float64 // of the Values, if they are estimates
}

// FromColumns makes a table of columns that are equally long.
func FromColumns(title string, columns ...Column) (Table, error) {
	table := Table{Title: title}
	for k, c := range columns {
		cells, err := c.cells()
		if err != nil {
			return Table{}, err
		}
		if k == 0 {
			table.Rows = make([][]Cell, len(cells))
		}
		if len(cells) != len(table.Rows) {
			return Table{}, check.BadInput("column %q has %d rows but column %q has %d; align them to the same length first",
				c.Name, len(cells), columns[0].Name, len(table.Rows))
		}
		table.Columns = append(table.Columns, c.Name)
		for i, cell := range cells {
			table.Rows[i] = append(table.Rows[i], cell)
		}
	}
	return table, nil
}

func (c Column) cells() ([]Cell, error) {
	if len(c.Labels) > 0 && len(c.Values) > 0 {
		return nil, check.BadInput("column %q has both Labels and Values; give each a column of its own", c.Name)
	}
	if len(c.StdErr) > 0 {
		if err := check.SameLength(fmt.Sprintf("column %q", c.Name), c.Values, "its StdErr", c.StdErr); err != nil {
			return nil, err
		}
	}
	var cells []Cell
	for _, label := range c.Labels {
		cells = append(cells, Text(label))
	}
	for i, v := range c.Values {
		if len(c.StdErr) > 0 {
			cells = append(cells, Estimate(v, c.StdErr[i]))
		} else {
			cells = append(cells, Number(v))
		}
	}
	return cells, nil
}

// WithTitle returns the table under another title.
func (t Table) WithTitle(title string) Table {
	t.Title = title
	// Rows added to the copy must not land in the original's spare capacity.
	t.Columns, t.Rows = slices.Clip(t.Columns), slices.Clip(t.Rows)
	t.Notes, t.Warnings = slices.Clip(t.Notes), slices.Clip(t.Warnings)
	return t
}

// Only returns the rows with the given labels, in that order, and all the warnings. It
// drops the notes, which explain the whole table. A label that no row has is a warning.
func (t Table) Only(labels ...string) Table {
	kept := Table{Title: t.Title, Columns: slices.Clone(t.Columns), Warnings: slices.Clone(t.Warnings)}
	known := make([]string, len(t.Rows))
	for i, row := range t.Rows {
		known[i] = at(row, 0).String()
	}
	for _, label := range labels {
		if !slices.Contains(known, label) {
			kept.Warnings = append(kept.Warnings, fmt.Sprintf("There is no row %q; the rows are %q.", label, known))
		}
		for i, row := range t.Rows {
			if known[i] == label {
				kept.Add(slices.Clone(row)...)
			}
		}
	}
	return kept
}

// SideBySide joins tables, matching their rows by the first cell. Each table's
// title heads its columns: see [Table.WithTitle]. A row that a table lacks is
// empty there. Every note and warning is kept, under the name of its table
// unless all of them share it.
func SideBySide(title string, tables ...Table) Table {
	joined := Table{Title: title}
	if len(tables) == 0 {
		return joined
	}
	names := distinctTitles(tables)
	joined.Columns = []string{at(tables[0].Columns, 0)}
	order, labels, rows := matchRows(tables)
	for _, key := range order {
		joined.Add(labels[key])
	}
	for n, table := range tables {
		count := table.columnCount()
		for k := 1; k < count; k++ {
			name := names[n]
			if count > 2 {
				name += ": " + at(table.Columns, k)
			}
			joined.Columns = append(joined.Columns, name)
			for i, key := range order {
				joined.Rows[i] = append(joined.Rows[i], at(rows[n][key], k))
			}
		}
	}
	joined.Notes = attributed(tables, names, func(t Table) []string { return t.Notes })
	joined.Warnings = attributed(tables, names, func(t Table) []string { return t.Warnings })
	return joined
}

// distinctTitles numbers the tables whose titles do not tell them apart.
func distinctTitles(tables []Table) []string {
	uses := map[string]int{}
	for _, table := range tables {
		uses[table.Title]++
	}
	names := make([]string, len(tables))
	for n, table := range tables {
		if table.Title == "" || uses[table.Title] > 1 {
			names[n] = fmt.Sprintf("(%d)", n+1)
		}
		names[n] = cmp.Or(names[n], table.Title)
	}
	return names
}

// rowKey identifies a row by its label. Rows of one table that share a label
// are matched in order.
type rowKey struct {
	label  string
	repeat int
}

// matchRows merges the tables' labels. A new label follows the one before it in
// its own table, so a further coefficient joins the coefficients.
func matchRows(tables []Table) (order []rowKey, labels map[rowKey]Cell, rows []map[rowKey][]Cell) {
	labels = map[rowKey]Cell{}
	start := rowKey{repeat: -1}
	next := map[rowKey]rowKey{start: start} // a ring, in the order of display
	last := start
	for _, table := range tables {
		byKey, repeats := map[rowKey][]Cell{}, map[string]int{}
		keys := make([]rowKey, len(table.Rows))
		for i, row := range table.Rows {
			label, _ := at(row, 0).exact()
			keys[i] = rowKey{label, repeats[label]}
			repeats[label]++
			byKey[keys[i]] = row
		}
		previous := last
		if slices.ContainsFunc(keys, func(key rowKey) bool { _, known := labels[key]; return known }) {
			previous = start
		}
		for _, key := range keys {
			if _, known := labels[key]; !known {
				labels[key] = at(byKey[key], 0)
				next[key], next[previous] = next[previous], key
				if previous == last {
					last = key
				}
			}
			previous = key
		}
		rows = append(rows, byKey)
	}
	for key := next[start]; key != start; key = next[key] {
		order = append(order, key)
	}
	return order, labels, rows
}

func attributed(tables []Table, names []string, remarks func(Table) []string) []string {
	var lines []string
	for n, table := range tables {
		for _, remark := range remarks(table) {
			if slices.ContainsFunc(tables, func(other Table) bool { return !slices.Contains(remarks(other), remark) }) {
				remark = names[n] + ": " + remark
			}
			if !slices.Contains(lines, remark) {
				lines = append(lines, remark)
			}
		}
	}
	return lines
}
