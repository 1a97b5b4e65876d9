package main

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"regexp"
	"strconv"
	"time"
)

// measurement is what a worker prints for one batch of calls. The workers in
// peers/ take it in the same way as [batch].
type measurement struct {
	Seconds float64 // on the clock, for the mean call
	CPU     float64 // seconds of all threads, for the mean call
	PeakKB  float64 // resident memory of the whole process; 0 if unknown
	Answer  []float64
}

// batch makes at least one call, and more until the time is up, so that garbage
// collection is paid for.
func batch(length time.Duration, call func() ([]float64, error)) (m measurement, err error) {
	start, startCPU, calls := time.Now(), cpuTime(), 0.0
	for err == nil && (calls == 0 || time.Since(start) < length) {
		m.Answer, err = call()
		calls++
	}
	m.Seconds, m.CPU = time.Since(start).Seconds()/calls, (cpuTime()-startCPU).Seconds()/calls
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

// ourCall is our side of the named row or of a row's base, on the data in dir.
func ourCall(ctx context.Context, name, dir string) (func() ([]float64, error), error) {
	for _, r := range races() {
		if r.base != nil && r.baseName() == name {
			r = race{name: name, ours: r.base.ours}
		}
		if r.name == name {
			data, err := readColumns(dir)
			return func() ([]float64, error) { return r.ours(ctx, data) }, err
		}
	}
	return nil, fmt.Errorf("there is no row %q", name)
}

// timeOurs prints one measurement, after a call to warm up.
func timeOurs(ctx context.Context, name, dir string, length time.Duration) error {
	call, err := ourCall(ctx, name, dir)
	if err != nil {
		return err
	}
	if _, err := call(); err != nil {
		return err
	}
	m, err := batch(length, call)
	if err != nil {
		return err
	}
	return json.NewEncoder(os.Stdout).Encode(m)
}

// serveOurs is the other end of a [worker].
func serveOurs(ctx context.Context, name, dir string, requests io.Reader) error {
	call, err := ourCall(ctx, name, dir)
	if err != nil {
		return err
	}
	fmt.Println("{}")
	lines := bufio.NewScanner(requests)
	for lines.Scan() {
		length, err := time.ParseDuration(lines.Text() + "s")
		if err != nil {
			return err
		}
		m, err := batch(length, call)
		if err != nil {
			return err
		}
		if err := json.NewEncoder(os.Stdout).Encode(m); err != nil {
			return err
		}
	}
	return lines.Err()
}
