package ledger

import (
	"slices"
	"strings"

	"github.com/pricingkernel/pricingkernel/lib/report"
)

// Ledger is a list of judged figures.
type Ledger []Row

// Matching returns the rows whose item contains every one of the given texts.
func (l Ledger) Matching(texts ...string) Ledger {
	return slices.DeleteFunc(slices.Clone(l), func(row Row) bool {
		return slices.ContainsFunc(texts, func(text string) bool { return !strings.Contains(row.Item, text) })
	})
}

// WithStatus returns the rows that have the given status.
func (l Ledger) WithStatus(status Status) Ledger {
	return slices.DeleteFunc(slices.Clone(l), func(row Row) bool { return row.Status != status })
}

// Supporting returns the rows whose finding contains the given text.
func (l Ledger) Supporting(text string) Ledger {
	return slices.DeleteFunc(slices.Clone(l), func(row Row) bool { return !strings.Contains(row.Finding, text) })
}

// Counted leaves out the rows that are shown but not counted.
func (l Ledger) Counted() Ledger {
	return slices.DeleteFunc(slices.Clone(l), func(row Row) bool { return row.Uncounted != "" })
}

// Summary lists the rows. What their notes share is numbered and printed once, below.
func (l Ledger) Summary() report.Table {
	table := report.Table{
		Title:   "Published numbers and ours",
		Columns: []string{"paper", "item", "published", "ours", "status", "note", "unstated", "not counted"},
	}
	var marks map[string]string
	table.Notes, marks = l.footnotes()
	for _, row := range l {
		var published, unstated report.Cell
		if row.Published != nil {
			published = report.Number(*row.Published)
		}
		if row.Unstated {
			unstated = report.Text("yes")
		}
		table.Add(report.Text(row.Paper), report.Text(row.Item), published, report.Number(row.Ours),
			report.Text(string(row.Status)), report.Text(marks[row.Note]), unstated, report.Text(string(row.Uncounted)))
	}
	return table
}

// Counts tallies the statuses of the rows that count, paper by paper.
func (l Ledger) Counts() report.Table {
	table := report.Table{
		Title:   "What reproduces",
		Columns: []string{"paper", string(Reproduces), string(Close), string(Differs), string(Unpublished), "not counted", "differs, unstated"},
		Notes: []string{"Sample sizes, duplicates and figures that we calibrated to are not counted. " +
			"The last column is the part of those that differ for which the paper omits a setting."},
	}
	for _, rows := range groupBy(l, func(row Row) string { return row.Paper }) {
		counted, cells := Ledger(rows).Counted(), []report.Cell{report.Text(rows[0].Paper)}
		for _, status := range []Status{Reproduces, Close, Differs, Unpublished} {
			cells = append(cells, report.Int(len(counted.WithStatus(status))))
		}
		unstated := slices.DeleteFunc(counted.WithStatus(Differs), func(row Row) bool { return !row.Unstated })
		table.Add(append(cells, report.Int(len(rows)-len(counted)), report.Int(len(unstated)))...)
	}
	return table
}

// groupBy keeps the groups in the order of their first members.
func groupBy[T any](list []T, key func(T) string) (groups [][]T) {
	index := map[string]int{}
	for _, member := range list {
		i, seen := index[key(member)]
		if !seen {
			i, groups = len(groups), append(groups, nil)
			index[key(member)] = i
		}
		groups[i] = append(groups[i], member)
	}
	return groups
}
