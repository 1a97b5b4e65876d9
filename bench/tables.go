package main

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/pricingkernel/pricingkernel/lib/report"
)

// tenfoldLimit is the most that ten times the rows may cost.
const tenfoldLimit = 13

// goal is a measured ratio and its target.
type goal struct {
	what          string
	ratio, target float64
	atMost        bool
}

func (g goal) met() bool { return g.atMost && g.ratio <= g.target || !g.atMost && g.ratio >= g.target }

func (g goal) targetText() string {
	switch {
	case g.target == 0:
		return "none"
	case g.atMost:
		return fmt.Sprint("≤ ", g.target)
	}
	return fmt.Sprint("≥ ", g.target)
}

func (g goal) verdict() string {
	switch {
	case g.target == 0:
		return ""
	case g.met():
		return "yes"
	}
	return "no"
}

func (r result) against(entry rival) goal {
	_, theirs := entry.timings.fastest()
	return goal{what: r.title + ", against " + entry.label, ratio: theirs.Seconds / r.timings[cores()].Seconds, target: entry.target}
}

// scaling compares our own times, across sizes and across cores.
func scaling(results []result) []goal {
	var goals []goal
	for _, r := range results {
		if i := slices.IndexFunc(results, func(other result) bool { return other.name == r.tenth }); i >= 0 {
			ratio := r.timings[cores()].Seconds / results[i].timings[cores()].Seconds
			goals = append(goals, goal{r.title + ": time relative to a tenth of the rows", ratio, tenfoldLimit, true})
		}
		if two, ran := r.timings[2]; ran && r.twoCores > 0 {
			goals = append(goals, goal{r.title + ": speed on two cores relative to one", r.timings[1].Seconds / two.Seconds, r.twoCores, false})
		}
	}
	return goals
}

func shortfalls(results []result) []string {
	var goals []goal
	for _, r := range results {
		for _, entry := range r.rivals {
			goals = append(goals, r.against(entry))
		}
	}
	var missed []string
	for _, g := range append(goals, scaling(results)...) {
		if !g.met() {
			missed = append(missed, fmt.Sprintf("%s: %s, for a target of %s.", g.what, digits(g.ratio), g.targetText()))
		}
	}
	return missed
}

// busyRows names the races in which a single thread had to wait for a core.
func busyRows(results []result) []string {
	waited := func(t timings) bool { return t[1].Seconds > 1.15*t[1].CPU }
	var names []string
	for _, r := range results {
		if waited(r.timings) || slices.ContainsFunc(r.rivals, func(entry rival) bool { return waited(entry.timings) }) {
			names = append(names, r.name)
		}
	}
	return names
}

func tables(results []result) []report.Table {
	ratios := report.Table{Title: "Ratios", Columns: []string{"Work", "Peer", "Ratio", "Target", "Met", "On one thread"}}
	costs := report.Table{Title: "Times and peak memory", Columns: []string{"Work", "Code", "Threads", "Time (ms)", "Peak (MB)", "Gap", "Allowed"}}
	for _, r := range results {
		costs.Add(append(costCells(r.title, "ours", cores(), r.timings[cores()]), report.Cell{}, report.Cell{})...)
		for _, entry := range r.rivals {
			g := r.against(entry)
			ratios.Add(report.Text(r.title), report.Text(entry.label), rounded(g.ratio), report.Text(g.targetText()),
				report.Text(g.verdict()), rounded(entry.timings[1].CPU/r.timings[1].CPU))
			threads, m := entry.timings.fastest()
			costs.Add(append(costCells("", entry.label, threads, m),
				report.Text(fmt.Sprintf("%.0e", entry.gap)), report.Text(fmt.Sprintf("%.0e", entry.tolerance)))...)
		}
	}
	own := report.Table{Title: "Scaling", Columns: []string{"Work", "Ratio", "Target", "Met"}}
	for _, g := range scaling(results) {
		own.Add(report.Text(g.what), rounded(g.ratio), report.Text(g.targetText()), report.Text(g.verdict()))
	}
	return slices.DeleteFunc([]report.Table{ratios, own, costs}, func(t report.Table) bool { return len(t.Rows) == 0 })
}

func costCells(work, code string, threads int, m measurement) []report.Cell {
	peak := report.Number(m.PeakKB / 1024).Round(0)
	if m.PeakKB == 0 {
		peak = report.Number(math.NaN())
	}
	return []report.Cell{report.Text(work), report.Text(code), report.Int(threads), rounded(1000 * m.Seconds), peak}
}

// decimals shows three significant digits, or all those before the point.
func decimals(v float64) int { return min(max(0, 2-int(math.Floor(math.Log10(v)))), 6) }

func rounded(v float64) report.Cell { return report.Number(v).Round(decimals(v)) }

func digits(v float64) string { return strconv.FormatFloat(v, 'f', decimals(v), 64) }
