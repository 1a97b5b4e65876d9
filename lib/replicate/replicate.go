package replicate

import (
	"context"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/progress"
	"github.com/pricingkernel/pricingkernel/lib/replicate/calibrations"
	"github.com/pricingkernel/pricingkernel/lib/replicate/chernozhukov"
	"github.com/pricingkernel/pricingkernel/lib/replicate/collindufresne"
	"github.com/pricingkernel/pricingkernel/lib/replicate/cui"
	"github.com/pricingkernel/pricingkernel/lib/replicate/florens"
	"github.com/pricingkernel/pricingkernel/lib/replicate/internal/accuracy"
	"github.com/pricingkernel/pricingkernel/lib/replicate/ledger"
	"github.com/pricingkernel/pricingkernel/lib/replicate/simoni"
	"github.com/pricingkernel/pricingkernel/lib/series"
	"github.com/pricingkernel/pricingkernel/lib/study"
)

type paper struct {
	name            string // that of the package with its method
	ledger          func(context.Context) (ledger.Ledger, error)
	studies         func() []study.Study
	findings        func(ledger.Ledger) ledger.Findings
	withNondurables func(context.Context, series.Series) (ledger.Ledger, error)
}

func papers() []paper {
	return []paper{
		{"pspline", cui.Ledger, cui.Studies, cui.Findings, cui.LedgerWith},
		{"lucas", simoni.Ledger, simoni.Studies, simoni.Findings, nil},
		{"npiv", florens.Ledger, florens.Studies, florens.Findings, nil},
		{"learning", collindufresne.Ledger, collindufresne.Studies, collindufresne.Findings, nil},
		{"beliefs", chernozhukov.Ledger, chernozhukov.Studies, chernozhukov.Findings, chernozhukov.LedgerWith},
	}
}

// others are ledgers from beyond the five papers, given only when asked for by name.
func others() []paper {
	return []paper{{name: "economy", ledger: calibrations.Ledger, findings: calibrations.Findings}}
}

// Papers lists the names by which [Ledger] knows the five papers.
func Papers() []string { return namesOf(papers()) }

func namesOf(list []paper) []string {
	var names []string
	for _, p := range list {
		names = append(names, p.name)
	}
	return names
}

// Ledger recomputes the published numbers of the named papers, or of all five.
// The name "economy" gives those of the calibrated economies.
func Ledger(ctx context.Context, names ...string) (ledger.Ledger, error) {
	return LedgerWith(ctx, Options{}, names...)
}

// Options put the user's data in place of the bundled.
type Options struct {
	// Nondurables is the level of real U.S. nondurables per head, which two papers
	// use and which is not bundled. A quarterly series, such as FRED's
	// A796RX0Q048SBEA, serves Tables 5 and 6 of pspline, and must cover 1947Q1 to
	// 2016Q1. A monthly one serves beliefs, and must cover 1959-01 to 1997-05.
	Nondurables series.Series
}

// LedgerWith is [Ledger] on the user's data. Each row's note names the data that it used.
func LedgerWith(ctx context.Context, opts Options, names ...string) (ledger.Ledger, error) {
	if len(names) == 0 {
		names = Papers()
	}
	known := append(papers(), others()...)
	for _, name := range names {
		if !slices.Contains(namesOf(known), name) {
			return nil, check.BadInput("there is no paper %q; choose from %s", name, strings.Join(namesOf(known), ", "))
		}
	}
	chosen := slices.DeleteFunc(known, func(p paper) bool { return !slices.Contains(names, p.name) })
	if !reflect.ValueOf(opts.Nondurables).IsZero() {
		served, err := checkNondurables(opts.Nondurables)
		if err != nil {
			return nil, err
		}
		i := slices.Index(namesOf(chosen), served)
		if i < 0 {
			return nil, check.BadInput("%v nondurables serve only the paper %s, which was not asked for; pspline takes quarterly ones and beliefs monthly",
				opts.Nondurables.Frequency(), served)
		}
		chosen[i].ledger = func(ctx context.Context) (ledger.Ledger, error) {
			return chosen[i].withNondurables(ctx, opts.Nondurables)
		}
	}
	var all ledger.Ledger
	for i, p := range chosen {
		progress.Report(ctx, i, len(chosen))
		rows, err := p.ledger(progress.With(ctx, nil))
		if err != nil {
			return nil, fmt.Errorf("replicating %s: %w", p.name, err)
		}
		all = append(all, rows...)
	}
	progress.Report(ctx, len(chosen), len(chosen))
	return all, nil
}

// Findings says whether each main claim that the rows support holds on our numbers.
// Give it whole ledgers: a claim whose test needs a row that is missing is untested.
func Findings(rows ledger.Ledger) ledger.Findings {
	var all ledger.Findings
	for _, p := range append(papers(), others()...) {
		all = append(all, p.findings(rows)...)
	}
	return all
}

// Studies lists the simulation studies of all the papers, and then those of the
// library's own bands and tests.
func Studies() []study.Study {
	var all []study.Study
	for _, p := range papers() {
		all = append(all, p.studies()...)
	}
	return append(all, accuracy.Studies()...)
}

// Study returns the study with the given name, one of those that
// "pricingkernel study -list" prints.
func Study(name string) (study.Study, error) {
	var names []string
	for _, s := range Studies() {
		if s.Name == name {
			return s, nil
		}
		names = append(names, s.Name)
	}
	return study.Study{}, check.BadInput("there is no study %q; choose from %s", name, strings.Join(names, ", "))
}
