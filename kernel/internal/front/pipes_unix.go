//go:build unix

package front

import "syscall"

// makePipe opens both ends, so that neither we nor the cell wait for the other.
func makePipe(path string) (descriptor int, err error) {
	if err := syscall.Mkfifo(path, 0o600); err != nil {
		return 0, err
	}
	return syscall.Open(path, syscall.O_RDWR|syscall.O_NONBLOCK|syscall.O_CLOEXEC, 0)
}

// readPipe gives 0 if the pipe is empty.
func readPipe(descriptor int, buffer []byte) int {
	n, _ := syscall.Read(descriptor, buffer)
	return max(n, 0)
}

func closePipe(descriptor int) { _ = syscall.Close(descriptor) }
