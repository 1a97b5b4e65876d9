package study

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/pricingkernel/pricingkernel/internal/studydir"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/internal/parallel"
	"github.com/pricingkernel/pricingkernel/lib/internal/stream"
	"github.com/pricingkernel/pricingkernel/lib/progress"
)

// Run carries out the study, or what is left of it in opts.Dir. Failed
// replications are reported in the result, and give an error only if all fail.
func (s Study) Run(ctx context.Context, opts Options) (Result, error) {
	m, err := s.manifest(opts, 1)
	if err != nil {
		return Result{}, err
	}
	var rows []studydir.Row
	if opts.Dir == "" {
		rows, err = s.runInMemory(ctx, m, opts.Workers)
	} else {
		rows, err = s.runSaved(ctx, m, studydir.Whole, opts)
	}
	if err != nil {
		return Result{}, err
	}
	return newResult(m, rows, s.Summarize)
}

func (s Study) runInMemory(ctx context.Context, m studydir.Manifest, workers int) ([]studydir.Row, error) {
	r, err := s.prepare(ctx, m, workers)
	if err != nil {
		return nil, err
	}
	return r.complete(ctx, studydir.Whole, nil, func(studydir.Row) error { return nil })
}

// runner computes the replications of one experiment.
type runner struct {
	studydir.Manifest
	workers     int
	replication Replication
}

func (s Study) prepare(ctx context.Context, m studydir.Manifest, workers int) (runner, error) {
	r := runner{Manifest: m, workers: cmp.Or(workers, parallel.Workers(m.Reps)), replication: s.Replicate}
	if (s.Replicate == nil) == (s.Prepare == nil) {
		return r, check.BadInput("set either Study.Replicate or Study.Prepare, and not both")
	}
	if s.Prepare == nil {
		return r, nil
	}
	err := recovered(func() (err error) {
		r.replication, err = s.Prepare(progress.With(ctx, nil))
		return err
	})
	if err != nil {
		return r, fmt.Errorf("preparing the study: %w", err)
	}
	if r.replication == nil {
		return r, check.BadInput("Study.Prepare returned a nil Replication")
	}
	return r, nil
}

// complete computes the shard's replications that are not among rows, hands
// each to save, and returns them all in order.
func (r runner) complete(ctx context.Context, shard studydir.Shard, rows []studydir.Row, save func(studydir.Row) error) ([]studydir.Row, error) {
	total := shard.Size(r.Reps)
	have := make([]bool, total)
	for _, row := range rows {
		have[row.Rep/shard.Count] = true
	}
	progress.Report(ctx, len(rows), total)
	quiet := progress.With(ctx, nil)
	var mu sync.Mutex
	err := parallel.ForWorkers(ctx, r.workers, total, func(_, i int) error {
		if have[i] {
			return nil
		}
		row, err := r.compute(quiet, shard.Index+i*shard.Count)
		if err != nil {
			return err
		}
		if err := save(row); err != nil {
			return err
		}
		mu.Lock()
		defer mu.Unlock()
		rows = append(rows, row)
		progress.Report(ctx, len(rows), total)
		return nil
	})
	slices.SortFunc(rows, studydir.ByRep)
	return rows, err
}

// compute runs one replication. Its only error is the context's.
func (r runner) compute(ctx context.Context, rep int) (studydir.Row, error) {
	row := studydir.Row{Rep: rep}
	err := recovered(func() error {
		values, err := r.replication(ctx, stream.New(r.Seed, rep))
		if err == nil && len(values) != len(r.Outcomes) {
			return check.BadInput("the replication returned %d values for %d outcomes", len(values), len(r.Outcomes))
		}
		row.Values = slices.Clone(values)
		return err
	})
	if err != nil {
		row.Values, row.Failure = slices.Repeat([]float64{math.NaN()}, len(r.Outcomes)), oneLine(err)
	}
	// A replication that was interrupted may have turned that into a failure or
	// a NaN, which an unbroken run would not have.
	return row, ctx.Err()
}

// recovered returns the error of a user's function, or its panic as one.
func recovered(call func() error) (err error) {
	if cause := check.Guard(func() { err = call() }); cause != nil {
		return fmt.Errorf("panic: %w", cause)
	}
	return err
}

func oneLine(err error) string {
	const longest = 300
	text := []rune(strings.Join(strings.Fields(strings.ReplaceAll(fmt.Sprint(err), "\x00", " ")), " "))
	if len(text) > longest {
		return string(text[:longest]) + "..."
	}
	return cmp.Or(string(text), "an error without a message")
}
