//go:build !unix

package front

import "errors"

// gonb does not run on these systems either.

func makePipe(string) (int, error) { return 0, errors.ErrUnsupported }

func readPipe(int, []byte) int { return 0 }

func closePipe(int) {}
