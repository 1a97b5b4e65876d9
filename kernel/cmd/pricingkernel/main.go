// Command pricingkernel opens the tutorials in Jupyter on a Go kernel, and runs
// notebooks, simulation studies and replications from a terminal.
//
// Run "pricingkernel help" for its commands.
package main

import (
	"context"
	"errors"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/pricingkernel/pricingkernel"
	"github.com/pricingkernel/pricingkernel/kernel/internal/flags"
	"github.com/pricingkernel/pricingkernel/kernel/internal/setup"
	"github.com/pricingkernel/pricingkernel/kernel/internal/studycmd"
	"github.com/pricingkernel/pricingkernel/lib/replicate"
	"github.com/pricingkernel/pricingkernel/lib/study"
)

const usage = `usage: pricingkernel [COMMAND] [flags]

  (none)                  set up what is missing and open the notebooks in Jupyter
  install                 register the kernel for any Jupyter front end
  doctor                  check the set-up and say how to mend it
  uninstall               remove what was set up, and none of your work
  run [NOTEBOOK...]       execute notebooks, or all the tutorials, with no Python
  data FILE               print a data file as clean CSV
  study NAME              run or resume a simulation study; -list names them
  merge DIR               print the table of a study's saved shards
  replicate [PAPER...]    test the papers' claims and recompute their figures

"pricingkernel COMMAND -h" lists a command's flags. With no command:`

type command func(ctx context.Context, args []string, stdout, stderr io.Writer) error

var commands = map[string]command{
	"install":   install,
	"doctor":    doctor,
	"uninstall": uninstall,
	"run":       run,
	"data":      printData,
	"study":     withStudies(studycmd.Study),
	"merge":     withStudies(studycmd.Merge),
	"replicate": replicatePapers,
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	err := dispatch(ctx, os.Args[1:], os.Stdout, os.Stderr)
	stop()
	if errors.Is(err, context.Canceled) {
		err = errors.New(strings.ReplaceAll(err.Error(), context.Canceled.Error(), "interrupted"))
	}
	os.Exit(flags.ExitCode("pricingkernel", err))
}

func dispatch(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	switch {
	case len(args) == 0 || strings.HasPrefix(args[0], "-"):
		return open(ctx, args, stdout, stderr)
	case args[0] == "help":
		return dispatch(ctx, append(args[1:], "-h"), stdout, stderr)
	case commands[args[0]] == nil:
		return flags.Usage("there is no command %q; try pricingkernel help", args[0])
	}
	return commands[args[0]](ctx, args[1:], stdout, stderr)
}

func withStudies(c func(context.Context, []study.Study, []string, io.Writer, io.Writer) error) command {
	return func(ctx context.Context, args []string, stdout, stderr io.Writer) error {
		return c(ctx, replicate.Studies(), args, stdout, stderr)
	}
}

func findInstallation(ctx context.Context, log io.Writer) (*setup.Installation, error) {
	return setup.Find(ctx, pricingkernel.Source(), log)
}
