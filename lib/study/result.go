package study

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pricingkernel/pricingkernel/internal/studydir"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// Result holds every replication of a study.
type Result struct {
	Name, Title, Design string
	Seed                uint64
	Outcomes            []string
	Values              [][]float64 // by replication, then outcome; NaN where one failed
	Failures            []Failure   // in the order of the replications
	Table               report.Table

	// complain hears of unknown outcome names while the table is being made.
	complain func(error)
}

// Failure is a replication, or one outcome of it, that gave no number.
type Failure struct {
	Rep     int    // the row of Result.Values
	Outcome string // empty if the whole replication failed
	Cause   string
}

// newResult takes over the rows, which are in order and complete.
func newResult(m studydir.Manifest, rows []studydir.Row, summarize func(Result) report.Table) (Result, error) {
	if !slices.ContainsFunc(rows, func(row studydir.Row) bool { return row.Failure == "" }) {
		return Result{}, allFailed{reps: len(rows), cause: rows[0].Failure}
	}
	r := Result{
		Name: m.Name, Title: m.Title, Design: m.Design, Seed: m.Seed,
		Outcomes: slices.Clone(m.Outcomes), Values: make([][]float64, len(rows)),
	}
	for i, row := range rows {
		r.Values[i] = row.Values
		if row.Failure != "" {
			r.Failures = append(r.Failures, Failure{Rep: i, Cause: row.Failure})
			continue
		}
		for k, v := range row.Values {
			if !check.IsFinite(v) {
				r.Failures = append(r.Failures, Failure{Rep: i, Outcome: r.Outcomes[k], Cause: fmt.Sprint(v)})
				row.Values[k] = math.NaN()
			}
		}
	}
	var err error
	r.Table, err = r.tabulate(summarize)
	return r, err
}

// allFailed is the error of a study that has nothing to summarize.
type allFailed struct {
	reps  int
	cause string
}

func (e allFailed) Error() string {
	return fmt.Sprintf("all %d replications failed, the first with: %s", e.reps, e.cause)
}

// Is goes by the message, which is all that a saved failure keeps.
func (e allFailed) Is(target error) bool {
	kinds := []error{fault.ErrBadInput, fault.ErrNoFinitePrice, fault.ErrNotIdentified, fault.ErrNoConvergence}
	return slices.Contains(kinds, target) && strings.Contains(e.cause, target.Error())
}

// Summary is the study's table.
func (r Result) Summary() report.Table { return r.Table }

// Figure draws the distribution of each outcome, or of the first nine where
// there are more. [Outcome.Figure] draws any one.
func (r Result) Figure() report.Figure {
	const most = 9
	if len(r.Outcomes) == 1 {
		return r.Outcome(r.Outcomes[0]).Figure().WithWarnings(r.Table.Warnings...)
	}
	figure := report.Panels(r.heading()).WithWarnings(r.Table.Warnings...)
	if len(r.Outcomes) > most {
		figure.Title += fmt.Sprintf(" (first %d of %d outcomes)", most, len(r.Outcomes))
	}
	for _, name := range r.Outcomes[:min(most, len(r.Outcomes))] {
		figure.Panels = append(figure.Panels, r.Outcome(name).histogram(name))
	}
	return figure
}
