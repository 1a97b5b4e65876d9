package front

import (
	"os"
	"path/filepath"
	"unicode/utf8"

	"github.com/pricingkernel/pricingkernel/kernel/internal/incell"
)

// pipe brings what a cell prints on one stream.
type pipe struct {
	path       string
	descriptor int
	held       []byte // the start of a character whose end is still to come
}

type pipes []*pipe

func openPipes(folder string) (list pipes, err error) {
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return nil, err
	}
	for _, name := range []string{incell.Stdout, incell.Stderr} {
		p := &pipe{path: filepath.Join(folder, name)}
		if p.descriptor, err = makePipe(p.path); err != nil {
			list.close(func(string, string) {})
			return nil, &os.PathError{Op: "making the pipe", Path: p.path, Err: err}
		}
		list = append(list, p)
	}
	return list, nil
}

// pipeSize is no less than a pipe holds, so one read empties it.
const pipeSize = 1 << 20

var pipeBuffer = make([]byte, pipeSize)

// drain prints all that has been written so far, in whole characters.
func (list pipes) drain(show func(stream, text string)) {
	for _, p := range list {
		p.held = append(p.held, pipeBuffer[:readPipe(p.descriptor, pipeBuffer)]...)
		if whole := wholeCharacters(p.held); whole > 0 {
			show(filepath.Base(p.path), string(p.held[:whole]))
			p.held = p.held[whole:]
		}
	}
}

// wholeCharacters is the length of the text without a last character that is cut.
func wholeCharacters(text []byte) int {
	for start := len(text) - 1; start >= max(len(text)-utf8.UTFMax, 0); start-- {
		if utf8.RuneStart(text[start]) && !utf8.FullRune(text[start:]) {
			return start
		}
	}
	return len(text)
}

func (list pipes) close(show func(stream, text string)) {
	list.drain(show)
	for _, p := range list {
		if len(p.held) > 0 {
			show(filepath.Base(p.path), string(p.held))
		}
		_ = os.Remove(p.path) // it goes with its folder at the latest
		closePipe(p.descriptor)
	}
}
