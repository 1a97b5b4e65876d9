// Package proc runs programs so that none of their children outlives us.
package proc

import (
	"context"
	"fmt"
	"os/exec"
	"strings"
	"sync"
	"time"
)

// Process is a running program in a process group of its own.
type Process struct {
	cmd    *exec.Cmd
	output tail
	exited chan struct{}
	err    error
}

// Start runs cmd and keeps the end of what it prints.
func Start(cmd *exec.Cmd) (*Process, error) {
	p := &Process{cmd: cmd, exited: make(chan struct{})}
	cmd.Stdout, cmd.Stderr = &p.output, &p.output
	cmd.WaitDelay = time.Second // a surviving child may hold the output open
	ownGroup(cmd)
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	go func() {
		p.err = cmd.Wait()
		close(p.exited)
	}()
	return p, nil
}

// Run runs cmd to its end, or until ctx ends. Its error quotes the output.
func Run(ctx context.Context, cmd *exec.Cmd) error {
	_, err := Output(ctx, cmd)
	return err
}

// Output is [Run] for a program whose last lines are wanted.
func Output(ctx context.Context, cmd *exec.Cmd) (string, error) {
	p, err := Start(cmd)
	if err != nil {
		return "", err
	}
	select {
	case <-ctx.Done():
		p.Stop(2 * time.Second)
		return "", ctx.Err()
	case <-p.exited:
		if p.err != nil {
			return "", p.Failure()
		}
		return p.output.lastLines(15), nil
	}
}

// ID is the process's, and its group's.
func (p *Process) ID() int { return p.cmd.Process.Pid }

// Exited is closed when the program has ended.
func (p *Process) Exited() <-chan struct{} { return p.exited }

// Succeeded reports whether a program that has ended did so with status 0.
func (p *Process) Succeeded() bool { return p.err == nil }

// Failure describes how a program ended, with its last lines.
func (p *Process) Failure() error {
	return fmt.Errorf("%v\n%s", p.cmd.ProcessState, p.output.lastLines(15))
}

// Stop asks the program to end, waits up to grace, and kills what is left of
// its group.
func (p *Process) Stop(grace time.Duration) {
	terminate(p.cmd.Process)
	select {
	case <-p.exited:
	case <-time.After(grace):
	}
	KillGroup(p.ID())
	<-p.exited
}

// tail keeps the last bytes written to it.
type tail struct {
	mu   sync.Mutex
	text []byte
}

func (t *tail) Write(p []byte) (int, error) {
	const limit = 8 << 10
	t.mu.Lock()
	defer t.mu.Unlock()
	t.text = append(t.text, p...)
	t.text = t.text[max(0, len(t.text)-limit):]
	return len(p), nil
}

func (t *tail) lastLines(n int) string {
	t.mu.Lock()
	defer t.mu.Unlock()
	lines := strings.Split(strings.TrimSpace(string(t.text)), "\n")
	return strings.Join(lines[max(0, len(lines)-n):], "\n")
}
