//go:build !unix

package main

import "time"

var started = time.Now()

// cpuTime falls back on the clock, which is the same on one idle core.
func cpuTime() time.Duration { return time.Since(started) }
