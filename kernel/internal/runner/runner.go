// Package runner executes a notebook on a real kernel, speaking the Jupyter
// messaging protocol itself, so that no Python is needed.
package runner

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/pricingkernel/pricingkernel/kernel/internal/notebook"
	"github.com/pricingkernel/pricingkernel/kernel/internal/wire"
)

// Options say how to run a notebook.
type Options struct {
	Kernel      []string      // the kernel's command, with {connection_file}
	Dir         string        // where cells run
	Env         []string      // added to the kernel's environment
	CellTimeout time.Duration // 0 for no limit
	Patience    time.Duration // how long the kernel itself may be silent; 0 for a minute
	// Finished, if set, is told of each code cell that ran.
	Finished func(done, total int, took time.Duration)
}

// Run replaces the notebook's outputs with those of a new run. It stops at the
// first cell that fails, unless that is tagged "raises-exception", and leaves
// the outputs so far in the notebook.
func Run(ctx context.Context, book *notebook.Notebook, opts Options) error {
	book.ClearOutputs()
	var runnable []int
	for i, cell := range book.Cells {
		if cell.IsCode() && strings.TrimSpace(string(cell.Source)) != "" && !cell.HasTag("skip-execution") {
			runnable = append(runnable, i)
		}
	}
	if len(runnable) == 0 {
		return nil
	}
	k, stop, err := Start(ctx, opts)
	if err != nil {
		return err
	}
	defer stop()

	for done, i := range runnable {
		cell, start := &book.Cells[i], time.Now()
		cell.ExecutionCount = json.RawMessage(strconv.Itoa(done + 1))
		if err := execute(k, cell, opts.CellTimeout); err != nil {
			return fmt.Errorf("cell %d (In [%d]) failed: %w", i+1, done+1, err)
		}
		if opts.Finished != nil {
			opts.Finished(done+1, len(runnable), time.Since(start))
		}
	}
	return nil
}

// Start launches the kernel. Stopping it leaves no process and no file behind.
func Start(ctx context.Context, opts Options) (k *wire.Kernel, stop func(), err error) {
	scratch, err := os.MkdirTemp("", "pricingkernel-")
	if err != nil {
		return nil, nil, err
	}
	clean := func() { _ = os.RemoveAll(scratch) } // scratch files only
	connectionFile := filepath.Join(scratch, "connection.json")
	cmd := exec.Command(opts.Kernel[0])
	for _, arg := range opts.Kernel[1:] {
		cmd.Args = append(cmd.Args, strings.ReplaceAll(arg, "{connection_file}", connectionFile))
	}
	cmd.Dir = opts.Dir
	cmd.Env = slices.Concat(cmd.Environ(), []string{"TMPDIR=" + scratch, "GONB_JUPYTER_KERNEL_ID="}, opts.Env)
	k, err = wire.Start(ctx, wire.Launch{Name: "the kernel", Command: cmd, ConnectionFile: connectionFile, Patience: cmp.Or(opts.Patience, time.Minute)})
	if err != nil {
		clean()
		return nil, nil, err
	}
	return k, func() { k.Stop(5 * time.Second); clean() }, nil
}

func execute(k *wire.Kernel, cell *notebook.Cell, timeout time.Duration) error {
	request := k.New("execute_request", wire.Execute{Code: string(cell.Source), StoreHistory: true})
	if err := k.Send(wire.Shell, request); err != nil {
		return err
	}
	var deadline <-chan time.Time
	if timeout > 0 {
		deadline = time.After(timeout)
	}
	outputs := collector{cell: cell, displays: map[string]int{}}
	for {
		select {
		case <-k.Alive.Done():
			return context.Cause(k.Alive)
		case <-deadline:
			return fmt.Errorf("it was still running after %v; allow more with -timeout", timeout)
		case received := <-k.Received:
			switch {
			case received.ParentID != request.ID || received.Channel != wire.IOPub: // a reply holds nothing more
			case received.Idle() && cell.HasTag("raises-exception"):
				return nil
			case received.Idle():
				return outputs.failure()
			default:
				if err := outputs.add(received.Message); err != nil {
					return err
				}
			}
		}
	}
}
