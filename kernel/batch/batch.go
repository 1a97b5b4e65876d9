package batch

import (
	"context"
	"os"
	"os/signal"
	"path/filepath"
	"syscall"

	"github.com/pricingkernel/pricingkernel/kernel/internal/flags"
	"github.com/pricingkernel/pricingkernel/kernel/internal/studycmd"
	"github.com/pricingkernel/pricingkernel/lib/study"
)

// Main does what the program's command line says. On an error it exits, with 2
// for a wrong command line and 1 otherwise. Given several studies, the first
// argument names the one to run.
func Main(studies ...study.Study) {
	// Slurm sends SIGTERM when a task is cancelled or out of time.
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal ends a replication that ignores the first
	err := studycmd.Program(ctx, studies, os.Args[1:], os.Stdout, os.Stderr)
	stop()
	if status := flags.ExitCode(filepath.Base(os.Args[0]), err); status != 0 {
		os.Exit(status)
	}
}
