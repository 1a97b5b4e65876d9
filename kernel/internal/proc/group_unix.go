//go:build unix

package proc

import (
	"os"
	"os/exec"
	"syscall"
)

func ownGroup(cmd *exec.Cmd) {
	Detach(cmd)
	endWithUs(cmd.SysProcAttr)
}

// Signalling fails only where the process has already gone.

func terminate(p *os.Process) { _ = p.Signal(syscall.SIGTERM) }

// KillGroup ends a process that [Start] started, and its children.
func KillGroup(id int) { _ = syscall.Kill(-id, syscall.SIGKILL) }

// Detach keeps a program from the signals that our own group gets.
func Detach(cmd *exec.Cmd) { cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true} }
