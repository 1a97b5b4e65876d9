//go:build unix

package slurm

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
)

// standIns puts shell scripts in the place of Slurm's commands, and returns a
// function that lists the arguments of each call of squeue.
func standIns(t *testing.T, sbatch, squeue string) (calls func() []string) {
	t.Helper()
	dir := t.TempDir()
	t.Setenv("PATH", dir)
	t.Setenv("CALLS", filepath.Join(dir, "calls"))
	t.Setenv("SBATCH_CLUSTERS", "")
	for name, script := range map[string]string{"sbatch": sbatch, "squeue": `echo "$*" >>"$CALLS"` + "\n" + squeue} {
		testkit.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte("#!/bin/sh\n"+script+"\n"), 0o700))
	}
	return func() []string {
		data, err := os.ReadFile(os.Getenv("CALLS"))
		testkit.NoError(t, err)
		return strings.Split(strings.TrimSpace(string(data)), "\n")
	}
}

func TestAJobOnAnotherClusterIsFound(t *testing.T) {
	const squeue = `case "$*" in *--clusters=*far*) printf 'CLUSTER: far\n7|0|RUNNING|None\n\n' ;; esac`
	for name, c := range map[string]struct {
		variable string
		extra    []string
	}{"variable": {variable: "near,far"}, "option": {extra: []string{"--clusters=far"}}, "chosen by the site": {}} {
		standIns(t, "echo '7;far'", squeue)
		t.Setenv("SBATCH_CLUSTERS", c.variable)
		array := Array{Study: "s", Shards: 1, Resources: Resources{CPUs: 1, Extra: c.extra}}
		testkit.NoError(t, array.Validate())
		job, err := array.Submit(t.Context(), []int{0})
		testkit.NoError(t, err)
		queue, err := array.Queue(t.Context())
		if cancel := array.CancelCommand([]string{job}); err != nil || !queue.Active(0) || !strings.HasSuffix(cancel, "far 7") {
			t.Errorf("%s: got %v, %v and %q", name, queue, err, cancel)
		}
	}
}

func TestFollowingAsksSeldomAndOfOneJob(t *testing.T) {
	calls := standIns(t, "", "echo '7|0|RUNNING|None'")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	looks := 0
	_, err := Array{}.Wait(ctx, []string{"7"}, func(Queue) bool {
		if looks++; looks == 4 {
			cancel()
		}
		return false
	})
	if got := calls(); !errors.Is(err, context.Canceled) || len(got) != 1 || !strings.Contains(got[0], " --jobs=7 ") {
		t.Errorf("four looks gave %v after the calls %q", err, got)
	}
}

func TestAForgottenJobHasEnded(t *testing.T) {
	standIns(t, "", "echo 'slurm_load_jobs error: Invalid job id specified' >&2; exit 1")
	if queue, err := (Array{}).Wait(t.Context(), []string{"7"}, func(Queue) bool { return false }); err != nil || len(queue) > 0 {
		t.Errorf("got %v, %v", queue, err)
	}
}
