package study

import (
	"context"
	"math/rand/v2"

	"github.com/pricingkernel/pricingkernel/lib/report"
)

// Rand is the random stream of one replication.
type Rand = rand.Rand

// Replication simulates one sample and returns one value for each of the
// study's outcomes. It runs on several cores at once, so it must not write to
// anything shared, and it takes all its randomness from rng.
//
// An error fails the whole replication. NaN fails one outcome alone, as when one
// of several estimators gives no answer. Both are counted and shown.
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
	// set-up, such as solving a model. It is called once.
	Prepare func(ctx context.Context) (Replication, error)
	// Summarize makes the table. Left nil, the table gives each outcome's mean
	// and median with their Monte Carlo standard errors.
	Summarize func(Result) report.Table
}

// Options say how much of a study to run. The zero value runs the study's usual
// number of replications on all cores, with seed 1.
type Options struct {
	Reps    int
	Seed    uint64
	Workers int
}
