package studycmd

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pricingkernel/pricingkernel/internal/studydir"
	"github.com/pricingkernel/pricingkernel/kernel/internal/flags"
	"github.com/pricingkernel/pricingkernel/kernel/internal/slurm"
	"github.com/pricingkernel/pricingkernel/lib/study"
)

// clusterRun is a study on its way through Slurm.
type clusterRun struct {
	manifest studydir.Manifest
	array    slurm.Array
	meter    *meter
	jobs     []string // those to follow
}

func runOnSlurm(ctx context.Context, s study.Study, req request, stdout, stderr io.Writer) error {
	dir, err := filepath.Abs(req.Dir)
	if err != nil {
		return err
	}
	run := clusterRun{
		manifest: studydir.Manifest{
			Name: s.Name, Title: s.Title, Design: s.Design, Outcomes: s.Outcomes,
			Seed: cmp.Or(req.Seed, 1), Reps: req.Reps, Shards: req.tasks,
		},
		array: slurm.Array{Study: s.Name, Dir: dir, Shards: req.tasks, Resources: req.resources},
		meter: newMeter(stderr, s.Name),
	}
	if s.Name == "" || strings.HasPrefix(s.Name, "-") {
		return fmt.Errorf("Study.Name is %q; tasks need a name that is not empty and does not look like a flag", s.Name)
	}
	if err := run.manifest.Validate(); err != nil {
		return flags.Usage("%v", err)
	}
	if req.script {
		return run.printScript(ctx, stdout)
	}
	if err := run.submit(ctx); err != nil {
		return err
	}
	if err := run.follow(ctx); err != nil {
		return err
	}
	result, err := s.Merge(req.Options)
	if err != nil {
		return err
	}
	return req.format.print(result.Table, stdout, stderr)
}

// plan readies the folder, and returns the shards that have work to do.
func (r *clusterRun) plan(ctx context.Context) ([]int, error) {
	m, dir := r.manifest, r.array.Dir
	gaps, err := studydir.Plan(ctx, dir, m)
	if err != nil || len(gaps) == 0 {
		return nil, err
	}
	program, err := slurm.Stage(dir)
	r.array.Command = []string{program, "study", m.Name, "-reps", fmt.Sprint(m.Reps), "-seed", fmt.Sprint(m.Seed), "-o", dir}
	var tasks []int
	for _, gap := range gaps {
		tasks = append(tasks, gap.Shard.Index)
	}
	return tasks, err
}

func (r *clusterRun) printScript(ctx context.Context, stdout io.Writer) error {
	tasks, err := r.plan(ctx)
	if err != nil {
		return err
	}
	if len(tasks) == 0 {
		return fmt.Errorf("every shard in %s is finished, so there is no script to submit; merge prints the table", r.array.Dir)
	}
	_, err = io.WriteString(stdout, r.array.Script(tasks))
	return err
}

// submit queues the shards that are neither finished nor in the queue.
func (r *clusterRun) submit(ctx context.Context) error {
	if _, err := r.manifest.Check(r.array.Dir); err != nil {
		return err
	}
	if err := r.array.CheckSize(ctx); err != nil {
		return err
	}
	// In this order, a task that ends in between is not submitted again.
	queue, err := r.array.Queue(ctx)
	if err != nil {
		return err
	}
	tasks, err := r.plan(ctx)
	if err != nil {
		return err
	}
	if r.jobs = queue.Jobs(); len(r.jobs) > 0 {
		r.meter.note("following job %s, which was submitted earlier", strings.Join(r.jobs, " and "))
	}
	if tasks = slices.DeleteFunc(tasks, queue.Active); len(tasks) == 0 {
		return nil
	}
	job, err := r.array.Submit(ctx, tasks)
	if err == nil {
		r.jobs = append(r.jobs, job)
		r.meter.note("submitted %d of %d shards as job %s", len(tasks), r.array.Shards, job)
	}
	return err
}

// follow waits for the tasks, and explains any shard that they left unfinished.
// It submits nothing again, since a task may have been cancelled on purpose.
func (r *clusterRun) follow(ctx context.Context) error {
	counter := studydir.NewCounter(r.array.Dir, r.manifest)
	queue, err := r.array.Wait(ctx, r.jobs, func(queue slurm.Queue) bool {
		count := counter.Count()
		r.meter.show(count, r.manifest.Reps, queue.String())
		return count == r.manifest.Reps
	})
	r.meter.finish()
	if err != nil {
		return fmt.Errorf("%w; the tasks go on: the same command follows them again, and %q stops them", err, r.array.CancelCommand(r.jobs))
	}
	saved, err := studydir.Read(r.array.Dir, r.manifest, studydir.Whole)
	if err != nil {
		return err
	}
	var problems strings.Builder
	for _, gap := range saved.Gaps(r.manifest) {
		fmt.Fprintf(&problems, "\n  shard %v %s%s", gap.Shard, gap.Problem, r.explain(queue, gap.Shard.Index))
	}
	if problems.Len() > 0 {
		return fmt.Errorf("the job ended with work left:%s\nThe same command submits only those shards again", &problems)
	}
	return nil
}

// explain says how a task ended, and quotes the last line of its log.
func (r *clusterRun) explain(queue slurm.Queue, index int) string {
	var text string
	task, known := queue[index]
	if known {
		text = fmt.Sprintf("; task %d_%d ended as %s", task.Job, index, task.State)
	}
	log, err := os.ReadFile(r.array.Log(index))
	if err != nil {
		if task.State == "FAILED" {
			text += " and left no log: can the compute nodes write to this folder?"
		}
		return text
	}
	lines := strings.Split(strings.TrimSpace(string(log)), "\n")
	return fmt.Sprintf("%s\n    %s ends: %s", text, r.array.Log(index), lines[len(lines)-1])
}
