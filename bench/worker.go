package main

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"
)

// worker is a process that times one side on request, and is idle otherwise. It
// prints an empty JSON object when it is ready, and then a [measurement] for each
// line of input, which gives the length of the batch in seconds.
type worker struct {
	process  *exec.Cmd
	requests io.WriteCloser
	replies  *json.Decoder
	stderr   strings.Builder
}

func startWorker(ctx context.Context, threads int, args []string) (*worker, error) {
	w := &worker{process: command(ctx, threads, args...)}
	w.process.Stderr = &w.stderr
	replies, err := w.process.StdoutPipe()
	if err != nil {
		return nil, err
	}
	w.replies = json.NewDecoder(replies)
	if w.requests, err = w.process.StdinPipe(); err != nil {
		return nil, err
	}
	return w, w.process.Start()
}

func (w *worker) reply() (m measurement, err error) {
	if err := w.replies.Decode(&m); err != nil {
		w.stop()
		return m, fmt.Errorf("no measurement (%w): %s", err, strings.TrimSpace(w.stderr.String()))
	}
	return m, nil
}

func (w *worker) batch(length time.Duration) (measurement, error) {
	_, _ = fmt.Fprintf(w.requests, "%f\n", length.Seconds()) // the reply says why a worker has ended
	return w.reply()
}

// stop ends the input, and with it the process. It may be called twice.
func (w *worker) stop() {
	_ = w.requests.Close()
	_ = w.process.Wait()
}

func command(ctx context.Context, threads int, args ...string) *exec.Cmd {
	process := exec.CommandContext(ctx, args[0], args[1:]...)
	// These two would keep OpenBLAS from its best kernels.
	process.Env = slices.DeleteFunc(os.Environ(), func(entry string) bool {
		return strings.HasPrefix(entry, "OPENBLAS_CORETYPE=") || strings.HasPrefix(entry, "OPENBLAS_L2_SIZE=")
	})
	for _, name := range []string{"GOMAXPROCS", "OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS"} {
		process.Env = append(process.Env, fmt.Sprintf("%s=%d", name, threads))
	}
	return process
}
