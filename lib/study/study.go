package study

import (
	"cmp"
	"context"
	"math/rand/v2"

	"github.com/pricingkernel/pricingkernel/internal/studydir"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/stream"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

// Rand is the random stream of one replication.
type Rand = rand.Rand

// Replication simulates one sample and returns one value for each of the
// study's outcomes. It runs on several cores at once, so it must not write to
// anything shared. Its values must depend on rng alone, and not on the clock.
//
// An error or a panic fails the whole replication. NaN or an infinity fails one
// outcome alone, as when one of several estimators gives no answer. Both are
// counted and shown.
type Replication func(ctx context.Context, rng *Rand) ([]float64, error)

// Study is a Monte Carlo experiment.
type Study struct {
	Name  string // short, without spaces
	Title string
	// Design states every setting that the outcomes depend on, such as
	// "T=250 gamma=2.5". Saved replications are reused only under the same text.
	Design   string
	Outcomes []string // names of the values that a replication returns
	Reps     int      // the usual number of replications

	Replicate Replication
	// Prepare takes the place of Replicate where the replications share costly
	// set-up, such as solving a model. It is called once in each run.
	Prepare func(ctx context.Context) (Replication, error)
	// Summarize makes the table. Left nil, the table gives each outcome's mean
	// and median with their Monte Carlo standard errors. Warnings about failed
	// replications are added to either.
	Summarize func(Result) report.Table
}

// Options say how much of a study to run, and where to keep it. The zero value
// runs the study's usual number of replications on all cores, with seed 1, and
// saves nothing.
type Options struct {
	Reps    int
	Seed    uint64
	Workers int
	// Dir is a folder in which replications are saved as they finish. Those
	// already there are reused.
	Dir string
}

const maxWorkers = 4096

// manifest checks the study and its options, and describes the experiment.
func (s Study) manifest(opts Options, shards int) (studydir.Manifest, error) {
	m := studydir.Manifest{
		Name: s.Name, Title: s.Title, Design: s.Design, Outcomes: s.Outcomes,
		Seed: stream.Seed(opts.Seed), Reps: cmp.Or(opts.Reps, s.Reps), Shards: shards,
	}
	if opts.Dir != "" && s.Name == "" {
		return m, check.BadInput("Study.Name is empty; a study that is saved needs a name")
	}
	if err := m.Validate(); err != nil {
		return m, check.BadInput("%w", err)
	}
	return m, check.Count("Workers", opts.Workers, 0, maxWorkers)
}
