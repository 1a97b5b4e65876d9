// Package parallel spreads independent, numbered tasks over the cores.
package parallel

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/pricingkernel/pricingkernel/lib/progress"
)

// Workers is the number of goroutines that [For] uses for n tasks.
func Workers(n int) int { return max(1, min(n, runtime.GOMAXPROCS(0))) }

// For runs task for each i below n on [Workers](n) goroutines. The worker
// number lets a task reuse that worker's buffers. Tasks write their results by
// i, never in the order they finish, so the worker count changes no digit.
//
// It returns the error of the lowest failed task, or else the context's error
// if that stopped it early.
func For(ctx context.Context, n int, task func(worker, i int) error) error {
	return ForWorkers(ctx, Workers(n), n, task)
}

// Counted is [ForWorkers] that reports each finished task as progress.
func Counted(ctx context.Context, workers, n int, task func(worker, i int) error) error {
	var done atomic.Int64
	return ForWorkers(ctx, workers, n, func(worker, i int) error {
		err := task(worker, i)
		progress.Report(ctx, int(done.Add(1)), n)
		return err
	})
}

// Each is [For] for short tasks that cannot fail.
func Each(n int, task func(i int)) {
	_ = For(context.Background(), n, func(_, i int) error {
		task(i)
		return nil
	})
}

// Both runs two independent tasks, at once if there are cores enough.
func Both(first, second func()) {
	tasks := [...]func(){first, second}
	Each(len(tasks), func(i int) { tasks[i]() })
}

// ForWorkers is [For] with a chosen number of workers.
func ForWorkers(ctx context.Context, workers, n int, task func(worker, i int) error) error {
	var (
		next     atomic.Int64
		failed   atomic.Bool
		mu       sync.Mutex
		firstErr error
		firstAt  = n
	)
	work := func(worker int) {
		for !failed.Load() && ctx.Err() == nil {
			i := int(next.Add(1)) - 1
			if i >= n {
				return
			}
			if err := task(worker, i); err != nil {
				failed.Store(true)
				mu.Lock()
				if i < firstAt {
					firstErr, firstAt = err, i
				}
				mu.Unlock()
			}
		}
	}
	var wg sync.WaitGroup
	for worker := 1; worker < min(workers, n); worker++ {
		wg.Go(func() { work(worker) })
	}
	if min(workers, n) > 1 {
		// Go holds its newest goroutine back for this core. An empty one takes that place,
		// so that the last worker starts on another core in 50 µs and not 130.
		go func() {}()
	}
	work(0)
	wg.Wait()
	if firstErr == nil && int(next.Load()) < n {
		return ctx.Err()
	}
	return firstErr
}
