package stata

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/grid"
)

// reader reads fields in turn. After an error it gives zeros, so that callers
// need only look at the end.
type reader struct {
	in      *bufio.Reader
	order   binary.ByteOrder
	unicode bool
	at      int64
	size    int64
	buffer  []byte
	err     error
}

func newReader(content grid.Content) *reader {
	stream, err := content.Open()
	return &reader{in: bufio.NewReader(stream), order: binary.LittleEndian, size: content.Size, err: err}
}

func (r *reader) failure() error {
	if r.err == nil {
		return nil
	}
	return fmt.Errorf("the Stata file is truncated or damaged (at byte %d: %w); download it again", r.at, r.err)
}

// has reports whether n more bytes are there, before memory is spent on them.
func (r *reader) has(n int64) bool {
	if r.err == nil && (n < 0 || n > r.size-r.at) {
		r.err = io.ErrUnexpectedEOF
	}
	return r.err == nil
}

// bytes returns n bytes that last until the next call, or none after an error.
func (r *reader) bytes(n int) []byte {
	if !r.has(int64(n)) {
		return nil
	}
	if cap(r.buffer) < n {
		r.buffer = make([]byte, n)
	}
	_, r.err = io.ReadFull(r.in, r.buffer[:n])
	r.at += int64(n)
	return r.buffer[:n]
}

func (r *reader) skip(n int64) {
	if r.has(n) {
		_, r.err = r.in.Discard(int(n))
		r.at += n
	}
}

// uint reads an unsigned integer of up to eight bytes.
func (r *reader) uint(size int) (n uint64) {
	for i, b := range r.bytes(size) {
		if r.order == binary.BigEndian {
			n = n<<8 | uint64(b)
		} else {
			n |= uint64(b) << (8 * i)
		}
	}
	return n
}

func (r *reader) text(size int) string { return r.decode(r.bytes(size)) }

// decode reads text up to its first zero. Files before 118 do not say their
// encoding, and most that are not ASCII come from Windows.
func (r *reader) decode(field []byte) string {
	field, _, _ = bytes.Cut(field, []byte{0})
	if !r.unicode && !utf8.Valid(field) {
		field, _ = charmap.Windows1252.NewDecoder().Bytes(field) // every byte has a meaning
	}
	return strings.ToValidUTF8(string(field), "\uFFFD")
}

// takes passes a tag if it comes next.
func (r *reader) takes(tag string) bool {
	if !r.has(0) {
		return false
	}
	next, _ := r.in.Peek(len(tag)) // a short file fails at the next tag expected
	if string(next) != tag {
		return false
	}
	r.skip(int64(len(tag)))
	return true
}

func (r *reader) expect(tag string) {
	if !r.takes(tag) && r.err == nil {
		r.err = errors.New(tag + " is missing")
	}
}
