package main

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// measurement is what the process of one side prints. The drivers in peers/
// take it in the same way as [measure].
type measurement struct {
	Seconds float64 // on the clock, for one call in the best batch
	CPU     float64 // seconds of all threads, for one call in the best batch
	PeakKB  float64 // resident memory of the whole process; 0 if unknown
	Answer  []float64
}

const batches = 5

// measure times a call in batches, so that garbage collection is paid for, after
// one that warms it up. Work that takes long is timed on that call alone.
func measure(budget time.Duration, call func() ([]float64, error)) (m measurement, err error) {
	batch := func(length time.Duration) (seconds, cpu float64) {
		start, startCPU, calls := time.Now(), cpuTime(), 0.0
		for err == nil && (calls == 0 || time.Since(start) < length) {
			m.Answer, err = call()
			calls++
		}
		return time.Since(start).Seconds() / calls, (cpuTime() - startCPU).Seconds() / calls
	}
	m.Seconds, m.CPU = batch(0)
	for range int(min(batches, 3*budget.Seconds()/m.Seconds)) {
		if err != nil {
			break
		}
		seconds, cpu := batch(budget / batches)
		m.Seconds, m.CPU = min(m.Seconds, seconds), min(m.CPU, cpu)
	}
	m.PeakKB, _ = strconv.ParseFloat(systemField("/proc/self/status", `VmHWM:\s*(\d+)`), 64)
	return m, err
}

// systemField reads a fact from Linux's /proc, and is empty elsewhere.
func systemField(path, pattern string) string {
	text, _ := os.ReadFile(path)
	if match := regexp.MustCompile(pattern).FindSubmatch(text); match != nil {
		return string(match[1])
	}
	return ""
}

func timeOurs(ctx context.Context, name, dir string, budget time.Duration) error {
	all := races()
	i := slices.IndexFunc(all, func(r race) bool { return r.name == name })
	if i < 0 {
		return fmt.Errorf("there is no row %q", name)
	}
	data, err := readColumns(dir)
	if err != nil {
		return err
	}
	m, err := measure(budget, func() ([]float64, error) { return all[i].ours(ctx, data) })
	if err != nil {
		return err
	}
	return json.NewEncoder(os.Stdout).Encode(m)
}

// measureEach runs a side in a new process for each number of threads.
func measureEach(ctx context.Context, settings []int, command ...string) (timings, error) {
	times := timings{}
	for _, threads := range slices.Compact(settings) {
		out, err := output(ctx, threads, command...)
		if err != nil {
			return nil, err
		}
		var m measurement
		if err := json.Unmarshal(out, &m); err != nil {
			return nil, fmt.Errorf("cannot read %.200q: %w", out, err)
		}
		times[threads] = m
	}
	return times, nil
}

func output(ctx context.Context, threads int, command ...string) ([]byte, error) {
	process := exec.CommandContext(ctx, command[0], command[1:]...)
	// These two would keep OpenBLAS from its best kernels.
	process.Env = slices.DeleteFunc(os.Environ(), func(entry string) bool {
		return strings.HasPrefix(entry, "OPENBLAS_CORETYPE=") || strings.HasPrefix(entry, "OPENBLAS_L2_SIZE=")
	})
	for _, name := range []string{"GOMAXPROCS", "OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS"} {
		process.Env = append(process.Env, fmt.Sprintf("%s=%d", name, threads))
	}
	var stderr strings.Builder
	process.Stderr = &stderr
	out, err := process.Output()
	if err != nil {
		return nil, fmt.Errorf("%w: %s", err, strings.TrimSpace(stderr.String()))
	}
	return out, nil
}
