//go:build unix

package batch_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
)

// clusterFolder skips the test unless the private cluster is up, so that no
// test ever submits to a real one. The name it returns is awkward on purpose.
func clusterFolder(t *testing.T) string {
	t.Helper()
	home := os.Getenv("PRICINGKERNEL_SLURM")
	if home == "" || os.Getenv("SLURM_CONF") != filepath.Join(home, "slurm.conf") {
		testkit.Missing(t, `the test cluster: eval "$(.ci/slurm start)"`)
	}
	return filepath.Join(t.TempDir(), `my 'own' "runs" $HOME 100%j \x`)
}

func slurm(t *testing.T, command ...string) string {
	t.Helper()
	return strings.TrimSpace(launch(t, nil, command...).exits(t, 0))
}

// stalledTask waits until task 1 of 3 stands still midway, and returns its name.
func stalledTask(t *testing.T, dir string) (task string) {
	t.Helper()
	await(t, "task 1", func() bool { return lines(dir, "shard-1-of-3.csv") > 40 })
	task = regexp.MustCompile(`(?m)^\d+_1$`).FindString(slurm(t, "squeue", "--noheader", "--states=running", "--format=%i"))
	t.Cleanup(func() { _ = exec.Command("scancel", task).Run() }) // in case the test stopped early
	return task
}

func TestSlurmWithATaskCancelledMidway(t *testing.T) {
	dir := clusterFolder(t)
	args := []string{"-o", dir, "-slurm", "3", "-partition", "long", "-account", "econ", "-time", "7", "-mem", "100M"}
	first := start(t, []string{stall + "=1", "SBATCH_PARTITION=short", "SQUEUE_PARTITION=short"}, args...)
	task := stalledTask(t, dir)
	if got := slurm(t, "squeue", "--noheader", "--jobs="+task, "--format=%P %a %l %m %C"); got != "long econ 7:00 100M 1" {
		t.Errorf("the task was given %q", got)
	}
	slurm(t, "scancel", task)
	if out := first.exits(t, 1, "submitted 3 of 3", "shard 1/3 is unfinished", task+" ended as CANCELLED"); out != "" {
		t.Errorf("printed %q", out)
	}
	start(t, nil, args...).printsUnbrokenTable(t, "submitted 1 of 3")

	log, err := os.ReadFile(filepath.Join(dir, "slurm", "shard-1-of-3.log"))
	testkit.NoError(t, err)
	if !strings.Contains(string(log), "workers: 1\n") || !strings.Contains(string(log), "already saved") {
		t.Errorf("the task did not resume on its one CPU:\n%s", log)
	}
	last := start(t, nil, args...)
	if last.printsUnbrokenTable(t); strings.Contains(last.stderr.String(), "submitted") {
		t.Errorf("a finished study was submitted:\n%s", &last.stderr)
	}
}

func TestSlurmFollowsAPrintedScript(t *testing.T) {
	dir := clusterFolder(t)
	args := []string{"-o", dir, "-slurm", "3"}
	script := filepath.Join(t.TempDir(), "study.sh")
	testkit.NoError(t, os.WriteFile(script, []byte(start(t, nil, append(args, "-script")...).exits(t, 0)), 0o600))
	launch(t, []string{pause + "=25ms"}, "sbatch", script).exits(t, 0)
	follower := start(t, nil, args...)
	if follower.printsUnbrokenTable(t, "following job"); strings.Contains(follower.stderr.String(), "shards as job") {
		t.Errorf("queued shards were submitted twice:\n%s", &follower.stderr)
	}
}

func TestSlurmThrottlesTheArray(t *testing.T) {
	dir := clusterFolder(t)
	run := start(t, []string{stall + "=1"}, "-o", dir, "-slurm", "3", "-throttle", "1")
	task := stalledTask(t, dir)
	job, _, _ := strings.Cut(task, "_")
	if got := slurm(t, "squeue", "--noheader", "--array", "--jobs="+job, "--states=pending", "--format=%K %r"); got != "2 JobArrayTaskLimit" {
		t.Errorf("while task 1 runs, the queue holds %q", got)
	}
	slurm(t, "scancel", job)
	run.exits(t, 1, "shard 2/3 is missing")
}

func TestSlurmRefusals(t *testing.T) {
	dir := clusterFolder(t)
	start(t, nil, "-o", dir, "-slurm", "102").exits(t, 1, "allows 101 tasks")
	start(t, nil, "-o", dir, "-slurm", "2", "-partition", "none").exits(t, 1, "sbatch failed", "nvalid partition")
	start(t, nil, "-o", dir, "-slurm", "2", "-seed", "5").exits(t, 1, "seed is 1, not 5")
}
