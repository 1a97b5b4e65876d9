package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/pricingkernel/pricingkernel/kernel/internal/flags"
	"github.com/pricingkernel/pricingkernel/kernel/internal/notebook"
	"github.com/pricingkernel/pricingkernel/kernel/internal/runner"
	"github.com/pricingkernel/pricingkernel/kernel/internal/setup"
)

const (
	defaultOutput      = "pricingkernel-output"
	defaultCellTimeout = 10 * time.Minute
)

// batchRun is the settings of one `run`.
type batchRun struct {
	output         string
	inPlace, check bool
	timeout        time.Duration
	log            io.Writer
	installation   *setup.Installation
}

func run(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	b := batchRun{log: stdout}
	set := flags.New("run", "usage: pricingkernel run [flags] [NOTEBOOK...]\nExecutes notebooks, or all the tutorials, with no Python.")
	set.StringVar(&b.output, "o", "", "write the executed notebooks to this `folder` (default "+defaultOutput+")")
	set.BoolVar(&b.inPlace, "inplace", false, "replace each notebook's saved outputs instead")
	set.BoolVar(&b.check, "check", false, "fail if the saved outputs differ from this run's; writes nothing without -o")
	set.DurationVar(&b.timeout, "timeout", defaultCellTimeout, "longest `time` for one cell; 0 for no limit")
	paths, err := flags.Parse(set, args)
	switch {
	case err != nil:
		return err
	case b.inPlace && (b.output != "" || b.check):
		return flags.Usage("-inplace goes with neither -o nor -check")
	case b.timeout < 0:
		return flags.Usage("-timeout cannot be negative")
	case b.output == "" && !b.inPlace && !b.check:
		b.output = defaultOutput
	}
	if b.installation, err = findInstallation(ctx, stderr); err != nil {
		return err
	}
	if len(paths) > 0 {
		return b.runAll(ctx, paths, "")
	}
	return b.runTutorials(ctx, "*.ipynb")
}

// runTutorials runs the tutorials in a scratch copy of their folder, since some
// write files.
func (b batchRun) runTutorials(ctx context.Context, pattern string) error {
	if b.inPlace && !b.installation.Checkout {
		return flags.Usage("name the notebooks to run in place")
	}
	scratch, err := os.MkdirTemp("", "pricingkernel-tutorials-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(scratch) }() // scratch files only
	names, err := b.installation.CopyTutorials(scratch)
	if err != nil {
		return err
	}
	folder := scratch
	if b.installation.Checkout {
		folder = filepath.Join(b.installation.Library, "notebooks")
	}
	var paths []string
	for _, name := range names {
		if matches, _ := filepath.Match(pattern, name); matches {
			paths = append(paths, filepath.Join(folder, name))
		}
	}
	return b.runAll(ctx, paths, scratch)
}

// runAll reads every notebook before it runs any. Cells run in workDir, or else
// beside their notebook.
func (b batchRun) runAll(ctx context.Context, paths []string, workDir string) error {
	jobs, err := b.plan(paths)
	if err != nil {
		return err
	}
	if err := b.installation.Prepare(ctx); err != nil {
		return err
	}
	var failures []error
	for _, j := range jobs {
		if err := b.runOne(ctx, j, workDir); err != nil {
			fmt.Fprintf(b.log, "%s: FAILED\n", j.name())
			failures = append(failures, fmt.Errorf("%s: %w", j.name(), err))
		}
		if ctx.Err() != nil {
			break
		}
	}
	return errors.Join(failures...)
}

func (b batchRun) runOne(ctx context.Context, j job, workDir string) error {
	book, err := notebook.Parse(j.content)
	if err != nil {
		return err
	}
	if workDir == "" {
		workDir = filepath.Dir(j.input)
	}
	start := time.Now()
	runErr := runner.Run(ctx, book, runner.Options{
		Kernel: b.installation.KernelCommand(), Dir: workDir, CellTimeout: b.timeout,
		Finished: func(done, total int, took time.Duration) {
			fmt.Fprintf(b.log, "%s: cell %d of %d (%.2f s)\n", j.name(), done, total, took.Seconds())
		},
	})
	outcome := "ran"
	// A failed run is worth reading, but must not replace good outputs.
	if j.output != "" && (runErr == nil || !b.inPlace && ctx.Err() == nil) {
		if err := j.save(book); err != nil {
			return errors.Join(runErr, err)
		}
		outcome = "written to " + j.output
	}
	if runErr != nil {
		return runErr
	}
	if b.check {
		if stale := notebook.Stale(j.saved, book); len(stale) > 0 {
			return fmt.Errorf("the saved outputs are stale; refresh them with `run -inplace`\n%s", strings.Join(stale, "\n"))
		}
	}
	fmt.Fprintf(b.log, "%s: %s in %.1f s\n", j.name(), outcome, time.Since(start).Seconds())
	return nil
}
