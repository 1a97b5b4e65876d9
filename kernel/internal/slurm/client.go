package slurm

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Task is one task of an array as the scheduler sees it.
type Task struct {
	Job, Index    int
	State, Reason string
}

// endStates are those of squeue(1) from which a task does not run again. Any
// other, such as SUSPENDED or REQUEUED, is worth waiting for.
var endStates = []string{
	"BOOT_FAIL", "CANCELLED", "COMPLETED", "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "REVOKED", "TIMEOUT",
}

// Queue holds the latest task of each index. Slurm forgets ended tasks after a
// few minutes, so only the study's folder can say what is finished.
type Queue map[int]Task

// Active reports whether a task is running or may yet run.
func (q Queue) Active(index int) bool {
	task, known := q[index]
	return known && !slices.Contains(endStates, task.State)
}

// Jobs returns the arrays that have active tasks.
func (q Queue) Jobs() []string {
	jobs := map[string]bool{}
	for index, task := range q {
		if q.Active(index) {
			jobs[strconv.Itoa(task.Job)] = true
		}
	}
	return slices.Sorted(maps.Keys(jobs))
}

// String counts the tasks by state, as in "2 pending (Resources), 1 running".
func (q Queue) String() string {
	counts := map[string]int{}
	for _, task := range q {
		state := strings.ToLower(task.State)
		if task.State == "PENDING" && task.Reason != "None" {
			state += " (" + task.Reason + ")"
		}
		counts[state]++
	}
	var parts []string
	for _, state := range slices.Sorted(maps.Keys(counts)) {
		parts = append(parts, fmt.Sprintf("%d %s", counts[state], state))
	}
	return strings.Join(parts, ", ")
}

// Queue asks the scheduler about the array's tasks: those of the given jobs, or
// else of any job of this user.
func (a Array) Queue(ctx context.Context, jobs ...string) (Queue, error) {
	whose := "--user=" + strconv.Itoa(os.Getuid())
	if len(jobs) > 0 {
		whose = "--jobs=" + strings.Join(jobs, ",")
	}
	args := append(a.onClusters(), "--noheader", "--all", "--array", "--states=all", whose, "--name="+a.name(), "--format=%F|%K|%T|%r")
	out, err := run(ctx, "", "squeue", args...)
	if err != nil && strings.Contains(err.Error(), "Invalid job id") { // it ended, and was forgotten
		return Queue{}, nil
	}
	if err != nil {
		return nil, err
	}
	return parseQueue(out)
}

func parseQueue(out string) (Queue, error) {
	queue := Queue{}
	for line := range strings.Lines(out) {
		if strings.HasPrefix(line, "CLUSTER: ") || strings.TrimSpace(line) == "" {
			continue
		}
		fields := strings.SplitN(strings.TrimSpace(line), "|", 4)
		if len(fields) < 4 {
			return nil, fmt.Errorf("cannot understand squeue's line %q", line)
		}
		job, jobErr := strconv.Atoi(fields[0])
		index, indexErr := strconv.Atoi(fields[1])
		if jobErr != nil || indexErr != nil {
			// Tasks that were cancelled before they started may have lost their index.
			if slices.Contains(endStates, fields[2]) {
				continue
			}
			return nil, fmt.Errorf("cannot understand squeue's line %q", line)
		}
		task := Task{Job: job, Index: index, State: fields[2], Reason: fields[3]}
		if !queue.Active(index) && (job >= queue[index].Job || !slices.Contains(endStates, task.State)) {
			queue[index] = task
		}
	}
	return queue, nil
}

// Submit queues the given tasks and returns the number of their job.
func (a *Array) Submit(ctx context.Context, tasks []int) (string, error) {
	// The script's directives are repeated, since SBATCH_ variables outrank them.
	out, err := run(ctx, a.Script(tasks), "sbatch", append(a.options(tasks), "--parsable")...)
	job, cluster, _ := strings.Cut(strings.TrimSpace(out), ";")
	if cluster != "" && a.onClusters() == nil { // the site sent it elsewhere
		a.Extra = append(slices.Clip(a.Extra), "--clusters="+cluster)
	}
	return job, err
}

// CancelCommand is the line that stops the given jobs.
func (a Array) CancelCommand(jobs []string) string {
	return strings.Join(slices.Concat([]string{"scancel"}, a.onClusters(), jobs), " ")
}

// Wait polls until no task of the jobs is active. It calls watch with the latest
// answer far more often than it asks, since squeue(1) warns against frequent
// calls. When watch first reports that the work is done, it asks again soon.
func (a Array) Wait(ctx context.Context, jobs []string, watch func(Queue) (done bool)) (Queue, error) {
	const first, longest, looksPerPause, patience = 2 * time.Second, time.Minute, 8, 8
	var queue Queue
	failures, done := 0, false
	for pause := first; ; pause = min(2*pause, longest) {
		answer, err := a.Queue(ctx, jobs...)
		if err == nil {
			failures, queue = 0, answer
			if watch(queue); len(queue.Jobs()) == 0 {
				return queue, nil
			}
		} else if failures++; failures == patience { // a busy controller may miss a few
			return nil, err
		}
		for range looksPerPause {
			select {
			case <-ctx.Done():
				return nil, ctx.Err()
			case <-time.After(pause / looksPerPause):
			}
			if watch(queue) && !done {
				done, pause = true, first/2
				break
			}
		}
	}
}

var arrayLimits = regexp.MustCompile(`(?:MaxArraySize\s*=\s*|max_array_tasks=)(\d+)`)

// CheckSize refuses more shards than the cluster allows in an array. Where
// scontrol will not say, that is left to sbatch.
func (a Array) CheckSize(ctx context.Context) error {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return errors.New("sbatch was not found; run this on a login node of the cluster, or add -script to print the batch script")
	}
	config, _ := run(ctx, "", "scontrol", append(a.onClusters(), "show", "config")...)
	return checkSize(config, a.Shards)
}

func checkSize(config string, shards int) error {
	limit := shards
	for _, match := range arrayLimits.FindAllStringSubmatch(config, -1) {
		if n, err := strconv.Atoi(match[1]); err == nil {
			limit = min(limit, n)
		}
	}
	switch limit {
	case shards:
		return nil
	case 0:
		return errors.New("this cluster allows no job arrays (MaxArraySize is 0); submit each -shard I/N as a job of its own")
	}
	return fmt.Errorf("this cluster allows %d tasks in a job array, not %d (MaxArraySize, max_array_tasks); use fewer shards", limit, shards)
}

// GrantedCPUs is the number of CPUs that Slurm gave this process, or 0 outside
// a job. Not every cluster enforces it through the process's affinity.
func GrantedCPUs() int {
	for _, name := range []string{"SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"} {
		if n, err := strconv.Atoi(os.Getenv(name)); err == nil && n > 0 {
			return n
		}
	}
	return 0
}

func run(ctx context.Context, input, program string, args ...string) (string, error) {
	command := exec.CommandContext(ctx, program, args...)
	var stderr strings.Builder
	command.Stdin, command.Stderr = strings.NewReader(input), &stderr
	// A user's defaults for squeue would hide tasks or change the columns.
	command.Env = slices.DeleteFunc(os.Environ(), func(entry string) bool { return strings.HasPrefix(entry, "SQUEUE_") })
	out, err := command.Output()
	if err != nil {
		return "", fmt.Errorf("%s failed (%w): %s", program, err, strings.TrimSpace(stderr.String()))
	}
	return string(out), nil
}
