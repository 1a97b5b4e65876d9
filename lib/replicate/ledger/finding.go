package ledger

import (
	"math"
	"slices"

	"github.com/pricingkernel/pricingkernel/lib/report"
)

// Verdict says whether a claim of a paper holds on our numbers.
type Verdict string

// The verdicts, by how many of a finding's criteria are met.
const (
	Holds    Verdict = "holds"          // all
	InPart   Verdict = "holds in part"  // some
	NotFound Verdict = "not found here" // none
	Untested Verdict = "untested"       // the ledger lacks a row that one of them needs
)

// Finding is one of a paper's main claims, put to the test.
type Finding struct {
	Paper   string  `json:"paper"`
	Claim   string  `json:"finding"` // the Finding of the rows that support it
	Verdict Verdict `json:"verdict"`
	// Unstated says that the test rests on a setting which the paper omits, so a
	// failure may be ours.
	Unstated bool        `json:"unstated"`
	Criteria []Criterion `json:"criteria"`
}

// Criterion is a number made from rows of the ledger, and the bound that the claim sets it.
type Criterion struct {
	Measure   string   `json:"measure"`
	Needs     string   `json:"needs"`     // such as "> 0.5"
	Published *float64 `json:"published"` // the same number from the paper's figures, if it prints them all
	Ours      float64  `json:"ours"`
	Met       bool     `json:"met"`
}

// Findings is a list of tested claims.
type Findings []Finding

const unstatedNote = "* The test rests on a setting that the paper omits, so a failure may be ours."

func (f Finding) verdict() report.Cell {
	if f.Unstated {
		return report.Text(string(f.Verdict) + "*")
	}
	return report.Text(string(f.Verdict))
}

func (f Findings) notes() []string {
	if slices.ContainsFunc(f, func(one Finding) bool { return one.Unstated }) {
		return []string{unstatedNote}
	}
	return nil
}

// Summary gives each claim with its verdict, and under it the criteria.
func (f Findings) Summary() report.Table {
	table := report.Table{
		Title:   "Do the main claims hold here?",
		Columns: []string{"paper", "claim, and its criteria", "needs", "published", "ours", "verdict"},
		Notes:   f.notes(),
	}
	var blank report.Cell
	for _, one := range f {
		table.Add(report.Text(one.Paper), report.Text(one.Claim), blank, blank, blank, one.verdict())
		for _, c := range one.Criteria {
			published, met := blank, "– not met"
			if c.Published != nil {
				published = measure(*c.Published)
			}
			if c.Met {
				met = "– met"
			}
			table.Add(blank, report.Text("– "+c.Measure), report.Text(c.Needs), published, measure(c.Ours), report.Text(met))
		}
	}
	return table
}

// measure shows a count as one.
func measure(value float64) report.Cell {
	if value == math.Trunc(value) {
		return report.Number(value).Round(0)
	}
	return report.Number(value)
}

// Verdicts gives one line to each claim.
func (f Findings) Verdicts() report.Table {
	table := report.Table{Title: "Do the main claims hold here?", Columns: []string{"paper", "claim", "verdict"}, Notes: f.notes()}
	for _, one := range f {
		table.Add(report.Text(one.Paper), report.Text(one.Claim), one.verdict())
	}
	return table
}

// Counts tallies the verdicts, paper by paper.
func (f Findings) Counts() report.Table {
	verdicts := []Verdict{Holds, InPart, NotFound}
	if slices.ContainsFunc(f, func(one Finding) bool { return one.Verdict == Untested }) {
		verdicts = append(verdicts, Untested)
	}
	table := report.Table{Title: "The main claims", Columns: []string{"paper"}}
	for _, verdict := range verdicts {
		table.Columns = append(table.Columns, string(verdict))
	}
	for _, group := range groupBy(f, func(one Finding) string { return one.Paper }) {
		counts, cells := map[Verdict]int{}, []report.Cell{report.Text(group[0].Paper)}
		for _, one := range group {
			counts[one.Verdict]++
		}
		for _, verdict := range verdicts {
			cells = append(cells, report.Int(counts[verdict]))
		}
		table.Add(cells...)
	}
	return table
}
