package delimited

import (
	"fmt"
	"strings"

	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/grid"
)

// split cuts text into cells. It differs from encoding/csv where people's files
// do: a line may end in a lone CR, blanks may delimit, and a stray quote in a
// title is text, where csv would either stop or swallow the lines after it.
func split(text string, delimiter byte, budget *grid.Budget) (*grid.Grid, error) {
	s := splitter{text: text, delimiter: delimiter, line: 1}
	s.ends[delimiter], s.ends['\n'], s.ends['\r'] = true, true, true
	s.ends['\t'] = delimiter == ' ' || delimiter == '\t'
	g := &grid.Grid{Delimiter: delimiter}
	for s.at < len(text) {
		line := s.line
		for cells, more := 0, true; more; cells++ {
			cell, err := s.field()
			if err != nil {
				return g, err
			}
			if cells > grid.MaxCells {
				return g, grid.ErrTooManyCells
			}
			g.Add(cell)
			more = s.skipEnd()
		}
		if err := g.EndRow(line, budget); err != nil {
			return g, err
		}
	}
	return g, nil
}

type splitter struct {
	text      string
	at, line  int
	delimiter byte
	ends      [256]bool // the bytes that end a field
}

// skipBlanks returns the first position from i that is not padding.
func (s *splitter) skipBlanks(i int) int {
	for i < len(s.text) && (s.text[i] == ' ' || s.text[i] == '\t' && s.delimiter != '\t') {
		i++
	}
	return i
}

func (s *splitter) field() (string, error) {
	s.at = s.skipBlanks(s.at)
	if strings.HasPrefix(s.text[s.at:], `="`) { // how exports stop Excel from converting a value
		s.at++
	}
	start := s.at
	if start < len(s.text) && s.text[start] == '"' {
		if cell, ok, err := s.quoted(); ok || err != nil {
			return cell, err
		}
	}
	for s.at < len(s.text) && !s.ends[s.text[s.at]] {
		s.at++
	}
	return s.text[start:s.at], nil
}

// quoted reads a field in quotes, unless text follows its closing quote.
func (s *splitter) quoted() (cell string, ok bool, err error) {
	end := s.at + 1
	for {
		next := strings.IndexByte(s.text[end:], '"')
		if next < 0 {
			return "", false, fmt.Errorf("line %d opens a quote that never closes; the file may be cut short", s.line)
		}
		if end += next + 1; end == len(s.text) || s.text[end] != '"' {
			break
		}
		end++
	}
	cell = s.text[s.at+1 : end-1]
	if s.delimiter != ' ' {
		end = s.skipBlanks(end)
	}
	if end < len(s.text) && !s.ends[s.text[end]] {
		return "", false, nil
	}
	s.at, s.line = end, s.line+strings.Count(cell, "\n")
	return strings.ReplaceAll(cell, `""`, `"`), true, nil
}

// skipEnd passes what ended a field, and reports whether the row goes on.
func (s *splitter) skipEnd() bool {
	if s.delimiter == ' ' {
		s.at = s.skipBlanks(s.at)
	}
	switch rest := s.text[s.at:]; {
	case rest == "":
		return false
	case rest[0] != '\n' && rest[0] != '\r':
		if s.delimiter != ' ' {
			s.at++
		}
		return true
	case strings.HasPrefix(rest, "\r\r\n"): // CRLF written in text mode on Windows
		s.at += 2
	case strings.HasPrefix(rest, "\r\n"):
		s.at++
	}
	s.at, s.line = s.at+1, s.line+1
	return false
}
