package grid

import (
	"bytes"
	"errors"
	"io"
)

// Content is a file, or a part of one that is unpacked as it is read. Readers
// pass over it once to judge its size, so that a refusal needs little memory.
type Content struct {
	Size int64
	Open func() (io.Reader, error)
}

// ContentAt returns the content of a file or of memory.
func ContentAt(r io.ReaderAt, size int64) (Content, error) {
	if size > MaxBytes {
		return Content{}, ErrTooLarge
	}
	return Content{size, func() (io.Reader, error) { return io.NewSectionReader(r, 0, size), nil }}, nil
}

// Spool keeps a stream that can be read only once.
func Spool(r io.Reader) (Content, error) {
	var kept chunks
	var size int64
	for size <= MaxBytes {
		chunk := bytes.NewBuffer(make([]byte, 0, chunkSize+bytes.MinRead))
		n, err := io.CopyN(chunk, r, chunkSize)
		if kept, size = append(kept, chunk.Bytes()), size+n; errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return Content{}, err
		}
	}
	return ContentAt(kept, size)
}

// chunks grow without the copies that would double the memory of one slice.
type chunks [][]byte

// With the room that a bytes.Buffer wants, a chunk fills whole pages.
const chunkSize = 64<<10 - bytes.MinRead

func (c chunks) ReadAt(p []byte, offset int64) (n int, err error) {
	for n < len(p) {
		i, at := int(offset/chunkSize), int(offset%chunkSize)
		if i >= len(c) || at >= len(c[i]) {
			return n, io.EOF
		}
		copied := copy(p[n:], c[i][at:])
		n, offset = n+copied, offset+int64(copied)
	}
	return n, nil
}

// Head returns the first n bytes, or all if there are fewer.
func (c Content) Head(n int64) ([]byte, error) {
	r, err := c.Open()
	if err != nil {
		return nil, err
	}
	head := bytes.NewBuffer(make([]byte, 0, min(n, c.Size)+bytes.MinRead))
	_, err = head.ReadFrom(io.LimitReader(r, n))
	return head.Bytes(), err
}

// Bytes reads to the end, where an archive verifies its checksum.
func (c Content) Bytes() ([]byte, error) { return c.Head(c.Size + 1) }
