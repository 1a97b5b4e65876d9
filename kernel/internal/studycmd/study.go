// Package studycmd is the command line of simulation studies. Standard output
// gets the table alone, so that it is the same however the study was run.
package studycmd

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"slices"
	"text/tabwriter"

	"github.com/pricingkernel/pricingkernel/kernel/internal/flags"
	"github.com/pricingkernel/pricingkernel/kernel/internal/slurm"
	"github.com/pricingkernel/pricingkernel/lib/progress"
	"github.com/pricingkernel/pricingkernel/lib/study"
)

// Study runs or resumes one of the studies, as the arguments say.
func Study(ctx context.Context, studies []study.Study, args []string, stdout, stderr io.Writer) error {
	req, err := parseStudy(args)
	if err != nil {
		return err
	}
	if req.list {
		return list(studies, stdout)
	}
	s, err := choose(studies, req.name)
	if err != nil {
		return err
	}
	req.Reps = cmp.Or(req.Reps, s.Reps)
	if req.tasks > 0 {
		return runOnSlurm(ctx, s, req, stdout, stderr)
	}
	result, err := runHere(ctx, s, req, stderr)
	if err != nil || req.shard != nil {
		return err
	}
	return req.format.print(result.Table, stdout, stderr)
}

func list(studies []study.Study, stdout io.Writer) error {
	columns := tabwriter.NewWriter(stdout, 0, 0, 2, ' ', 0)
	for _, s := range studies {
		fmt.Fprintf(columns, "%s\t%d reps\t%s\n", s.Name, s.Reps, s.Title)
	}
	return columns.Flush()
}

func find(studies []study.Study, name string) (study.Study, bool) {
	if i := slices.IndexFunc(studies, func(s study.Study) bool { return s.Name == name }); i >= 0 {
		return studies[i], true
	}
	return study.Study{}, false
}

func choose(studies []study.Study, name string) (study.Study, error) {
	if name == "" && len(studies) == 1 {
		return studies[0], nil
	}
	s, found := find(studies, name)
	switch {
	case name == "":
		return s, flags.Usage("name a study; -list shows them")
	case !found:
		return s, flags.Usage("there is no study %q; -list shows them", name)
	}
	return s, nil
}

// runHere runs the study, or one shard of it, in this process.
func runHere(ctx context.Context, s study.Study, req request, stderr io.Writer) (result study.Result, err error) {
	// The limit is put on the whole process, since estimators use threads too.
	cores := runtime.GOMAXPROCS(0)
	defer runtime.GOMAXPROCS(cores)
	cores = min(cores, cmp.Or(slurm.GrantedCPUs(), cores))
	req.Workers = cmp.Or(req.Workers, cores)
	runtime.GOMAXPROCS(min(cores, req.Workers))

	label := cmp.Or(s.Name, "study")
	if req.shard != nil {
		label += fmt.Sprintf(", shard %d/%d", req.shard.Index, req.shard.Count)
	}
	meter := newMeter(stderr, label)
	ctx = progress.With(ctx, func(done, total int) { meter.show(done, total, "") })
	meter.note("workers: %d", req.Workers)
	if req.shard != nil {
		err = s.RunShard(ctx, *req.shard, req.Options)
	} else {
		result, err = s.Run(ctx, req.Options)
	}
	meter.finish()
	if errors.Is(err, context.Canceled) {
		if req.Dir == "" {
			return result, fmt.Errorf("%w; with -o DIR, finished replications would have been kept", err)
		}
		return result, fmt.Errorf("%w; the same command resumes from what is saved in %s", err, req.Dir)
	}
	return result, err
}
