package studycmd

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"strings"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/kernel/internal/flags"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/report"
	"github.com/pricingkernel/pricingkernel/lib/study"
)

var studies = []study.Study{
	{
		Name: "draws", Title: "Normal draws", Outcomes: []string{"x"}, Reps: 50,
		Replicate: func(_ context.Context, rng *study.Rand) ([]float64, error) {
			if rng.IntN(10) == 0 {
				return nil, errors.New("unlucky")
			}
			return []float64{rng.NormFloat64()}, nil
		},
		Summarize: func(r study.Result) report.Table { return r.Outcome("x").Summary().WithTitle("Its own table") },
	},
	{
		Name: "threads", Outcomes: []string{"threads"}, Reps: 1,
		Replicate: func(context.Context, *study.Rand) ([]float64, error) {
			return []float64{float64(runtime.GOMAXPROCS(0))}, nil
		},
	},
}

// command runs a command line in which DIR stands for dir.
func command(ctx context.Context, known []study.Study, dir, line string) (stdout, stderr string, err error) {
	args := strings.Fields(line)
	for i := range args {
		args[i] = strings.ReplaceAll(args[i], "DIR", dir)
	}
	var out, messages strings.Builder
	err = Program(ctx, known, args, &out, &messages)
	return out.String(), messages.String(), err
}

func output(t *testing.T, dir, line string) string {
	t.Helper()
	stdout, _, err := command(t.Context(), studies, dir, line)
	testkit.NoError(t, err)
	return stdout
}

func TestEveryRoutePrintsTheSameTable(t *testing.T) {
	for name := range formats {
		dir, format := t.TempDir(), " -format "+string(name)
		want := output(t, dir, "study draws -seed 3"+format)
		for _, index := range []int{2, 0, 1} {
			if out := output(t, dir, fmt.Sprintf("draws -seed 3 -o DIR -shard %d/3", index)); out != "" {
				t.Errorf("a shard printed %q", out)
			}
		}
		for _, line := range []string{"merge DIR", "-o DIR -seed 3 draws", "draws -seed 3 -o DIR/b -workers 3", "merge DIR/b -reps 50"} {
			if got := output(t, dir, line+format); got != want || want == "" {
				t.Errorf("%s printed\n%s\nwant\n%s", line+format, got, want)
			}
		}
	}
}

func TestCSVKeepsFailuresInSight(t *testing.T) {
	stdout, stderr, err := command(t.Context(), studies, "", "draws -format csv")
	if err != nil || !strings.HasPrefix(stdout, "outcome,") || !strings.Contains(stderr, "unlucky") {
		t.Errorf("got %q, %q, %v", stdout, stderr, err)
	}
}

func TestListPutsNamesFirst(t *testing.T) {
	lines := strings.Split(output(t, "", "study -list"), "\n")
	if len(lines) != 3 || !strings.HasPrefix(lines[0], "draws ") || !strings.HasPrefix(lines[1], "threads ") {
		t.Errorf("got %q", lines)
	}
}

func TestMergeOfAnUnknownStudySaysSo(t *testing.T) {
	dir := t.TempDir()
	output(t, dir, "draws -o DIR")
	stdout, stderr, err := command(t.Context(), nil, dir, "merge DIR")
	if err != nil || !strings.HasPrefix(stdout, "Normal draws") || !strings.Contains(stderr, "default table") {
		t.Errorf("got %q, %q, %v", stdout, stderr, err)
	}
}

func TestMergeOfMissingShardsPrintsNoTable(t *testing.T) {
	dir := t.TempDir()
	output(t, dir, "draws -o DIR -shard 1/3")
	stdout, _, err := command(t.Context(), studies, dir, "merge DIR")
	testkit.Fails(t, err, fault.ErrBadInput, "shard 0/3 is missing", "shard 2/3 is missing")
	if stdout != "" {
		t.Errorf("printed %q", stdout)
	}
}

func TestGrantedCPUsLimitThreads(t *testing.T) {
	t.Setenv("SLURM_CPUS_PER_TASK", "1")
	if got := output(t, "", "threads -format csv"); !strings.Contains(got, "\nthreads,1,") {
		t.Errorf("got %s", got)
	}
}

func TestScriptListsOnlyUnfinishedShards(t *testing.T) {
	dir := t.TempDir()
	output(t, dir, "draws -o DIR -shard 2/5")
	script := output(t, dir, "draws -o DIR -slurm 5 -script -partition p -account a -time 1:00 -mem 2G -cpus 3 -throttle 2 -sbatch --qos=q")
	for _, option := range []string{"array=0-1,3-4%2", "partition=p", "account=a", "time=1:00", "mem=2G", "cpus-per-task=3", "qos=q"} {
		if !strings.Contains(script, "\n#SBATCH --"+option+"\n") {
			t.Errorf("no %s in\n%s", option, script)
		}
	}
}

func TestWrongUsage(t *testing.T) {
	for line, phrase := range map[string]string{
		"":                                 "name a study",
		"nothing":                          `no study "nothing"`,
		"draws threads":                    "one study",
		"draws -reps 0":                    "1 or more",
		"draws -seed -1":                   "-seed",
		"draws -o=":                        "-o is empty",
		"draws -format xls":                "choose from",
		"draws -shard 0/2":                 "add -o DIR",
		"draws -o DIR -shard 2/2":          "from 0 to N-1",
		"draws -o DIR -shard 1":            "I/N",
		"draws -slurm 2":                   "add -o DIR",
		"draws -time 5":                    "-time needs -slurm",
		"draws -o DIR -slurm 2 -shard 0/2": "leave out -shard",
		"draws -o DIR -slurm 2 -workers 2": "-cpus",
		"draws -o DIR -slurm 999999999":    "number of shards",
		"merge":                            "merge DIR",
	} {
		_, _, err := command(t.Context(), studies, t.TempDir(), line)
		testkit.Fails(t, err, flags.ErrUsage, phrase)
	}
}

func TestWithoutSbatch(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	_, _, err := command(t.Context(), studies, t.TempDir(), "draws -o DIR -slurm 2")
	testkit.Fails(t, err, nil, "sbatch was not found", "-script")
}
