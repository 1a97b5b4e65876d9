// Package delimited reads CSV and other delimited text into a grid, working out
// its encoding and its delimiter.
package delimited

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/grid"
)

// ErrNotText marks content that is not text, or is a page and not a table.
var ErrNotText = errors.New("it is not a table")

const byteOrderMark = "\uFEFF"

// decode returns the file as UTF-8, and a note if it was anything else.
func decode(data []byte) (text, note string, err error) {
	if name, from := detectEncoding(data); from != nil {
		if data, err = from.NewDecoder().Bytes(data); err != nil {
			return "", "", fmt.Errorf("%w: it is not valid %s; save it as UTF-8", ErrNotText, name)
		}
		note = "Read the text as " + name + "."
	}
	text = strings.TrimLeft(strings.ToValidUTF8(string(data), "\uFFFD"), byteOrderMark)
	return text, note, refuseOtherContent(text)
}

func detectEncoding(data []byte) (string, encoding.Encoding) {
	var zeros [2]int // at even and odd offsets; text in UTF-16 is mostly ASCII
	head := data[:min(len(data), 512)]
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case bytes.HasPrefix(data, []byte("\xFF\xFE\x00\x00")) || bytes.HasPrefix(data, []byte("\x00\x00\xFE\xFF")):
		return "UTF-32", utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case bytes.HasPrefix(data, []byte("\xFF\xFE")) || zeros[1] > len(head)/3 && zeros[0] == 0:
		return "UTF-16", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case bytes.HasPrefix(data, []byte("\xFE\xFF")) || zeros[0] > len(head)/3 && zeros[1] == 0:
		return "UTF-16", unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case utf8.Valid(data) || mostlyUTF8(data):
		return "UTF-8", nil
	default:
		return "Windows-1252, since it is not UTF-8", charmap.Windows1252
	}
}

// mostlyUTF8 tells UTF-8 with a stray byte from a code page, whose accented
// letters hardly ever form valid UTF-8.
func mostlyUTF8(data []byte) bool {
	balance := 0
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if data = data[size:]; size > 1 {
			balance++
		} else if r == utf8.RuneError {
			balance--
		}
	}
	return balance >= 0
}

func refuseOtherContent(text string) error {
	start := strings.TrimSpace(text)
	line := 1 + strings.Count(text[:strings.Index(text, start[:min(len(start), 1)])], "\n")
	head := strings.ToLower(start[:min(len(start), 1024)])
	has := func(prefixes ...string) bool {
		for _, prefix := range prefixes {
			if strings.HasPrefix(head, prefix) {
				return true
			}
		}
		return false
	}
	first, _, _ := strings.Cut(start, "\n")
	switch {
	case has("%pdf"):
		return fmt.Errorf("%w but a PDF document; download the data as CSV or Excel", ErrNotText)
	case strings.IndexByte(text, 0) >= 0:
		line = 1 + strings.Count(text[:strings.IndexByte(text, 0)], "\n")
		return fmt.Errorf("%w: line %d holds binary data; download it again, or save it as CSV, .xlsx or .xls", ErrNotText, line)
	case has("<!", "<?xml", "<error") || has("<") && (strings.Contains(head, "</") || strings.Contains(head, "<html")):
		return fmt.Errorf("%w but a web page (HTML or XML), often an error page: line %d is %s; download the file again", ErrNotText, line, grid.Quote(first))
	case has(`{"`, "{\n", "{\r", `{ "`, "[{", "[\n", "[\r"):
		return fmt.Errorf("%w but JSON, often an error message: line %d is %s; download the data as CSV", ErrNotText, line, grid.Quote(first))
	case has("version https://git-lfs"):
		return fmt.Errorf("%w but a Git LFS pointer; fetch the file with git lfs pull", ErrNotText)
	}
	return nil
}
