//go:build unix && !linux

package proc

import "syscall"

// endWithUs does nothing: only Linux can signal a child when its parent dies.
func endWithUs(*syscall.SysProcAttr) {}
