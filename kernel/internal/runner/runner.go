// Package runner executes a notebook on a real kernel, speaking the Jupyter
// messaging protocol itself, so that no Python is needed.
package runner

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/pricingkernel/pricingkernel/kernel/internal/notebook"
)

// Options say how to run a notebook.
type Options struct {
	Kernel      []string      // the kernel's command, with {connection_file}
	Dir         string        // where cells run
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
	opts.Patience = cmp.Or(opts.Patience, time.Minute)
	k, err := startKernel(ctx, opts)
	if err != nil {
		return err
	}
	defer k.stop()

	for done, i := range runnable {
		cell, start := &book.Cells[i], time.Now()
		cell.ExecutionCount = json.RawMessage(strconv.Itoa(done + 1))
		if err := k.execute(cell, opts.CellTimeout); err != nil {
			return fmt.Errorf("cell %d (In [%d]) failed: %w", i+1, done+1, err)
		}
		if opts.Finished != nil {
			opts.Finished(done+1, len(runnable), time.Since(start))
		}
	}
	return nil
}

type executeRequest struct {
	Code         string   `json:"code"`
	Silent       bool     `json:"silent"`
	StoreHistory bool     `json:"store_history"`
	Expressions  struct{} `json:"user_expressions"`
	AllowStdin   bool     `json:"allow_stdin"`
}

func (k *kernel) execute(cell *notebook.Cell, timeout time.Duration) error {
	code := strings.ReplaceAll(string(cell.Source), "\r\n", "\n")
	id, err := k.send("execute_request", executeRequest{Code: code, StoreHistory: true})
	if err != nil {
		return k.explain(err)
	}
	var deadline <-chan time.Time
	if timeout > 0 {
		deadline = time.After(timeout)
	}
	outputs := collector{cell: cell, displays: map[string]int{}}
	for !outputs.idle {
		select {
		case <-k.alive.Done():
			return context.Cause(k.alive)
		case <-deadline:
			return fmt.Errorf("it was still running after %v; allow more with -timeout", timeout)
		case received := <-k.messages:
			if received.parentID != id {
				continue
			}
			if err := outputs.add(received); err != nil {
				return err
			}
		}
	}
	if cell.HasTag("raises-exception") {
		return nil
	}
	return outputs.failure()
}
