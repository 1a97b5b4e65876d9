// Package slurm runs the shards of a study as a Slurm job array. Flags, limits
// and job states follow the manual pages of Slurm 22.05.
package slurm

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pricingkernel/pricingkernel/internal/atomicfile"
)

// Array is a job array whose task I runs Command with "-shard I/Shards" added.
type Array struct {
	Study   string
	Dir     string // absolute, and visible from the compute nodes
	Shards  int
	Command []string
	Resources
}

// Resources are what each task asks for. Empty ones are left to the cluster.
type Resources struct {
	Partition, Account, Time, Memory string
	CPUs                             int
	Throttle                         int      // the most tasks that run at once
	Extra                            []string // further options of sbatch, as "--qos=long"
}

var (
	// plainOption needs no quotes in a directive, where sbatch has its own rules.
	plainOption = regexp.MustCompile(`^--[a-z][a-z-]*(=[\w.,:+@/|&*\[\]()=-]+)?$`)
	// reserved are the options that submitting and following depend on.
	reserved    = []string{"--job-name", "--wait", "--wrap", "--test-only"}
	notWordlike = regexp.MustCompile(`[^\w-]+`)
)

func (r Resources) options() []string {
	options := []string{fmt.Sprintf("--cpus-per-task=%d", r.CPUs)}
	for _, option := range []struct{ name, value string }{
		{"partition", r.Partition}, {"account", r.Account}, {"time", r.Time}, {"mem", r.Memory},
	} {
		if option.value != "" {
			options = append(options, "--"+option.name+"="+option.value)
		}
	}
	return append(options, r.Extra...)
}

// onClusters is the option that points Slurm's other commands to where sbatch
// sends the job. They all heed SLURM_CLUSTERS, but only sbatch SBATCH_CLUSTERS.
func (r Resources) onClusters() []string {
	clusters := os.Getenv("SBATCH_CLUSTERS")
	for _, option := range r.Extra {
		if name, value, _ := strings.Cut(option, "="); name == "--clusters" || name == "--cluster" {
			clusters = value
		}
	}
	if clusters == "" {
		return nil
	}
	return []string{"--clusters=" + clusters}
}

// Validate refuses what would not reach sbatch as one option.
func (r Resources) Validate() error {
	if r.CPUs < 1 {
		return fmt.Errorf("a task needs at least 1 CPU, not %d", r.CPUs)
	}
	for _, option := range r.options() {
		switch name, _, _ := strings.Cut(option, "="); {
		case name == "--array":
			return errors.New("cannot pass --array to sbatch, since the tasks are the unfinished shards; to run at most N at once, as %N does, add -throttle N")
		case !plainOption.MatchString(option):
			return fmt.Errorf("cannot pass %q to sbatch; write it as --name=value, without spaces or quotes", option)
		case slices.Contains(reserved, name):
			return fmt.Errorf("cannot pass %s to sbatch, since the job could then not be followed", name)
		}
	}
	return nil
}

// name is the same for every submission of one folder, so that a later command
// finds the tasks of an earlier one without trusting a record of job numbers.
func (a Array) name() string {
	dir := a.Dir
	if target, err := filepath.EvalSymlinks(dir); err == nil {
		dir = target
	}
	sum := sha256.Sum256(fmt.Appendf(nil, "%d %s", a.Shards, dir))
	return fmt.Sprintf("%.40s-%x", notWordlike.ReplaceAllString(a.Study, "_"), sum[:5])
}

func (a Array) options(tasks []int) []string {
	indexes := ranges(tasks)
	if a.Throttle > 0 {
		indexes += "%" + strconv.Itoa(a.Throttle)
	}
	// Slurm rewrites % and \ in the path of --output, and in the working folder
	// that it puts before a relative one. So the script opens its own log.
	own := []string{"--job-name=" + a.name(), "--array=" + indexes, "--output=/dev/null", "--nodes=1", "--ntasks=1"}
	return append(own, a.Resources.options()...)
}

// Script is the batch script that runs the given tasks, which are in order.
func (a Array) Script(tasks []int) string {
	var script strings.Builder
	script.WriteString("#!/bin/sh\n")
	for _, option := range a.options(tasks) {
		fmt.Fprintf(&script, "#SBATCH %s\n", option)
	}
	before, after := a.logAround()
	fmt.Fprintf(&script, "\nexec >>%s\"$SLURM_ARRAY_TASK_ID\"%s 2>&1\nexec", quote(before), after)
	for _, word := range a.Command {
		script.WriteString(" " + quote(word))
	}
	fmt.Fprintf(&script, " -shard \"$SLURM_ARRAY_TASK_ID/%d\"\n", a.Shards)
	return script.String()
}

func workDir(dir string) string { return filepath.Join(dir, "slurm") }

func (a Array) logAround() (before, after string) {
	return filepath.Join(workDir(a.Dir), "shard-"), fmt.Sprintf("-of-%d.log", a.Shards)
}

// Log is the file to which a task writes its messages.
func (a Array) Log(task int) string {
	before, after := a.logAround()
	return before + strconv.Itoa(task) + after
}

var plainWord = regexp.MustCompile(`^[\w./-]+$`)

// quote makes a word that a POSIX shell takes as text.
func quote(word string) string {
	if plainWord.MatchString(word) {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}

// ranges writes ascending numbers as --array takes them, as in "0-3,7".
func ranges(tasks []int) string {
	var parts []string
	for first := 0; first < len(tasks); {
		last := first
		for last+1 < len(tasks) && tasks[last+1] == tasks[last]+1 {
			last++
		}
		part := strconv.Itoa(tasks[first])
		if last > first {
			part += "-" + strconv.Itoa(tasks[last])
		}
		parts, first = append(parts, part), last+1
	}
	return strings.Join(parts, ",")
}

// Stage copies the running program into the study's folder and returns the
// copy's path. The original may lie in a cache that compute nodes cannot see,
// or be rebuilt while tasks wait.
func Stage(dir string) (string, error) {
	original, err := os.Executable()
	if err != nil {
		return "", err
	}
	program, err := os.ReadFile(original)
	if err != nil {
		return "", err
	}
	if err := os.MkdirAll(workDir(dir), 0o777); err != nil {
		return "", err
	}
	path := filepath.Join(workDir(dir), fmt.Sprintf("program-%.6x", sha256.Sum256(program)))
	if err := atomicfile.Create(path, program, 0o777); err != nil && !errors.Is(err, fs.ErrExist) {
		return "", err
	}
	return path, nil
}
