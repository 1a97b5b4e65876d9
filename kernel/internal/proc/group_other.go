//go:build !unix

package proc

import (
	"os"
	"os/exec"
)

func ownGroup(*exec.Cmd) {}

// Killing fails only where the process has already gone.

func terminate(p *os.Process) { _ = p.Kill() }

// KillGroup ends a process that [Start] started.
func KillGroup(id int) {
	if p, err := os.FindProcess(id); err == nil {
		_ = p.Kill()
	}
}

// Detach does nothing on a system without process groups.
func Detach(*exec.Cmd) {}
