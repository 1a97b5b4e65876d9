package replicate

import (
	"context"
	"fmt"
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
	"github.com/pricingkernel/pricingkernel/lib/study"
)

type paper struct {
	name    string // that of the package with its method
	ledger  func(context.Context) (ledger.Ledger, error)
	studies func() []study.Study
}

func papers() []paper {
	return []paper{
		{"pspline", cui.Ledger, cui.Studies},
		{"lucas", simoni.Ledger, simoni.Studies},
		{"npiv", florens.Ledger, florens.Studies},
		{"learning", collindufresne.Ledger, collindufresne.Studies},
		{"beliefs", chernozhukov.Ledger, chernozhukov.Studies},
	}
}

// others are ledgers from beyond the five papers, given only when asked for by name.
func others() []paper { return []paper{{name: "economy", ledger: calibrations.Ledger}} }

// Papers lists the names by which [Ledger] knows the five papers.
func Papers() []string { return namesOf(papers()) }

func namesOf(list []paper) []string {
	var names []string
	for _, p := range list {
		names = append(names, p.name)
	}
	return names
}

// Ledger recomputes the published figures of the named papers, or of all five.
// The name "economy" gives those of the calibrated economies.
func Ledger(ctx context.Context, names ...string) (ledger.Ledger, error) {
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
