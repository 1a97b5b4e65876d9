package xlsx

import (
	"bufio"
	"bytes"
	"errors"
	"html"
	"io"
)

// scanner steps through the tags of a sheet without allocating. encoding/xml
// alone takes several times as long as all the rest of reading one.
type scanner struct {
	in *bufio.Reader
	// text is what stood before the tag, still escaped.
	text, tag        []byte
	name, attributes []byte // the name has no prefix
	opens, closes    bool   // both for <a/>
	depth            int
	err              error
}

func newScanner(r io.Reader) *scanner { return &scanner{in: bufio.NewReaderSize(r, 64<<10)} }

var errBrokenXML = errors.New("its XML is broken")

// through appends the input up to and including a byte.
func (s *scanner) through(end byte, buffer []byte) []byte {
	const longest = 1 << 20 // a cell holds 32,767 characters
	for s.err == nil {
		part, err := s.in.ReadSlice(end)
		switch buffer = append(buffer, part...); {
		case len(buffer) > longest:
			s.err = errBrokenXML
		case err == nil:
			return buffer
		case !errors.Is(err, bufio.ErrBufferFull):
			s.err = err
		}
	}
	return buffer
}

// next moves to the next tag. After the last, err says if the XML broke off.
func (s *scanner) next() bool {
	for s.text = s.text[:0]; ; {
		s.text = bytes.TrimSuffix(s.through('<', s.text), []byte("<"))
		if errors.Is(s.err, io.EOF) && s.depth == 0 && s.name != nil {
			s.err = nil
			return false
		}
		for s.tag = s.through('>', s.tag[:0]); s.err == nil && !isWhole(s.tag); {
			s.tag = s.through('>', s.tag)
		}
		if s.err != nil {
			return false
		}
		if data, ok := bytes.CutPrefix(s.tag, []byte(cdataStart)); ok {
			s.text = append(s.text, html.EscapeString(string(data[:len(data)-len(cdataEnd)]))...)
		} else if s.tag[0] != '!' && s.tag[0] != '?' {
			s.splitTag()
			return true
		}
	}
}

const cdataStart, cdataEnd = "![CDATA[", "]]>"

// isWhole reports whether the > that ends the text also ends the tag.
func isWhole(tag []byte) bool {
	switch {
	case tag[0] != '!':
		return bytes.Count(tag, []byte(`"`))%2 == 0
	case bytes.HasPrefix(tag, []byte(cdataStart)):
		return bytes.HasSuffix(tag, []byte(cdataEnd))
	}
	return !bytes.HasPrefix(tag, []byte("!--")) || bytes.HasSuffix(tag, []byte("-->"))
}

func (s *scanner) splitTag() {
	tag, isEnd := bytes.CutPrefix(s.tag[:len(s.tag)-1], []byte("/"))
	tag, isEmpty := bytes.CutSuffix(tag, []byte("/"))
	s.opens, s.closes = !isEnd, isEnd || isEmpty
	start, end := 0, 0
	for ; end < len(tag) && tag[end] > ' '; end++ {
		if tag[end] == ':' {
			start = end + 1
		}
	}
	if s.name, s.attributes = tag[start:end], tag[end:]; isEnd {
		s.depth--
	} else if !isEmpty {
		s.depth++
	}
}

// attribute takes the next attribute off the tag. Its name is nil after the last.
func (s *scanner) attribute() (name, value []byte) {
	name, rest, _ := bytes.Cut(s.attributes, []byte("="))
	if name, rest = bytes.TrimSpace(name), bytes.TrimSpace(rest); len(name) == 0 {
		return nil, nil
	}
	closed := false
	if len(rest) > 0 && (rest[0] == '"' || rest[0] == '\'') {
		value, s.attributes, closed = bytes.Cut(rest[1:], rest[:1])
	}
	if !closed {
		s.err = errBrokenXML
		return nil, nil
	}
	return name, value
}
