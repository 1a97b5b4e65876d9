package study

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/pricingkernel/pricingkernel/lib/report"
)

func (r Result) heading() string { return cmp.Or(r.Title, r.Name, "Monte Carlo study") }

// tabulate makes the study's table, and adds what every such table must say.
func (r Result) tabulate(summarize func(Result) report.Table) (report.Table, error) {
	if summarize == nil {
		summarize = defaultTable
	}
	var table report.Table
	var unknown error
	r.complain = func(err error) { unknown = cmp.Or(unknown, err) }
	err := recovered(func() error {
		table = summarize(r)
		return nil
	})
	if err = cmp.Or(unknown, err); err != nil {
		return report.Table{}, fmt.Errorf("summarizing the study: %w", err)
	}
	table.Title = cmp.Or(table.Title, r.heading())
	table.Notes = slices.Concat(table.Notes, []string{fmt.Sprintf("%d replications, seed %d.", len(r.Values), r.Seed)})
	table.Warnings = slices.Concat(table.Warnings, r.failureWarnings())
	return table, nil
}

func defaultTable(r Result) report.Table {
	outcomes := make([]Outcome, len(r.Outcomes))
	for k, name := range r.Outcomes {
		outcomes[k] = r.Outcome(name)
	}
	table := outcomeTable(r.heading(), outcomes)
	if r.Design != "" {
		table.Notes = append(table.Notes, "Design: "+r.Design)
	}
	return table
}

func outcomeTable(title string, outcomes []Outcome) report.Table {
	table := report.Table{
		Title:   title,
		Columns: []string{"outcome", "mean", "median", "std. dev.", "5%", "95%", "failed"},
		Notes:   []string{"Monte Carlo standard errors in parentheses."},
	}
	for _, o := range outcomes {
		table.Add(report.Text(o.Name), report.Estimate(o.Mean, o.MeanStdErr), report.Estimate(o.Median, o.MedianStdErr),
			report.Number(o.StdDev), report.Number(o.Quantile(0.05)), report.Number(o.Quantile(0.95)), report.Int(o.Failed))
		if o.drivenByOutlier() {
			table.Warnings = append(table.Warnings, fmt.Sprintf(
				"One replication makes up most of the variance of %s, so its mean is unreliable; read the median.", o.Name))
		}
	}
	return table
}

// numbers are masked when failures are grouped, since one cause often quotes a
// different value each time.
var numbers = regexp.MustCompile(`[-+]?[0-9]+(\.[0-9]+)?(e[-+]?[0-9]+)?`)

// failureWarnings counts the failures by cause.
func (r Result) failureWarnings() []string {
	var whole, partial tally
	for _, f := range r.Failures {
		if f.Outcome == "" {
			whole.add(numbers.ReplaceAllString(f.Cause, "#"), f)
		} else {
			partial.add(f.Outcome+"\n"+f.Cause, f)
		}
	}
	var warnings []string
	if whole.total > 0 {
		warnings = append(warnings, fmt.Sprintf("%d of %d replications failed and are left out: %s.", whole.total, len(r.Values),
			whole.describe(5, func(f Failure, count int) string {
				return fmt.Sprintf("%d like replication %d (%s)", count, f.Rep, f.Cause)
			})))
	}
	if partial.total > 0 {
		warnings = append(warnings, fmt.Sprintf("Values that are not finite are left out: %s.",
			partial.describe(10, func(f Failure, count int) string {
				return fmt.Sprintf("%s is %s in %d of %d replications", f.Outcome, f.Cause, count, len(r.Values))
			})))
	}
	return warnings
}

// tally counts failures in groups, and keeps the first of each as its example.
type tally struct {
	total  int
	groups []*group
	byKey  map[string]*group
}

type group struct {
	first Failure
	count int
}

func (t *tally) add(key string, f Failure) {
	if t.byKey == nil {
		t.byKey = map[string]*group{}
	}
	if t.byKey[key] == nil {
		t.byKey[key] = &group{first: f}
		t.groups = append(t.groups, t.byKey[key])
	}
	t.byKey[key].count++
	t.total++
}

// describe words the largest groups, and counts the rest.
func (t *tally) describe(most int, word func(first Failure, count int) string) string {
	slices.SortStableFunc(t.groups, func(a, b *group) int { return cmp.Compare(b.count, a.count) })
	var parts []string
	rest := t.total
	for _, g := range t.groups[:min(most, len(t.groups))] {
		parts = append(parts, word(g.first, g.count))
		rest -= g.count
	}
	if rest > 0 {
		parts = append(parts, fmt.Sprintf("%d more, listed in Result.Failures", rest))
	}
	return strings.Join(parts, "; ")
}
