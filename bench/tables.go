package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/pricingkernel/pricingkernel/lib/report"
)

// goal is a measured ratio and its target.
type goal struct {
	work, against string
	seconds       float64 // of our side
	ratio         spread
	target        float64
	atMost        bool
	group         string // goals of one group share a row of the page
}

func (g goal) met() bool {
	return g.target == 0 || g.atMost && g.ratio.median <= g.target || !g.atMost && g.ratio.median >= g.target
}

func (g goal) targetText() string {
	switch {
	case g.target == 0:
		return ""
	case g.atMost:
		return fmt.Sprint("≤", g.target)
	}
	return fmt.Sprint("≥", g.target)
}

// againstPeers is each peer's time over ours.
func againstPeers(results []result) []goal {
	var goals []goal
	for _, r := range results {
		ours := r.timings[cores()]
		for _, entry := range r.rivals {
			_, theirs := entry.timings.fastest()
			goals = append(goals, goal{r.title, entry.label, ours.median(seconds), theirs.over(ours, seconds), entry.target, false, entry.group})
		}
	}
	return goals
}

// againstOurselves is the cost of more rows, of a band, or of having one core.
func againstOurselves(results []result) []goal {
	var goals []goal
	for _, r := range results {
		if ours := r.timings[cores()]; r.base != nil {
			goals = append(goals, goal{r.title, r.base.label, ours.median(seconds), ours.over(r.baseTimings[cores()], seconds), r.base.limit, true, ""})
		}
		if two, ran := r.timings[2]; ran && r.twoCores > 0 {
			one := r.timings[1]
			goals = append(goals, goal{r.title + ", one core", "two cores", one.median(seconds), one.over(two, seconds), r.twoCores, false, ""})
		}
	}
	return goals
}

// folded puts the lowest ratio of each group in the place of its last member.
func folded(goals []goal) []goal {
	var kept []goal
	groups := map[string][]goal{}
	for i, g := range goals {
		if g.group != "" {
			members := append(groups[g.group], g)
			groups[g.group] = members
			if slices.ContainsFunc(goals[i+1:], func(later goal) bool { return later.group == g.group }) {
				continue
			}
			g = slices.MinFunc(members, func(a, b goal) int { return cmp.Compare(a.ratio.median, b.ratio.median) })
			g.work = fmt.Sprintf("%s, worst of %d", g.group, len(members))
		}
		kept = append(kept, g)
	}
	return kept
}

func missed(results []result) []goal {
	return slices.DeleteFunc(slices.Concat(againstPeers(results), againstOurselves(results)), goal.met)
}

func (g goal) String() string {
	return fmt.Sprintf("%s against %s (%s)", g.work, g.against, digits(g.ratio.median))
}

// busyRows names the races in which a single thread mostly had to wait for a core.
func busyRows(results []result) []string {
	waited := func(t timings) bool {
		return len(t[1]) > 0 && t[1].median(func(m measurement) float64 { return m.Seconds / m.CPU }) > 1.15
	}
	var names []string
	for _, r := range results {
		if waited(r.timings) || slices.ContainsFunc(r.rivals, func(entry rival) bool { return waited(entry.timings) }) {
			names = append(names, r.name)
		}
	}
	return names
}

func goalTable(against string, goals []goal) report.Table {
	table := report.Table{Columns: []string{"Work", "Ours (ms)", against, "Ratio (range)", "Target"}}
	for _, g := range goals {
		ratio := fmt.Sprintf("%s (%s–%s)", digits(g.ratio.median), digits(g.ratio.least), digits(g.ratio.most))
		table.Add(report.Text(g.work), rounded(1000*g.seconds), report.Text(g.against), report.Text(ratio), report.Text(g.targetText()))
	}
	return table
}

// tables are what the command prints.
func tables(results []result) []report.Table {
	all := []report.Table{
		goalTable("Peer", againstPeers(results)).WithTitle("The peer's time over ours"),
		goalTable("Relative to", againstOurselves(results)).WithTitle("Our own costs"),
		details(results),
	}
	return slices.DeleteFunc(all, func(t report.Table) bool { return len(t.Rows) == 0 })
}

func details(results []result) report.Table {
	table := report.Table{
		Title:   "Times, memory and gaps",
		Columns: []string{"Work", "Code", "Threads", "Time (ms)", "Peak (MB)", "CPU ratio on one thread", "Gap", "Allowed"},
	}
	for _, r := range results {
		table.Add(append(costCells(r.title, "ours", cores(), r.timings[cores()]), report.Cell{}, report.Cell{}, report.Cell{})...)
		for _, entry := range r.rivals {
			var single report.Cell
			if one, ran := entry.timings[1]; ran {
				single = rounded(one.over(r.timings[1], cpu).median)
			}
			threads, best := entry.timings.fastest()
			table.Add(append(costCells("", entry.label, threads, best), single,
				report.Text(fmt.Sprintf("%.0e", entry.gap)), report.Text(fmt.Sprintf("%.0e", entry.tolerance)))...)
		}
	}
	return table
}

func costCells(work, code string, threads int, r rounds) []report.Cell {
	peak := report.Number(cmp.Or(r[len(r)-1].PeakKB, math.NaN()) / 1024).Round(0)
	return []report.Cell{report.Text(work), report.Text(code), report.Int(threads), rounded(1000 * r.median(seconds)), peak}
}

// decimals shows three significant digits, or all those before the point.
func decimals(v float64) int { return min(max(0, 2-int(math.Floor(math.Log10(v)))), 6) }

func rounded(v float64) report.Cell { return report.Number(v).Round(decimals(v)) }

func digits(v float64) string { return strconv.FormatFloat(v, 'f', decimals(v), 64) }
