package study_test

import (
	"bytes"
	"context"
	"flag"
	"fmt"
	"maps"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/study"
)

func snapshot(t *testing.T, dir string) map[string]string {
	t.Helper()
	entries, err := os.ReadDir(dir)
	testkit.NoError(t, err)
	files := map[string]string{}
	for _, entry := range entries {
		data, err := os.ReadFile(filepath.Join(dir, entry.Name()))
		testkit.NoError(t, err)
		files[entry.Name()] = string(data)
	}
	return files
}

func rewrite(t *testing.T, dir, name string, change func(string) string) {
	t.Helper()
	testkit.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(change(snapshot(t, dir)[name])), 0o600))
}

func runShards(t *testing.T, s study.Study, opts study.Options, count int, indices ...int) {
	t.Helper()
	for _, index := range indices {
		testkit.NoError(t, s.RunShard(t.Context(), study.Shard{Index: index, Count: count}, opts))
	}
}

func merge(t *testing.T, s study.Study, opts study.Options) study.Result {
	t.Helper()
	result, err := s.Merge(opts)
	testkit.NoError(t, err)
	return result
}

// altered passes each replication's values through change.
func altered(s study.Study, change func(context.Context, []float64)) study.Study {
	original := s.Replicate
	s.Replicate = func(ctx context.Context, rng *study.Rand) ([]float64, error) {
		values, err := original(ctx, rng)
		if len(values) > 0 {
			change(ctx, values)
		}
		return values, err
	}
	return s
}

func scaled(s study.Study, factor float64) study.Study {
	return altered(s, func(_ context.Context, values []float64) { values[0] *= factor })
}

func TestRaisingAndLoweringRepsReusesWhatIsSaved(t *testing.T) {
	var calls atomic.Int64
	plain := drawing((*study.Rand).NormFloat64)
	counted := altered(plain, func(context.Context, []float64) { calls.Add(1) })
	dir := filepath.Join(t.TempDir(), "new", "folder")
	for _, step := range []struct{ reps, fresh int64 }{{500, 500}, {800, 300}, {200, 0}, {800, 0}} {
		calls.Store(0)
		want := run(t, plain, study.Options{Reps: int(step.reps)})
		same(t, run(t, counted, study.Options{Reps: int(step.reps), Dir: dir}), want)
		same(t, merge(t, counted, study.Options{Dir: dir}), want)
		if rechecked := calls.Load() - step.fresh; rechecked < 0 || rechecked > 32 {
			t.Errorf("%d reps computed %d replications, want %d and a few", step.reps, calls.Load(), step.fresh)
		}
	}
}

// Whatever ran before, in whatever shards, and wherever their files were cut
// or changed, finishing the study gives the unbroken result.
func TestAnyHistoryEndsInTheSameResult(t *testing.T) {
	testkit.NoError(t, flag.Set("rapid.seed", "1"))
	s := troubled()
	rapid.Check(t, func(r *rapid.T) {
		dir := t.TempDir()
		for range rapid.IntRange(1, 3).Draw(r, "earlier runs") {
			count := rapid.IntRange(1, 4).Draw(r, "shards")
			index := rapid.IntRange(0, count-1).Draw(r, "shard")
			runShards(t, s, study.Options{Dir: dir, Reps: rapid.IntRange(1, 40).Draw(r, "reps")}, count, index)
			name := fmt.Sprintf("shard-%d-of-%d.csv", index, count)
			if data := []byte(snapshot(t, dir)[name]); len(data) > 0 {
				at := rapid.IntRange(0, len(data)-1).Draw(r, "byte")
				if rapid.Bool().Draw(r, "torn") {
					data = data[:at]
				} else {
					data[at] = rapid.Byte().Draw(r, "value")
				}
				rewrite(t, dir, name, func(string) string { return string(data) })
			}
		}
		count := rapid.IntRange(1, 4).Draw(r, "final shards")
		runShards(t, s, study.Options{Dir: dir, Reps: 40}, count, rapid.Permutation([]int{0, 1, 2, 3}[:count]).Draw(r, "order")...)
		got, err := s.Merge(study.Options{Dir: dir})
		if diff := difference(got, run(t, s, study.Options{Reps: 40})); err != nil || diff != "" {
			r.Fatalf("%v\n%s", err, diff)
		}
	})
}

func TestShardsRunAtOnce(t *testing.T) {
	opts := study.Options{Dir: t.TempDir(), Reps: 5, Seed: math.MaxUint64}
	var shards sync.WaitGroup
	for index := range 8 { // more shards than replications
		shards.Go(func() {
			if err := troubled().RunShard(t.Context(), study.Shard{Index: index, Count: 8}, opts); err != nil {
				t.Error(err)
			}
		})
	}
	shards.Wait()
	loaded, err := study.Load(opts.Dir)
	testkit.NoError(t, err)
	same(t, loaded, run(t, troubled(), study.Options{Reps: 5, Seed: opts.Seed}))
}

func TestInterruptedReplicationIsNotSaved(t *testing.T) {
	plain, dir := drawing((*study.Rand).Float64), t.TempDir()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	swallowing := altered(plain, func(_ context.Context, values []float64) {
		if values[0] > 0.9 {
			cancel()
			values[0] = math.NaN()
		}
	})
	_, err := swallowing.Run(ctx, study.Options{Dir: dir})
	testkit.Fails(t, err, context.Canceled)
	same(t, run(t, plain, study.Options{Dir: dir}), run(t, plain, study.Options{}))
}

func TestAnotherExperimentIsRefusedAndLeftAlone(t *testing.T) {
	type edit = func(s *study.Study, opts *study.Options)
	manifest := func(old, replacement string) edit {
		return func(_ *study.Study, o *study.Options) {
			rewrite(t, o.Dir, "study.json", func(text string) string { return strings.Replace(text, old, replacement, 1) })
		}
	}
	for phrase, change := range map[string]edit{
		`study is "troubled", not "x"`: func(s *study.Study, _ *study.Options) { s.Name = "x" },
		"seed is 1, not 7":             func(_ *study.Study, o *study.Options) { o.Seed = 7 },
		`design is "n=1", not "n=2"`:   func(s *study.Study, _ *study.Options) { s.Design = "n=2" },
		`outcome 0 is "draw", not "a"`: func(s *study.Study, _ *study.Options) { s.Outcomes[0] = "a" },
		"2 outcomes, not 1":            func(s *study.Study, _ *study.Options) { s.Outcomes = s.Outcomes[:1] },
		"code or its data":             func(s *study.Study, _ *study.Options) { *s = scaled(*s, 1.0001) },
		"format version 2":             manifest(`"version": 1`, `"version": 2`),
		"not written by":               manifest("pricingkernel-study", "other"),
		"is damaged":                   manifest("}", ""),
		"shards is 0":                  manifest(`"shards": 1`, `"shards": 0`),
		"but no study.json": func(_ *study.Study, o *study.Options) {
			testkit.NoError(t, os.Remove(filepath.Join(o.Dir, "study.json")))
		},
	} {
		s, opts := troubled(), study.Options{Dir: t.TempDir()}
		run(t, s, opts)
		change(&s, &opts)
		before := snapshot(t, opts.Dir)
		opts.Reps = 100
		_, err := s.Run(t.Context(), opts)
		testkit.Fails(t, err, fault.ErrBadInput, phrase)
		testkit.Fails(t, s.RunShard(t.Context(), study.Shard{Index: 1, Count: 2}, opts), fault.ErrBadInput, phrase)
		if !maps.Equal(before, snapshot(t, opts.Dir)) {
			t.Errorf("%s: the folder changed", phrase)
		}
	}
}

func TestLastDigitsOfAnotherProcessorAreAccepted(t *testing.T) {
	dir := t.TempDir()
	want := run(t, troubled(), study.Options{Dir: dir})
	same(t, run(t, scaled(troubled(), 1+1e-12), study.Options{Dir: dir}), want)
}

// computedAs is a study of twenty outcomes, the first of which are scaled as
// another processor or other code might scale them.
func computedAs(factors ...float64) study.Study {
	s := study.Study{Name: "wide", Reps: 4}
	for k := range 20 {
		s.Outcomes = append(s.Outcomes, fmt.Sprint("x", k))
	}
	s.Replicate = func(_ context.Context, rng *study.Rand) ([]float64, error) {
		values := slices.Repeat([]float64{1 + rng.Float64()}, len(s.Outcomes))
		for k, factor := range factors {
			values[k] *= factor
		}
		return values, nil
	}
	return s
}

func TestShardsOfAnotherProcessorMerge(t *testing.T) {
	const lastDigits = 1 + 1e-14
	for name, c := range map[string]struct {
		factors         []float64
		resumes, merges bool
		warnings        int
	}{
		"slightly magnified":   {factors: []float64{1 + 1.6e-5}, resumes: true, merges: true},
		"much magnified":       {factors: []float64{lastDigits, 1 + 8e-4, 1 - 4e-4}, resumes: true, merges: true},
		"a count tipped":       {factors: []float64{lastDigits, 1.125}, merges: true, warnings: 1},
		"same rounding":        {factors: []float64{1 + 8e-4}},
		"many outcomes differ": {factors: []float64{lastDigits, 1.125, 1.125}},
	} {
		here, there := study.Options{Dir: t.TempDir()}, study.Options{Dir: t.TempDir()}
		runShards(t, computedAs(), here, 2, 0)
		if err := computedAs(c.factors...).RunShard(t.Context(), study.Shard{Index: 1, Count: 2}, here); (err == nil) != c.resumes {
			t.Errorf("%s: resuming gave %v", name, err)
		}
		runShards(t, computedAs(c.factors...), there, 2, 1)
		for file, data := range snapshot(t, there.Dir) {
			rewrite(t, here.Dir, file, func(string) string { return data })
		}
		result, err := computedAs().Merge(here)
		doubts := strings.Count(fmt.Sprint(result.Table.Warnings), "disagree")
		if (err == nil) != c.merges || doubts != c.warnings || strings.Contains(fmt.Sprint(err), "elete") {
			t.Errorf("%s: merging gave %v and %q", name, err, result.Table.Warnings)
		}
	}
}

func TestShardsOfDifferentCodeNeverMix(t *testing.T) {
	old := drawing((*study.Rand).Float64)
	here, there := study.Options{Dir: t.TempDir()}, study.Options{Dir: t.TempDir()}
	runShards(t, old, here, 3, 2)
	testkit.Fails(t, scaled(old, 2).RunShard(t.Context(), study.Shard{Index: 1, Count: 3}, here), fault.ErrBadInput, "code or its data")

	runShards(t, scaled(old, 2), there, 3, 0, 1)
	for name, data := range snapshot(t, there.Dir) {
		rewrite(t, here.Dir, name, func(string) string { return data })
	}
	_, err := old.Merge(here)
	testkit.Fails(t, err, fault.ErrBadInput, "mixes two experiments", "shard-2-of-3")
}

func TestSecondWriterIsRefused(t *testing.T) {
	plain, opts := drawing((*study.Rand).Float64), study.Options{Dir: t.TempDir(), Workers: 1}
	calls := 0
	first := altered(plain, func(ctx context.Context, _ []float64) {
		if calls++; calls != 10 {
			return
		}
		before := snapshot(t, opts.Dir)
		for _, shard := range []study.Shard{{Count: 2}, {Count: 1}, {Index: 2, Count: 3}} {
			testkit.Fails(t, plain.RunShard(ctx, shard, opts), fault.ErrBadInput, "another process is writing shard 0/2")
		}
		if !maps.Equal(before, snapshot(t, opts.Dir)) {
			t.Error("the folder changed")
		}
		runShards(t, plain, opts, 2, 1)
	})
	runShards(t, first, opts, 2, 0)
	same(t, merge(t, plain, opts), run(t, plain, study.Options{}))
}

func TestMergeNamesWhatIsWrong(t *testing.T) {
	s, dir, foreign := troubled(), t.TempDir(), t.TempDir()
	runShards(t, s, study.Options{Dir: dir}, 6, 0, 2, 3, 5)
	runShards(t, s, study.Options{Dir: dir, Reps: 30}, 6, 4)
	runShards(t, s, study.Options{Dir: foreign, Seed: 2}, 6, 5)
	stray := snapshot(t, foreign)["shard-5-of-6.csv"]
	rewrite(t, dir, "shard-2-of-6.csv", func(text string) string { return strings.Replace(text, "\n8,", "\n8,1", 1) })
	rewrite(t, dir, "shard-3-of-6.csv", func(text string) string { return text[:len(text)-3] })
	rewrite(t, dir, "shard-5-of-6.csv", func(string) string { return stray })
	_, err := s.Merge(study.Options{Dir: dir})
	testkit.Fails(t, err, fault.ErrBadInput, "shard 1/6 is missing", "shard 2/6 is damaged", "cut short after 9 of 10",
		"shard-4-of-6.csv has 5 of 10", "shard 5/6 is damaged at line 2 of shard-5-of-6.csv and 9 more")
	if strings.Contains(err.Error(), "0/6") {
		t.Errorf("a whole shard is blamed: %v", err)
	}
	same(t, run(t, s, study.Options{Dir: dir}), run(t, s, study.Options{}))
	if !slices.Contains(slices.Collect(maps.Values(snapshot(t, dir))), stray) {
		t.Error("mending lost the other study's file")
	}
}

func TestBadShardsAndFolders(t *testing.T) {
	s, opts := troubled(), study.Options{Dir: t.TempDir()}
	for _, shard := range []study.Shard{{}, {Index: 2, Count: 2}, {Index: -1, Count: 2}, {Count: math.MaxInt}} {
		testkit.Fails(t, s.RunShard(t.Context(), shard, opts), fault.ErrBadInput, "must be from")
	}
	testkit.Fails(t, s.RunShard(t.Context(), study.Shard{Count: 2}, study.Options{}), fault.ErrBadInput, "Dir is empty")
	_, err := study.Load(opts.Dir)
	testkit.Fails(t, err, fault.ErrBadInput, "holds no saved study")
}

const version1 = "testdata/version1"

// Never remake this folder: it stands for the ones that users have.
func TestVersion1OpensAndExtends(t *testing.T) {
	loaded, err := study.Load(version1)
	testkit.NoError(t, err)
	dir := t.TempDir()
	testkit.NoError(t, os.CopyFS(dir, os.DirFS(version1)))
	for reps, got := range map[int]study.Result{60: loaded, 90: run(t, troubled(), study.Options{Dir: dir, Reps: 90})} {
		if diff := cmp.Diff(run(t, troubled(), study.Options{Reps: reps}).Values, got.Values, cmpopts.EquateNaNs()); diff != "" {
			t.Errorf("%d replications differ:\n%s", reps, diff)
		}
	}
}

func TestTheDocumentedRAndPandasLinesReadEachReplicationOnce(t *testing.T) {
	loaded, err := study.Load(version1)
	testkit.NoError(t, err)
	dir, whole := t.TempDir(), t.TempDir()
	results := filepath.Join(dir, "results")
	testkit.NoError(t, os.CopyFS(results, os.DirFS(version1)))
	run(t, troubled(), study.Options{Dir: whole, Reps: 20})
	rewrite(t, results, "shard-0-of-1.csv", func(string) string { return snapshot(t, whole)["shard-0-of-1.csv"] })
	page, err := os.ReadFile("../../docs/studies.md")
	testkit.NoError(t, err)
	documented := func(language string) string {
		_, rest, _ := strings.Cut(string(page), "```"+language+"\n")
		code, _, _ := strings.Cut(rest, "```")
		return code
	}
	for name, reader := range map[string]struct{ program, flag, probe, script string }{
		"R":      {"Rscript", "-e", "1", documented("r") + `cat(nrow(rows), sprintf("%.17g", mean(rows$draw, na.rm = TRUE)), sum(is.finite(rows[[3]])))`},
		"pandas": {"/usr/bin/python3", "-c", "import pandas", documented("python") + "import numpy; print(len(rows), rows.draw.mean(), numpy.isfinite(rows.iloc[:, 2]).sum())"},
	} {
		t.Run(name, func(t *testing.T) {
			if exec.Command(reader.program, reader.flag, reader.probe).Run() != nil {
				testkit.Missing(t, name)
			}
			command := exec.Command(reader.program, reader.flag, reader.script)
			command.Dir = dir
			out, err := command.Output()
			testkit.NoError(t, err)
			want := []float64{60, loaded.Outcome("draw").Mean, float64(len(loaded.Outcome(loaded.Outcomes[1]).Values))}
			for k := range want {
				got, err := strconv.ParseFloat(string(bytes.Fields(out)[k]), 64)
				testkit.NoError(t, err)
				testkit.NearRel(t, "rows, mean and finite values", got, want[k], 1e-14)
			}
		})
	}
}
