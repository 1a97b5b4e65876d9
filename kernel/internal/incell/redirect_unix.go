//go:build unix

package incell

import "golang.org/x/sys/unix"

// redirect makes a descriptor write to a named pipe, if that exists.
func redirect(pipe string, descriptor int) bool {
	opened, err := unix.Open(pipe, unix.O_WRONLY|unix.O_CLOEXEC, 0)
	if err != nil {
		return false
	}
	defer func() { _ = unix.Close(opened) }() // nothing was written to it
	return unix.Dup2(opened, descriptor) == nil
}
