package study

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/pricingkernel/pricingkernel/internal/studydir"
	"github.com/pricingkernel/pricingkernel/lib/internal/check"
	"github.com/pricingkernel/pricingkernel/lib/progress"
)

// Shard is part Index of a study split into Count parts, counted from 0. It
// holds replications Index, Index+Count, Index+2*Count and so on.
type Shard struct{ Index, Count int }

// RunShard computes one shard of the study, or what is left of it, and saves it
// in opts.Dir. Shards may run in any order, at once, or on different computers.
func (s Study) RunShard(ctx context.Context, shard Shard, opts Options) error {
	m, err := s.manifest(opts, shard.Count)
	if err := check.First(err, check.Count("Shard.Index", shard.Index, 0, shard.Count-1), checkDir(opts.Dir)); err != nil {
		return err
	}
	_, err = s.runSaved(ctx, m, studydir.Shard(shard), opts)
	return err
}

// Merge returns the study as saved in opts.Dir, whole or in shards. It computes
// and changes nothing, and its error names any shard that is missing, unfinished
// or damaged. Reps and Seed left at zero are the folder's.
func (s Study) Merge(opts Options) (Result, error) {
	if err := checkDir(opts.Dir); err != nil {
		return Result{}, err
	}
	saved, err := studydir.ReadManifest(opts.Dir)
	if err != nil {
		return Result{}, err
	}
	opts.Reps, opts.Seed = cmp.Or(opts.Reps, saved.Reps), cmp.Or(opts.Seed, saved.Seed)
	m, err := s.manifest(opts, saved.Shards)
	if err != nil {
		return Result{}, err
	}
	if _, err := m.Check(opts.Dir); err != nil {
		return Result{}, err
	}
	whole, err := studydir.Complete(opts.Dir, m)
	if err != nil {
		return Result{}, err
	}
	result, err := newResult(m, whole.Rows, s.Summarize)
	if err == nil && whole.Doubt != "" {
		result.Table.Warnings = append(result.Table.Warnings, whole.Doubt)
	}
	return result, err
}

// Load is [Study.Merge] for a folder whose Study is not at hand. The result has
// the default table.
func Load(dir string) (Result, error) {
	m, err := studydir.ReadManifest(dir)
	if err != nil {
		return Result{}, err
	}
	return Study{Name: m.Name, Title: m.Title, Design: m.Design, Outcomes: m.Outcomes}.Merge(Options{Dir: dir})
}

func checkDir(dir string) error {
	if dir == "" {
		return check.BadInput("Options.Dir is empty; name the folder that holds the shards")
	}
	return nil
}

// runSaved returns the shard's replications, computing those not yet saved. It
// writes nothing until it knows that the folder holds this experiment.
func (s Study) runSaved(ctx context.Context, m studydir.Manifest, shard studydir.Shard, opts Options) ([]studydir.Row, error) {
	before, err := m.Check(opts.Dir)
	if err != nil {
		return nil, err
	}
	saved, err := studydir.Read(opts.Dir, m, shard)
	if err != nil {
		return nil, err
	}
	r, err := s.prepare(ctx, m, opts.Workers)
	if err != nil {
		return nil, err
	}
	probe, err := r.recheck(progress.With(ctx, nil), opts.Dir, saved.Seen, shard != studydir.Whole)
	if err != nil {
		return nil, err
	}
	if total := shard.Size(m.Reps); len(saved.Rows) == total && saved.Clean && before.Reps == m.Reps {
		progress.Report(ctx, total, total)
		return saved.Rows, nil
	}
	writer, rows, err := studydir.Open(ctx, opts.Dir, m, shard, probe)
	if err != nil {
		return nil, err
	}
	rows, err = r.complete(ctx, shard, rows, writer.Append)
	return rows, cmp.Or(err, writer.Close())
}

// recheck recomputes some saved replications, since a Design cannot tell that
// the code has changed. It also returns replication 0 if asked for a probe.
func (r runner) recheck(ctx context.Context, dir string, saved []studydir.Row, wantProbe bool) (probe *studydir.Row, err error) {
	// One is enough for outcomes that vary freely, but not for noughts and ones.
	const most, budget = 32, 100 * time.Millisecond
	start := time.Now()
	if wantProbe {
		first, err := r.compute(ctx, 0)
		if err != nil {
			return nil, err
		}
		probe = &first
	}
	for _, row := range witnesses(saved, most) {
		var fresh studydir.Row
		if probe != nil && row.Rep == probe.Rep {
			fresh = *probe
		} else if fresh, err = r.compute(ctx, row.Rep); err != nil {
			return nil, err
		}
		if err := studydir.Verify(dir, r.Manifest, row, fresh); err != nil {
			return nil, err
		}
		if row.Failure == "" && time.Since(start) > budget {
			break
		}
	}
	return probe, nil
}

// witnesses picks the first successes, after the first failure: a mended bug
// shows only there.
func witnesses(saved []studydir.Row, most int) []studydir.Row {
	var picked []studydir.Row
	if i := slices.IndexFunc(saved, func(row studydir.Row) bool { return row.Failure != "" }); i >= 0 {
		picked = append(picked, saved[i])
	}
	for _, row := range saved {
		if row.Failure == "" && len(picked) < most {
			picked = append(picked, row)
		}
	}
	return picked
}
