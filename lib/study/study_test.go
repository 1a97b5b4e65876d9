package study_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/progress"
	"github.com/pricingkernel/pricingkernel/lib/report"
	"github.com/pricingkernel/pricingkernel/lib/study"
)

// troubled fails in every way that a replication can. The folder in
// testdata/version1 was made from it, so it must not change.
func troubled() study.Study {
	return study.Study{
		Name: "troubled", Title: "A troubled study", Design: "n=1", Reps: 60,
		Outcomes: []string{"draw", `odd, "quoted" γ`},
		Replicate: func(_ context.Context, rng *study.Rand) ([]float64, error) {
			u := rng.Float64()
			switch {
			case u < 0.05:
				return nil, fmt.Errorf("%w: radius is %.4f,\n\"too\" large", fault.ErrNoFinitePrice, 1+u)
			case u < 0.10:
				panic("boom")
			case u < 0.15:
				return []float64{u}, nil
			case u < 0.20:
				return []float64{u, math.NaN()}, nil
			case u < 0.25:
				return []float64{u, math.Inf(-1)}, nil
			}
			return []float64{u, 1 / u}, nil
		},
	}
}

func drawing(draw func(*study.Rand) float64) study.Study {
	return study.Study{Name: "draws", Outcomes: []string{"x"}, Reps: 100,
		Replicate: func(_ context.Context, rng *study.Rand) ([]float64, error) { return []float64{draw(rng)}, nil }}
}

func run(t testing.TB, s study.Study, opts study.Options) study.Result {
	t.Helper()
	result, err := s.Run(t.Context(), opts)
	testkit.NoError(t, err)
	return result
}

func difference(got, want study.Result) string {
	return cmp.Diff(want, got, cmpopts.EquateNaNs(), cmpopts.EquateEmpty(), cmpopts.IgnoreUnexported(want))
}

func same(t *testing.T, got, want study.Result) {
	t.Helper()
	if diff := difference(got, want); diff != "" {
		t.Errorf("results differ (-want +got):\n%s", diff)
	}
}

func TestWorkersChangeNoDigit(t *testing.T) {
	same(t, run(t, troubled(), study.Options{Workers: 7}), run(t, troubled(), study.Options{Workers: 1}))
}

func TestSeedsGiveUnrelatedDraws(t *testing.T) {
	s := drawing((*study.Rand).Float64)
	first := run(t, s, study.Options{}).Outcome("x").Values
	for _, v := range run(t, s, study.Options{Seed: 2}).Outcome("x").Values {
		if slices.Contains(first, v) {
			t.Fatalf("seeds 1 and 2 share the draw %v", v)
		}
	}
}

func TestStandardErrorsMatchTheory(t *testing.T) {
	const reps, root = 40_000, 200
	normal := run(t, drawing((*study.Rand).NormFloat64), study.Options{Reps: reps})
	x := normal.Outcome("x")
	testkit.NearRel(t, "error of a normal mean", x.MeanStdErr, 1.0/root, 0.02)
	// A median's standard error is 1/(2 f(median) √n).
	testkit.NearRel(t, "error of a normal median", x.MedianStdErr, math.Sqrt(math.Pi/2)/root, 0.15)
	testkit.Near(t, "95% quantile", x.Quantile(0.95), 1.6449, 0.04)
	if len(normal.Table.Warnings) > 0 {
		t.Errorf("normal draws gave warnings %q", normal.Table.Warnings)
	}
	cauchy := drawing(func(rng *study.Rand) float64 { return rng.NormFloat64() / rng.NormFloat64() })
	testkit.NearRel(t, "error of a Cauchy median", run(t, cauchy, study.Options{Reps: reps}).Outcome("x").MedianStdErr, math.Pi/2/root, 0.15)
}

func TestOutlierWarning(t *testing.T) {
	wild := drawing(func(rng *study.Rand) float64 { return math.Pow(rng.Float64(), -20) })
	if text := run(t, wild, study.Options{}).Table.String(); !strings.Contains(text, "median.") {
		t.Errorf("no warning in\n%s", text)
	}
}

func TestOneReplicationHasNoStandardError(t *testing.T) {
	x := run(t, drawing(func(*study.Rand) float64 { return 3 }), study.Options{Reps: 1}).Outcome("x")
	if x.Mean != 3 || x.Median != 3 || !math.IsNaN(x.MeanStdErr) || !math.IsNaN(x.MedianStdErr) {
		t.Errorf("got %+v", x)
	}
}

func TestFailuresAreCountedInEveryTable(t *testing.T) {
	var count [5]int // the same streams, classified without the engine
	for _, u := range run(t, drawing((*study.Rand).Float64), study.Options{Reps: 500}).Outcome("x").Values {
		if u < 0.25 {
			count[int(u/0.05)]++
		}
	}
	whole := count[0] + count[1] + count[2]
	custom := troubled()
	custom.Summarize = func(study.Result) report.Table { return report.Table{Warnings: []string{"its own"}} }
	for _, s := range []study.Study{troubled(), custom} {
		result := run(t, s, study.Options{Reps: 500})
		warnings := strings.Join(result.Table.Warnings, "\n")
		for _, phrase := range []string{
			fmt.Sprintf("%d of 500 replications failed", whole), fmt.Sprintf(" %d like replication", count[0]),
			`"too" large`, "panic: boom", "1 values for 2 outcomes",
			fmt.Sprintf("γ is NaN in %d of 500", count[3]), fmt.Sprintf("γ is -Inf in %d of 500", count[4]),
		} {
			if !strings.Contains(warnings, phrase) {
				t.Errorf("no %q in %s", phrase, warnings)
			}
		}
		all := whole + count[3] + count[4]
		if a, b := result.Outcome("draw").Failed, result.Outcome(s.Outcomes[1]).Failed; a != whole || b != all || len(result.Failures) != all {
			t.Errorf("failed %d, %d and listed %d; want %d, %d and %[5]d", a, b, len(result.Failures), whole, all)
		}
	}
}

func TestBadStudies(t *testing.T) {
	type edit = func(*study.Study, *study.Options)
	preparing := func(r study.Replication, err error) edit {
		return func(s *study.Study, _ *study.Options) {
			s.Replicate, s.Prepare = nil, func(context.Context) (study.Replication, error) { return r, err }
		}
	}
	failing := func(context.Context, *study.Rand) ([]float64, error) { return nil, fault.ErrBadInput }
	for phrase, change := range map[string]edit{
		"Outcomes is empty":          func(s *study.Study, _ *study.Options) { *s = study.Study{} },
		"Replicate or":               func(s *study.Study, _ *study.Options) { s.Replicate = nil },
		`repeats "a"`:                func(s *study.Study, _ *study.Options) { s.Outcomes = []string{"a", "a"} },
		"one line":                   func(s *study.Study, _ *study.Options) { s.Outcomes = []string{"a\nb"} },
		"(Reps) is 0":                func(s *study.Study, _ *study.Options) { s.Reps = 0 },
		"(Reps) is -1":               func(_ *study.Study, o *study.Options) { o.Reps = -1 },
		"must be from 1 to":          func(_ *study.Study, o *study.Options) { o.Reps = math.MaxInt },
		"Workers is -1":              func(_ *study.Study, o *study.Options) { o.Workers = -1 },
		"needs a name":               func(s *study.Study, o *study.Options) { s.Name, o.Dir = "", t.TempDir() },
		"nil Replication":            preparing(nil, nil),
		"preparing the study":        preparing(nil, fault.ErrBadInput),
		"all 60 replications failed": preparing(failing, nil),
		`no outcome "drw"`: func(s *study.Study, _ *study.Options) {
			s.Summarize = func(r study.Result) report.Table { return r.Outcome("drw").Summary() }
		},
	} {
		s, opts := troubled(), study.Options{}
		change(&s, &opts)
		_, err := s.Run(t.Context(), opts)
		testkit.Fails(t, err, fault.ErrBadInput, phrase)
	}
}

func TestUnknownOutcomeIsLogged(t *testing.T) {
	var logged bytes.Buffer
	log.SetOutput(&logged)
	defer log.SetOutput(os.Stderr)
	outcome := run(t, troubled(), study.Options{}).Outcome("drw")
	if !math.IsNaN(outcome.Mean) || !strings.Contains(logged.String(), `no outcome "drw"`) {
		t.Errorf("mean %v, log %q", outcome.Mean, &logged)
	}
}

func TestProgressAndCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	last := -1
	ctx = progress.With(ctx, func(done, total int) {
		if done != last+1 || total != 1_000_000 {
			t.Errorf("progress %d of %d after %d", done, total, last)
		}
		if last = done; done == 50 {
			cancel()
		}
	})
	if _, err := troubled().Run(ctx, study.Options{Reps: 1_000_000, Workers: 3}); !errors.Is(err, context.Canceled) || last > 53 {
		t.Errorf("stopped after %d replications with %v", last, err)
	}
}

func TestReplicationMayReuseItsSlice(t *testing.T) {
	want := run(t, drawing((*study.Rand).Float64), study.Options{})
	s, buffer := drawing(nil), []float64{0}
	s.Replicate = func(_ context.Context, rng *study.Rand) ([]float64, error) {
		buffer[0] = rng.Float64()
		return buffer, nil
	}
	same(t, run(t, s, study.Options{Workers: 1}), want)
}

func TestResultsSurviveEncoding(t *testing.T) {
	want := run(t, troubled(), study.Options{})
	for _, got := range testkit.RoundTrips(t, want) {
		same(t, got, want)
	}
	lone := run(t, drawing((*study.Rand).Float64), study.Options{Reps: 1}).Outcome("x")
	for codec, got := range testkit.RoundTrips(t, lone) {
		if diff := cmp.Diff(lone, got, cmpopts.EquateNaNs()); diff != "" {
			t.Errorf("%s: %s", codec, diff)
		}
	}
}

func TestFigureHasAPanelForEachOutcome(t *testing.T) {
	result := run(t, troubled(), study.Options{})
	for k, name := range result.Outcomes {
		panel := result.Figure().Panels[k]
		if panel.X.Label != name || !slices.Equal(panel.Histograms[0].Values, result.Outcome(name).Values) {
			t.Errorf("panel %d is %+v", k, panel)
		}
	}
}

// BenchmarkOverhead is the engine's own cost for 20,000 replications.
func BenchmarkOverhead(b *testing.B) {
	s := drawing((*study.Rand).Float64)
	b.Run("memory", func(b *testing.B) {
		for b.Loop() {
			run(b, s, study.Options{Reps: 20_000})
		}
	})
	b.Run("saved", func(b *testing.B) {
		for b.Loop() {
			run(b, s, study.Options{Reps: 20_000, Dir: b.TempDir()})
		}
	})
}
