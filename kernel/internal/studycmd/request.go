package studycmd

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/pricingkernel/pricingkernel/kernel/internal/flags"
	"github.com/pricingkernel/pricingkernel/kernel/internal/slurm"
	"github.com/pricingkernel/pricingkernel/lib/report"
	"github.com/pricingkernel/pricingkernel/lib/study"
)

const studyHelp = `Usage: study NAME [flags]

Runs a simulation study and prints its table. With -o, replications are saved as
they finish and the same command resumes. "merge DIR" prints a saved table.
`

// request is a parsed study command.
type request struct {
	name string
	study.Options
	list   bool
	format format
	shard  *study.Shard

	tasks     int // of the Slurm array; 0 runs here
	script    bool
	resources slurm.Resources
}

func parseStudy(args []string) (request, error) {
	req := request{resources: slurm.Resources{CPUs: 1}}
	set := flags.New("study", studyHelp)
	set.BoolVar(&req.list, "list", false, "list the studies")
	countFlag(set, &req.Reps, "reps", "run `N` replications (default: the study's usual number)")
	set.Uint64Var(&req.Seed, "seed", 1, "the random seed `S`")
	set.StringVar(&req.Dir, "o", "", "save replications in `DIR`, and reuse those already there")
	countFlag(set, &req.Workers, "workers", "run `N` replications at once (default: one for each core)")
	req.format.register(set)
	set.Func("shard", "run only part `I/N`, counted from 0", func(text string) (err error) {
		req.shard, err = parseShard(text)
		return err
	})
	countFlag(set, &req.tasks, "slurm", "run `N` shards as a Slurm job array, follow it and merge")
	set.BoolVar(&req.script, "script", false, "Slurm: print the batch script and submit nothing")
	set.StringVar(&req.resources.Partition, "partition", "", "Slurm: the partition's `NAME`")
	set.StringVar(&req.resources.Account, "account", "", "Slurm: the account's `NAME`")
	set.StringVar(&req.resources.Time, "time", "", "Slurm: each task's time `LIMIT`, such as 2:00:00")
	set.StringVar(&req.resources.Memory, "mem", "", "Slurm: each task's memory `SIZE`, such as 2G")
	countFlag(set, &req.resources.CPUs, "cpus", "Slurm: `N` CPUs for each task (default 1)")
	countFlag(set, &req.resources.Throttle, "throttle", "Slurm: run at most `N` tasks at once")
	set.Func("sbatch", "Slurm: another `OPTION` of sbatch, such as --qos=long; may be repeated", func(option string) error {
		req.resources.Extra = append(req.resources.Extra, option)
		return nil
	})
	names, err := flags.Parse(set, args)
	if err != nil {
		return req, err
	}
	if len(names) > 1 {
		return req, flags.Usage("name one study, not %q", names)
	}
	req.name = strings.Join(names, "")
	if err := req.validate(set); err != nil {
		return req, flags.Usage("%v", err)
	}
	return req, nil
}

func (req request) validate(set *flag.FlagSet) (err error) {
	set.Visit(func(f *flag.Flag) {
		switch {
		case req.tasks == 0 && strings.HasPrefix(f.Usage, "Slurm:"):
			err = fmt.Errorf("-%s needs -slurm N", f.Name)
		case f.Name == "o" && req.Dir == "":
			err = errors.New("-o is empty; name a folder, or leave the flag out to save nothing")
		}
	})
	switch {
	case err != nil:
		return err
	case req.tasks > 0 && req.shard != nil:
		return errors.New("-slurm runs every shard; leave out -shard")
	case req.tasks > 0 && req.Workers > 0:
		return errors.New("with -slurm, -cpus sets the number of workers")
	case req.Dir == "" && (req.tasks > 0 || req.shard != nil):
		return errors.New("shards need a folder to meet in; add -o DIR")
	}
	return req.resources.Validate()
}

func countFlag(set *flag.FlagSet, count *int, name, usage string) {
	set.Func(name, usage, func(text string) (err error) {
		if *count, err = strconv.Atoi(text); err != nil || *count < 1 {
			return errors.New("it must be a whole number of 1 or more")
		}
		return nil
	})
}

func parseShard(text string) (*study.Shard, error) {
	before, after, _ := strings.Cut(text, "/")
	index, indexErr := strconv.Atoi(before)
	count, countErr := strconv.Atoi(after)
	if indexErr != nil || countErr != nil || index < 0 || index >= count {
		return nil, errors.New("it must be I/N with I from 0 to N-1, such as 0/4")
	}
	return &study.Shard{Index: index, Count: count}, nil
}

// format is the name of one of formats.
type format string

var formats = map[format]func(report.Table) string{
	"text":     report.Table.String,
	"csv":      report.Table.CSV,
	"latex":    report.Table.LaTeX,
	"markdown": report.Table.Markdown,
	"html":     report.Table.HTML,
}

func (f *format) register(set *flag.FlagSet) {
	*f = "text"
	choices := strings.Trim(fmt.Sprint(slices.Sorted(maps.Keys(formats))), "[]")
	set.Func("format", "the table's `FORMAT`: "+choices+" (default text)", func(name string) error {
		if *f = format(name); formats[*f] == nil {
			return errors.New("choose from " + choices)
		}
		return nil
	})
}

func (f format) print(table report.Table, stdout, stderr io.Writer) error {
	if f == "csv" { // which has no place for them
		for _, warning := range table.Warnings {
			fmt.Fprintln(stderr, "Warning:", warning)
		}
		table.Warnings = nil
	}
	_, err := fmt.Fprintln(stdout, strings.TrimSuffix(formats[f](table), "\n"))
	return err
}
