//go:build unix

package batch_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/kernel/batch"
	"github.com/pricingkernel/pricingkernel/lib/study"
)

// The test binary doubles as a user's program, steered by these variables.
const (
	asProgram = "BATCH_TEST_PROGRAM"
	pause     = "BATCH_TEST_PAUSE" // how long each replication sleeps
	stall     = "BATCH_TEST_STALL" // the Slurm task that stops midway until it is signalled
)

func TestMain(m *testing.M) {
	if os.Getenv(asProgram) == "" {
		os.Exit(m.Run())
	}
	sleep, _ := time.ParseDuration(os.Getenv(pause))
	stalls := os.Getenv(stall) != "" && os.Getenv(stall) == os.Getenv("SLURM_ARRAY_TASK_ID")
	var calls atomic.Int64
	batch.Main(study.Study{
		Name: "draws", Outcomes: []string{"normal", "exponential"}, Reps: 600,
		Replicate: func(ctx context.Context, rng *study.Rand) ([]float64, error) {
			time.Sleep(sleep)
			if stalls && calls.Add(1) > 50 {
				<-ctx.Done()
			}
			if rng.IntN(50) == 0 {
				return nil, errors.New("unlucky")
			}
			return []float64{rng.NormFloat64(), rng.ExpFloat64()}, nil
		},
	})
}

type process struct {
	*exec.Cmd
	stdout, stderr strings.Builder
}

// launch starts a command in which the test binary acts as the program.
func launch(t *testing.T, env []string, command ...string) *process {
	t.Helper()
	p := &process{Cmd: exec.CommandContext(t.Context(), command[0], command[1:]...)}
	p.Env = append(append(os.Environ(), asProgram+"=1"), env...)
	p.Stdout, p.Stderr = &p.stdout, &p.stderr
	testkit.NoError(t, p.Start())
	return p
}

func start(t *testing.T, env []string, args ...string) *process {
	t.Helper()
	return launch(t, env, append(append([]string{os.Args[0]}, args...), "-format", "csv")...)
}

// exits requires an exit status and some messages, and returns standard output.
func (p *process) exits(t *testing.T, status int, phrases ...string) string {
	t.Helper()
	_ = p.Wait() // the status is read below
	if got := p.ProcessState.ExitCode(); got != status {
		t.Fatalf("exit status %d, want %d:\n%s", got, status, &p.stderr)
	}
	for _, phrase := range phrases {
		if !strings.Contains(p.stderr.String(), phrase) {
			t.Errorf("no %q in:\n%s", phrase, &p.stderr)
		}
	}
	return p.stdout.String()
}

func (p *process) printsUnbrokenTable(t *testing.T, phrases ...string) {
	t.Helper()
	if got, want := p.exits(t, 0, phrases...), start(t, nil).exits(t, 0); got != want || want == "" {
		t.Errorf("printed\n%s\nwant\n%s", got, want)
	}
}

func await(t *testing.T, what string, happened func() bool) {
	t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !happened(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

func lines(dir, name string) int {
	data, _ := os.ReadFile(filepath.Join(dir, name))
	return strings.Count(string(data), "\n")
}

func TestKilledAtRandomMoments(t *testing.T) {
	dir, rng := t.TempDir(), rand.New(rand.NewPCG(1, 2))
	// Lives grow until half the study is saved, so kills fall in every phase on
	// a machine of any speed.
	for longest := time.Millisecond; lines(dir, "shard-0-of-1.csv") < 300; longest += longest / 8 {
		p := start(t, []string{pause + "=1ms"}, "-o", dir, "-workers", "2")
		time.Sleep(time.Duration(rng.Int64N(int64(longest))))
		_ = p.Process.Kill() // it may have finished
		if _ = p.Wait(); p.ProcessState.ExitCode() > 0 {
			t.Fatalf("a run failed: %s", &p.stderr)
		}
	}
	start(t, nil, "-o", dir).printsUnbrokenTable(t, "already saved")
}

func TestDiskFills(t *testing.T) {
	dir := t.TempDir()
	for _, blocks := range []string{"0", "1", "7"} { // a limit on file size cuts a write short as a full disk does
		out := launch(t, nil, "sh", "-c", `ulimit -f "$0" && exec "$@"`, blocks, os.Args[0], "-o", dir).exits(t, 1, "file too large")
		if out != "" {
			t.Errorf("printed %q", out)
		}
	}
	start(t, nil, "merge", dir).exits(t, 1, "shard 0/1 is unfinished")
	start(t, nil, "-o", dir).printsUnbrokenTable(t, "already saved")
}

func TestSecondProcessAndInterrupt(t *testing.T) {
	dir := t.TempDir()
	first := start(t, []string{pause + "=100ms"}, "-o", dir, "-workers", "1")
	await(t, "the first rows", func() bool { return lines(dir, "shard-0-of-1.csv") > 2 })
	start(t, nil, "-o", dir).exits(t, 1, "another process is writing")
	testkit.NoError(t, first.Process.Signal(os.Interrupt))
	first.exits(t, 1, "the same command resumes")
	start(t, nil, "-o", dir).printsUnbrokenTable(t)
}

func TestWrongUsageExitsWith2(t *testing.T) { start(t, nil, "-shard", "3").exits(t, 2, "I/N") }
