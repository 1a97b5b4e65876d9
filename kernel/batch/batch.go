// Package batch gives your own simulation study the command line of
// "pricingkernel study": saving and resuming, shards, and Slurm.
//
// Write the study in a small Go program whose main function calls [Main]. Then
//
//	go run . -reps 10000 -o results              run or resume here
//	go run . -reps 10000 -o results -shard 0/4   run one shard
//	go run . merge results                       print the table of the shards
//	go run . -reps 10000 -o results -slurm 50    submit, follow and merge
//	go run . -h                                  list every flag
//
// Under Slurm the program is copied into the folder and started again on each
// node, in the same working folder and environment.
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

// Main does what the program's command line says, and exits: with 0 on success,
// 2 for a wrong command line and 1 otherwise. Given several studies, the first
// argument names the one to run.
func Main(studies ...study.Study) {
	// Slurm sends SIGTERM when a task is cancelled or out of time.
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal ends a replication that ignores the first
	err := studycmd.Program(ctx, studies, os.Args[1:], os.Stdout, os.Stderr)
	os.Exit(flags.ExitCode(filepath.Base(os.Args[0]), err))
}
