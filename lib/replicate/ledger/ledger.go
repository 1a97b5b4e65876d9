package ledger

import (
	"slices"
	"strconv"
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

// Summary lists the rows. Many rows share a note, so notes are numbered and
// printed once, below.
func (l Ledger) Summary() report.Table {
	table := report.Table{
		Title:   "Published figures and ours",
		Columns: []string{"paper", "item", "published", "ours", "status", "note"},
	}
	numbers := map[string]string{"": ""}
	for _, row := range l {
		if _, seen := numbers[row.Note]; !seen {
			numbers[row.Note] = "[" + strconv.Itoa(len(numbers)) + "]"
			table.Notes = append(table.Notes, numbers[row.Note]+" "+row.Note)
		}
		var published report.Cell
		if row.Published != nil {
			published = report.Number(*row.Published)
		}
		table.Add(report.Text(row.Paper), report.Text(row.Item), published, report.Number(row.Ours),
			report.Text(string(row.Status)), report.Text(numbers[row.Note]))
	}
	return table
}

// Counts tallies the statuses, paper by paper.
func (l Ledger) Counts() report.Table {
	statuses := []Status{Reproduces, Close, Differs, Unpublished}
	table := report.Table{Title: "What reproduces", Columns: []string{"paper"}}
	for _, status := range statuses {
		table.Columns = append(table.Columns, string(status))
	}
	var papers []string
	counts := map[string]map[Status]int{}
	for _, row := range l {
		if counts[row.Paper] == nil {
			counts[row.Paper] = map[Status]int{}
			papers = append(papers, row.Paper)
		}
		counts[row.Paper][row.Status]++
	}
	for _, paper := range papers {
		cells := []report.Cell{report.Text(paper)}
		for _, status := range statuses {
			cells = append(cells, report.Int(counts[paper][status]))
		}
		table.Add(cells...)
	}
	return table
}
